"""The lean mesher against BRepMesh: triangles on many models, and time on the teapot."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from brep_mesh import BRepMesh
from capped import capped
from faces import compound, read_nets
from program import NoResult, Program, Run
from table import figure, print_notes, print_row, print_table, quotients, spread

FRACTIONS = {"1e-2": 1e-2, "1e-3": 1e-3, "1e-4": 1e-4}
TEAPOT_TOLERANCE = 0.0001


def _peer(model: Path, tolerance: float) -> Run:
    return BRepMesh(compound(read_nets(model)), tolerance).run()


def _counts(program: Program, model: Path, tolerance: float) -> tuple[int, int]:
    """A mesh that lacks a face has no count to compare."""
    ours = program.mesh(model, tolerance, "ply")
    theirs = capped(partial(_peer, model, tolerance), program.timeout)
    for name, run in ("casteljau", ours), ("Open CASCADE", theirs):
        if run.failed_faces:
            raise NoResult(f"{name} fails on {run.failed_faces} of the faces")
    return ours.triangles, theirs.triangles


def compare_triangles(program: Program, title: str, sizes: Mapping[str | Path, float]) -> None:
    """Each model, a gallery name or a file, is meshed at fractions of its size."""
    print_table([f"{title}: triangles, casteljau / BRepMesh", *FRACTIONS])
    ratios: dict[str, list[tuple[float, str]]] = {label: [] for label in FRACTIONS}
    notes = []
    for model, size in sizes.items():
        name, cells = Path(model).name, []
        for label, fraction in FRACTIONS.items():
            try:
                ours, theirs = _counts(program, program.as_json(model), fraction * size)
            except NoResult as error:
                notes.append(f"{name} at {label} is left out: {error}")
                cells.append("")
                continue
            ratios[label].append((ours / theirs, name))
            cells.append(f"{ours:,} / {theirs:,} = {ours / theirs:.2f}")
        print_row(name, *cells)

    columns = [_summary(column) for column in ratios.values()]
    labels = ["models compared", "geometric mean (goal: at most 0.5)", "worst (goal: at most 1)"]
    for row in zip(labels, *columns, strict=True):
        print_row(*row)
    print_notes(notes)


def _summary(ratios: list[tuple[float, str]]) -> list[str]:
    if not ratios:
        return ["0", "", ""]
    mean = geometric_mean(ratio for ratio, _ in ratios)
    worst, name = max(ratios)
    return [str(len(ratios)), figure(mean), f"{figure(worst)}, {name}"]


def race_teapot(program: Program, rounds: int) -> None:
    """Our whole process against BRepMesh alone, on all cores."""
    shape = compound(read_nets(program.as_json("teapot")))
    mesh = partial(program.mesh, "teapot", TEAPOT_TOLERANCE, "ply")
    peers = [BRepMesh(shape, TEAPOT_TOLERANCE, delabella=choice) for choice in (False, True)]
    contenders: dict[str, Callable[[], Run]] = {
        "`casteljau mesh`": mesh,
        "`casteljau mesh --method grid`": partial(mesh, "--method", "grid", "--device", "cpu"),
        **{peer.name: peer.run for peer in peers},
    }
    turns = [[run() for run in contenders.values()] for _ in range(rounds)]
    ours = [turn[0].seconds for turn in turns]
    print_table([f"Teapot at {TEAPOT_TOLERANCE}", "triangles", "ms", "time / first (goal: 20)"])
    for name, runs in zip(contenders, zip(*turns, strict=True), strict=True):
        seconds = [run.seconds for run in runs]
        times = spread(time * 1e3 for time in seconds), spread(quotients(seconds, ours))
        print_row(name, f"{runs[0].triangles:,}", *times)
