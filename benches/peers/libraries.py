"""The grid beside other libraries on the teapot, each timed within its own process."""

import argparse
import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from brep_mesh import BRepMesh
from chart import Panel, draw
from faces import compound
from matrix_form import MatrixForm
from table import print_table, quotients, spread
from worker import Worker

SIDE = 256
TOLERANCE = 0.001
TURN_SECONDS = 0.1

Array = NDArray[np.floating]


class Contender(Protocol):
    name: str

    def time(self) -> float: ...


def interleave(contenders: Sequence[Contender], rounds: int) -> list[list[float]]:
    """For each, the median seconds of each of its turns, as in `casteljau bench`."""

    def turn(contender: Contender) -> float:
        end = perf_counter() + TURN_SECONDS
        runs = [contender.time()]
        while perf_counter() < end:
            runs.append(contender.time())
        return median(runs)

    turns = [[turn(contender) for contender in contenders] for _ in range(rounds)]
    return [list(column) for column in zip(*turns, strict=True)]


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


def print_columns(headings: Sequence[str], *columns: Sequence[str]) -> None:
    print_table(headings, zip(*columns, strict=True))


def speedups(seconds: Sequence[Sequence[float]]) -> list[str]:
    return [""] + [spread(quotients(theirs, seconds[0])) for theirs in seconds[1:]]


class Comparison:
    def __init__(self, options: argparse.Namespace, rounds: int, folder: Path) -> None:
        self.worker, self.native, self.rounds = shlex.split(options.worker), options.native, rounds
        self.nets, self.output = folder / "nets", folder / "output"

    def read_nets(self) -> NDArray[np.float64]:
        return np.fromfile(self.nets, np.float64).reshape(-1, 4, 4, 3)

    def read_output(self, *shape: int) -> Array:
        return np.fromfile(self.output, np.float32).reshape(-1, *shape)

    def evaluation(self) -> Panel:
        """Comes first, as casteljau's worker writes the nets that the peers start from."""
        casteljau = Worker(*self.worker, "dense", self.nets, self.output)
        ours = self.read_output(SIDE, SIDE, 6)
        numpy = MatrixForm(self.read_nets(), SIDE)
        check_vertices(numpy.name, numpy.vertices(), ours)
        contenders: list[Contender] = [casteljau, numpy]
        for program in "opensubdiv", "opencascade":
            contenders.append(Worker(self.native / program, self.nets, self.output))
            check_vertices(contenders[-1].name, self.read_output(SIDE, SIDE, 6), ours)

        seconds = interleave(contenders, self.rounds)
        names = [contender.name for contender in contenders]
        rates = [[len(ours) * SIDE**2 / time / 1e6 for time in times] for times in seconds]
        headings = ["`dense`, one thread", "million vertices/s", "casteljau is faster by"]
        print_columns(headings, names, list(map(spread, rates)), speedups(seconds))
        return Panel(
            "Positions and normals, one thread: million vertices a second",
            names,
            list(map(median, rates)),
        )

    def meshing(self, threads: int) -> Panel:
        job = ["mesh", str(TOLERANCE), str(threads)]
        casteljau = Worker(*self.worker, *job, self.output)
        peer = BRepMesh(compound(self.read_nets()), TOLERANCE, parallel=threads > 1, delabella=True)
        ours, theirs = self.read_output(3, 3), peer.triangles()
        check_triangles(peer.name, theirs, ours)

        seconds = interleave([casteljau, peer], self.rounds)
        names = ["casteljau, grid", peer.name]
        milliseconds = [[time * 1e3 for time in times] for times in seconds]
        title = f"Teapot at {TOLERANCE}, " + (f"{threads} threads" if threads > 1 else "one thread")
        headings = [title, "triangles", "ms", "casteljau is faster by"]
        counts = [f"{len(ours):,}", f"{len(theirs):,}"]
        print_columns(headings, names, counts, list(map(spread, milliseconds)), speedups(seconds))
        return Panel(
            f"{title}: milliseconds, less is better", names, list(map(median, milliseconds))
        )


def compare_libraries(options: argparse.Namespace, rounds: int, folder: Path) -> None:
    blas = ThreadpoolController().select(user_api="blas")
    blas.limit(limits=1)
    for library in blas.info():
        kernel = library.get("architecture", "default")
        print(f"NumPy uses {library['internal_api']} {library['version']}, {kernel} kernels.")
    comparison = Comparison(options, rounds, folder)
    panels = [comparison.evaluation()]
    panels += [comparison.meshing(threads) for threads in sorted({1, os.cpu_count() or 1})]
    draw(panels, options.chart)
    print(f"The chart is in {options.chart}", file=sys.stderr)
