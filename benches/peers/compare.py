"""Times casteljau beside its peers and prints Markdown. `run` installs them and starts this."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from brep_mesh import BRepMesh
from chart import Panel, draw, figure
from matrix_form import MatrixForm
from worker import Worker

SIDE = 256
TOLERANCE = 0.001
TURN_SECONDS = 0.1

Array = NDArray[np.floating]


class Contender(Protocol):
    name: str

    def time(self) -> float: ...


def interleave(contenders: Sequence[Contender], rounds: int) -> list[float]:
    """Seconds for each, found as `casteljau bench` does: the median of its turns' medians."""

    def turn(contender: Contender) -> float:
        end = perf_counter() + TURN_SECONDS
        runs = [contender.time()]
        while perf_counter() < end:
            runs.append(contender.time())
        return median(runs)

    turns = [[turn(contender) for contender in contenders] for _ in range(rounds)]
    return [median(column) for column in zip(*turns, strict=True)]


def require_agreement(name: str, quantity: str, difference: float, limit: float) -> None:
    print(f"{name}: differs from casteljau by {difference:.1e} in {quantity}", file=sys.stderr)
    if not difference <= limit:
        raise SystemExit(f"error: that is more than {limit:.1e}")


def check_vertices(name: str, theirs: Array, ours: Array) -> None:
    """Normals are compared off the rim, as the peers have none where an edge collapses."""
    size = float(np.linalg.norm(np.ptp(ours[..., :3], axis=(0, 1, 2))))
    require_agreement(name, "position", np.abs(theirs - ours)[..., :3].max(), 1e-5 * size)
    require_agreement(name, "normal", np.abs(theirs - ours)[:, 1:-1, 1:-1, 3:].max(), 1e-3)


def check_triangles(name: str, theirs: Array, ours: Array) -> None:
    """The meshes have different vertices, so their extent and area are compared."""

    def bounds(corners: Array) -> Array:
        return np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])

    def area(corners: Array) -> float:
        a, b, c = corners.astype(np.float64).transpose(1, 0, 2)
        return float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2)

    require_agreement(name, "bounds", np.abs(bounds(theirs) - bounds(ours)).max(), 2 * TOLERANCE)
    require_agreement(name, "relative area", abs(area(theirs) / area(ours) - 1), 1e-3)


def print_table(headings: Sequence[str], *columns: Sequence[str]) -> None:
    print()
    for row in headings, ["---"] + ["--:"] * (len(headings) - 1), *zip(*columns, strict=True):
        print("|", " | ".join(row), "|")


def speedups(seconds: Sequence[float]) -> list[str]:
    return [""] + [figure(theirs / seconds[0]) for theirs in seconds[1:]]


class Comparison:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.nets, self.output = folder / "nets", folder / "output"

    def read_nets(self) -> NDArray[np.float64]:
        return np.fromfile(self.nets, np.float64).reshape(-1, 4, 4, 3)

    def read_output(self, *shape: int) -> Array:
        return np.fromfile(self.output, np.float32).reshape(-1, *shape)

    def evaluation(self) -> Panel:
        """Comes first, as casteljau's worker writes the nets that the peers start from."""
        casteljau = Worker(*self.options.casteljau, "dense", self.nets, self.output)
        ours = self.read_output(SIDE, SIDE, 6)
        numpy = MatrixForm(self.read_nets(), SIDE)
        check_vertices(numpy.name, numpy.vertices(), ours)
        contenders: list[Contender] = [casteljau, numpy]
        for program in "opensubdiv", "opencascade":
            contenders.append(Worker(self.options.native / program, self.nets, self.output))
            check_vertices(contenders[-1].name, self.read_output(SIDE, SIDE, 6), ours)

        seconds = interleave(contenders, self.options.rounds)
        names = [contender.name for contender in contenders]
        rates = [len(ours) * SIDE**2 / time / 1e6 for time in seconds]
        headings = ["`dense`, one thread", "million vertices/s", "casteljau is faster by"]
        print_table(headings, names, [figure(rate) for rate in rates], speedups(seconds))
        return Panel("Positions and normals, one thread: million vertices a second", names, rates)

    def meshing(self, threads: int) -> Panel:
        job = ["mesh", str(TOLERANCE), str(threads)]
        casteljau = Worker(*self.options.casteljau, *job, self.output)
        peer = BRepMesh(self.read_nets(), TOLERANCE, parallel=threads > 1)
        ours, theirs = self.read_output(3, 3), peer.triangles()
        check_triangles(peer.name, theirs, ours)

        seconds = interleave([casteljau, peer], self.options.rounds)
        names, milliseconds = [casteljau.name, peer.name], [time * 1e3 for time in seconds]
        title = f"Teapot at {TOLERANCE}, " + (f"{threads} threads" if threads > 1 else "one thread")
        headings = [title, "triangles", "ms", "casteljau is faster by"]
        counts = [f"{len(ours):,}", f"{len(theirs):,}"]
        print_table(headings, names, counts, [figure(ms) for ms in milliseconds], speedups(seconds))
        return Panel(f"{title}: milliseconds, less is better", names, milliseconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9, help="turns that each contender gets")
    parser.add_argument("--chart", type=Path, default=Path("docs/images/peers.svg"))
    parser.add_argument("--native", type=Path, required=True, help="the built C++ workers' folder")
    parser.add_argument("casteljau", nargs="+", help="the command for casteljau's worker")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")

    blas = ThreadpoolController().select(user_api="blas")
    blas.limit(limits=1)
    for library in blas.info():
        kernel = library.get("architecture", "default")
        print(f"NumPy uses {library['internal_api']} {library['version']}, {kernel} kernels.")
    with TemporaryDirectory() as folder:
        comparison = Comparison(options, Path(folder))
        panels = [comparison.evaluation()]
        panels += [comparison.meshing(threads) for threads in sorted({1, os.cpu_count() or 1})]
    draw(panels, options.chart)
    print(f"The chart is in {options.chart}", file=sys.stderr)


if __name__ == "__main__":
    main()
