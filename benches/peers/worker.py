"""Contenders that run in a process of their own and time themselves.

A worker does its job once, writes the result to a file and prints its name. After that, for each
line it reads, it does the job again and prints the seconds that took.
"""

import subprocess
from pathlib import Path

# Where cargo finds the package.
ROOT = Path(__file__).resolve().parents[2]


class Worker:
    """A running worker. It ends when this program does, as its input closes."""

    def __init__(self, *command: str | Path) -> None:
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT
        )
        self.name = self._answer()

    def time(self) -> float:
        print(file=self._process.stdin, flush=True)
        return float(self._answer())

    def _answer(self) -> str:
        assert self._process.stdout
        line: str = self._process.stdout.readline()
        if not line:
            raise SystemExit(f"error: {self._process.args!r} stopped")
        return line.strip()
