"""Compares casteljau with its peers and prints Markdown. `run` installs them and starts this."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from cad_race import FORMATS, race_files
from lean import compare_triangles, race_teapot
from libraries import compare_libraries
from program import NoResult, Program
from worker import ROOT

SECTIONS = ["libraries", "triangles", "teapot", "step", "iges"]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benches/peers/run", description=__doc__)
    add = parser.add_argument
    add("paths", nargs="*", type=Path, metavar="PATH", help="a model, a CAD file or a folder")
    add("--only", action="append", choices=SECTIONS, help="run this section; may be repeated")
    add("--rounds", type=int, help="turns of each contender (default: 9 in libraries, else 3)")
    add("--timeout", type=float, default=60, help="seconds for one mesh of a model or file")
    add("--chart", type=Path, default=ROOT / "docs/images/peers.svg")
    add("--program", type=Path, required=True, help="the casteljau program")
    add("--native", type=Path, required=True, help="the built C++ workers' folder")
    add("--worker", required=True, help="the command for casteljau's worker")
    options = parser.parse_args()
    if options.rounds is not None and options.rounds < 1:
        parser.error("--rounds must be at least 1")
    if not options.timeout > 0:
        parser.error("--timeout must be positive")
    for path in options.paths:
        if not path.exists():
            parser.error(f"there is no {path}")
    return options


def files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        found = sorted(path.rglob("*")) if path.is_dir() else [path]
        yield from (file.absolute() for file in found if file.is_file())


def surface_sizes(program: Program, models: Iterable[str | Path]) -> dict[str | Path, float]:
    """The size of each model that casteljau can read and that has Bézier surfaces."""
    sizes = {}
    for model in models:
        try:
            info = program.info(model)
        except NoResult as error:
            print(f"{Path(model).name} is left out: {error}", file=sys.stderr)
            continue
        if info["patches"] + info["triangles"]:
            sizes[model] = info["size"]
    return sizes


def main() -> None:
    options = parse_options()
    sections = options.only or SECTIONS
    given = list(files(options.paths))
    models = [path for path in given if path.suffix.lower() not in FORMATS]
    with TemporaryDirectory() as folder:
        program = Program(options.program, Path(folder), options.timeout)
        if "libraries" in sections:
            compare_libraries(options, options.rounds or 9, Path(folder))
        if "triangles" in sections:
            compare_triangles(program, "Gallery", surface_sizes(program, program.gallery()))
            if sizes := surface_sizes(program, models):
                compare_triangles(program, "Files", sizes)
        if "teapot" in sections:
            race_teapot(program, options.rounds or 3)
        for kind in [name.upper() for name in sections if name.upper() in FORMATS.values()]:
            if parts := [path for path in given if FORMATS.get(path.suffix.lower()) == kind]:
                race_files(program, kind, parts, options.rounds or 3)
            else:
                print(f"To race on {kind} files, name them or their folder.", file=sys.stderr)


if __name__ == "__main__":
    main()
