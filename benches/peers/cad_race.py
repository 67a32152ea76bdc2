"""From a CAD file to a binary STL: casteljau's whole process against Open CASCADE's work alone."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from time import perf_counter

from OCP.Bnd import Bnd_Box
from OCP.BRepBndLib import BRepBndLib
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESControl import IGESControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.StlAPI import StlAPI_Writer
from OCP.TopoDS import TopoDS_Shape
from OCP.XSControl import XSControl_Reader

from brep_mesh import BRepMesh
from capped import capped
from faces import faces_of
from program import NoResult, Program, Run
from table import figure, print_notes, print_row, print_table, quotients, spread

FRACTION = 1e-3
FORMATS = {".step": "STEP", ".stp": "STEP", ".igs": "IGES", ".iges": "IGES"}


@dataclass(frozen=True)
class Result:
    name: str
    ours: Run
    theirs: Run
    # Our seconds and theirs in each round. The runs have their medians.
    rounds: list[tuple[float, float]]

    @property
    def speedup(self) -> float:
        return self.theirs.seconds / self.ours.seconds

    @property
    def triangle_ratio(self) -> float:
        return self.ours.triangles / self.theirs.triangles


def _reader(path: Path) -> XSControl_Reader:
    return IGESControl_Reader() if FORMATS[path.suffix.lower()] == "IGES" else STEPControl_Reader()


def _read(reader: XSControl_Reader, path: Path) -> TopoDS_Shape:
    if reader.ReadFile(str(path)) != IFSelect_RetDone or not reader.TransferRoots():
        raise NoResult("Open CASCADE cannot read it")
    return reader.OneShape()


def _size(path: Path) -> float:
    """The diagonal of the faces' box. Construction curves can reach far beyond it."""
    box = Bnd_Box()
    for face in faces_of(_read(_reader(path), path)):
        BRepBndLib.AddOptimal_s(face, box)
    if box.IsVoid():
        raise NoResult("Open CASCADE finds no faces")
    return float(box.SquareExtent() ** 0.5)


def _convert(path: Path, tolerance: float, output: Path) -> Run:
    # The first reader of a process sets up the schema, which is start-up and not timed.
    reader, writer = _reader(path), StlAPI_Writer()
    writer.ASCIIMode = False
    start = perf_counter()
    shape = _read(reader, path)
    reading = perf_counter() - start

    meshing = BRepMesh(shape, tolerance).run()
    if not meshing.triangles:
        raise NoResult("Open CASCADE makes no triangles")

    start = perf_counter()
    if not writer.Write(shape, str(output)):
        raise NoResult("Open CASCADE cannot write it")
    return replace(meshing, seconds=reading + meshing.seconds + perf_counter() - start)


def _race(program: Program, path: Path, rounds: int) -> Result:
    tolerance = FRACTION * capped(partial(_size, path), program.timeout)
    peer = partial(_convert, path, tolerance, program.scratch / "theirs.stl")
    turns = [
        (program.mesh(path, tolerance, "stl"), capped(peer, program.timeout)) for _ in range(rounds)
    ]
    ours, theirs = (
        replace(runs[0], seconds=median(run.seconds for run in runs))
        for runs in zip(*turns, strict=True)
    )
    return Result(path.name, ours, theirs, [(own.seconds, other.seconds) for own, other in turns])


def race_files(program: Program, kind: str, paths: Iterable[Path], rounds: int) -> None:
    """Both use all cores, and each gets the median of its rounds."""
    print_table([f"{kind} file", "casteljau ms", "Open CASCADE ms", "faster by", "triangles"])
    results, notes = [], []
    for path in paths:
        try:
            result = _race(program, path, rounds)
        except NoResult as error:
            notes.append(f"{path.name} is left out: {error}")
            continue
        results.append(result)
        ours, theirs = result.ours, result.theirs
        figures = map(figure, [ours.seconds * 1e3, theirs.seconds * 1e3, result.speedup])
        counts = f"{ours.triangles:,} / {theirs.triangles:,} = {result.triangle_ratio:.2f}"
        print_row(path.name, *figures, counts)
        for name, run in ("casteljau", ours), ("Open CASCADE", theirs):
            if run.failed_faces:
                notes.append(f"{path.name}: {name} fails on {run.failed_faces} of the faces")
    if results:
        _print_summary(kind, results)
    print_notes(notes)


def _print_summary(kind: str, results: list[Result]) -> None:
    rounds = list(zip(*(result.rounds for result in results), strict=True))
    ours, theirs = ([sum(turn[side] for turn in turns) for turns in rounds] for side in (0, 1))
    speedup = geometric_mean(result.speedup for result in results)
    triangles = geometric_mean(result.triangle_ratio for result in results)
    slowest = min(results, key=lambda result: result.speedup)
    densest = max(results, key=lambda result: result.triangle_ratio)
    rows = [
        ["seconds in total", f"{spread(ours)} against {spread(theirs)}", ""],
        ["faster by, in total", spread(quotients(theirs, ours)), "30"],
        ["faster by, geometric mean", figure(speedup), ""],
        ["faster by, worst", f"{figure(slowest.speedup)}, {slowest.name}", ""],
        ["triangle ratio, geometric mean", figure(triangles), "at most 1"],
        ["triangle ratio, worst", f"{figure(densest.triangle_ratio)}, {densest.name}", ""],
    ]
    print_table(
        [f"{len(results)} {kind} files at {FRACTION} of the size", "measured", "goal"], rows
    )
