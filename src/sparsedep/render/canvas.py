"""The look that all figures share."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sparsedep.files import atomic

WIDTH = 6.5  # inches: the text width of the paper
BOUNDARY: dict[str, Any] = {"color": "0.3", "linewidth": 0.8, "linestyle": "dashdot"}
SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # ships with Matplotlib, and has Greek and superscripts
    "text.parse_math": False,  # a $ in a label is a dollar sign
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.handlelength": 3,
}


@contextmanager
def journal_style() -> Iterator[None]:
    with sns.axes_style("ticks"), sns.plotting_context("paper", 0.9), mpl.rc_context(SETTINGS):
        yield


def panels(count: int, height: float = 2.45) -> tuple[Figure, list[Axes]]:
    """`count` panels, two to a row."""
    rows, columns = math.ceil(count / 2), min(count, 2)
    figure = Figure(figsize=(WIDTH, height * rows + 0.5), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def title(axes: Axes, index: int, text: str) -> None:
    axes.set_title(f"({chr(ord('a') + index) if index < 26 else index + 1}) {text}")


def line_style(style: dict[str, Any], index: int) -> dict[str, Any]:
    """A test's Matplotlib keywords. One with no style of its own gets one from its position."""
    line = {
        "color": sns.color_palette("colorblind")[index % 10],
        "marker": "pHd<>8"[index % 6],
        "linestyle": "solid",
        "linewidth": 1.1,
        "markeredgewidth": 0.8,
    } | {key: value for key, value in style.items() if key != "label"}
    line["markersize"] = 6 if line["marker"] == "*" else 4
    line["markerfacecolor"] = line["color"] if line["linestyle"] == "solid" else "white"
    return line


def legend(figure: Figure, entries: list[tuple[Any, str]]) -> None:
    handles, labels = zip(*entries, strict=True)
    widths = [len(label) + 10 for label in labels]  # in characters, with the sample of the line
    columns = len(labels) if sum(widths) <= 105 else max(1, min(4, 115 // max(widths)))
    # Labels are set afterwards, as some Matplotlib versions drop those that start with "_".
    drawn = figure.legend(handles, ["x"] * len(labels), loc="outside lower center", ncols=columns)
    for text, label in zip(drawn.get_texts(), labels, strict=True):
        text.set_text(label)


def save(figure: Figure, path: Path) -> None:
    """Without a date, so that the same numbers give the same file."""
    metadata = {"CreationDate": None} if path.suffix == ".pdf" else None
    with atomic(path) as partial:
        figure.savefig(partial, format=path.suffix[1:], dpi=200, metadata=metadata)
