"""The bar chart of the performance page."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from table import figure

OURS, THEIRS = "#d9622b", "#8b98a5"


@dataclass(frozen=True)
class Panel:
    """A value for each contender, casteljau first."""

    title: str
    names: Sequence[str]
    values: Sequence[float]


def draw(panels: Sequence[Panel], path: Path) -> None:
    bars = [len(panel.names) for panel in panels]
    chart = Figure(figsize=(8, 0.36 * sum(bars) + 0.45 * len(bars)), layout="constrained")
    column = chart.subplots(len(panels), squeeze=False, height_ratios=bars)[:, 0]
    for axes, panel in zip(column, panels, strict=True):
        colours = [OURS] + [THEIRS] * (len(panel.names) - 1)
        drawn = axes.barh(panel.names, panel.values, color=colours, height=0.7)
        axes.bar_label(drawn, [figure(value) for value in panel.values], padding=4)
        axes.set_title(panel.title, loc="left", fontsize=10, fontweight="bold")
        axes.invert_yaxis()
        axes.margins(x=0.08)
        axes.set_xticks([])
        axes.tick_params(left=False)
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    path.parent.mkdir(parents=True, exist_ok=True)
    # The same figures give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "casteljau"}):
        chart.savefig(path, metadata={"Date": None})
