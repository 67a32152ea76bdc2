"""Markdown output."""

from collections.abc import Iterable, Sequence
from statistics import median


def figure(value: float) -> str:
    """Three significant digits, or all those before the point."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def spread(values: Iterable[float]) -> str:
    """The median of the rounds, and their range."""
    rounds = list(values)
    return f"{figure(median(rounds))} ({figure(min(rounds))}\N{EN DASH}{figure(max(rounds))})"


def quotients(above: Iterable[float], below: Iterable[float]) -> list[float]:
    """Round by round."""
    return [own / other for own, other in zip(above, below, strict=True)]


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]] = ()) -> None:
    """Rows that take long to find can follow with `print_row`."""
    print()
    for row in headings, ["---"] + ["--:"] * (len(headings) - 1), *rows:
        print_row(*row)


def print_notes(notes: Sequence[str]) -> None:
    if notes:
        print("", *(f"- {note}" for note in notes), sep="\n")
