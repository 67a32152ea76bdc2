"""The `casteljau` program, run as its users run it."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any


class NoResult(Exception):
    """A contender refused a model, failed on it or ran out of time."""


@dataclass(frozen=True)
class Run:
    triangles: int
    seconds: float
    failed_faces: int


@dataclass(frozen=True)
class Program:
    path: Path
    scratch: Path
    timeout: float

    def gallery(self) -> list[str]:
        return [line.split()[0] for line in self._output("list").splitlines()]

    def info(self, model: str | Path) -> Any:
        return json.loads(self._output("info", model, "--json"))

    def as_json(self, model: str | Path) -> Path:
        """Both meshers start from this file, so they get the same surfaces."""
        path = self.scratch / "model.json"
        self._output("convert", model, "-o", path)
        return path

    def mesh(self, model: str | Path, tolerance: float, extension: str, *flags: str) -> Run:
        """The time is the whole process's, from its start to the written file."""
        output = self.scratch / f"ours.{extension}"
        output.unlink(missing_ok=True)
        start = perf_counter()
        text = self._output(
            "mesh", model, "--tolerance", repr(tolerance), "-o", output, "--json", *flags
        )
        seconds, report = perf_counter() - start, json.loads(text)
        return Run(report["triangles"], seconds, len(report["failed_faces"]))

    def _output(self, *words: str | Path) -> str:
        try:
            done = subprocess.run(
                [self.path, *words],
                capture_output=True,
                text=True,
                timeout=self.timeout,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise NoResult(f"casteljau takes over {self.timeout:g} s") from None
        if done.returncode:
            raise NoResult(f"casteljau says: {' '.join(done.stderr.split())}")
        return done.stdout
