"""The look that all figures share."""

import math
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from sparsedep.files import atomic
from sparsedep.plugins.catalog import Style

Line = dict[str, Any]  # Matplotlib's keywords for the look of one line

WIDTH = 6.5  # inches: the text width of the paper
LEVEL: Line = {"color": "0.45", "linewidth": 0.8, "linestyle": "dotted"}
BOUNDARY: Line = {"color": "0.3", "linewidth": 0.8, "linestyle": "dashdot"}
MARKERS = "os^vDPX*<>pdh+x"  # the most distinct first
DASHES = ("solid", "dashed", "dotted", "dashdot")
SPARE_COLOURS = ("#e69f00", "#56b4e9", "#666666", "#8a8a00", "#004d40", "#f781bf", "#332288")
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
    """Apply the fonts and the plain axes of all our figures to whatever is drawn inside."""
    with sns.axes_style("ticks"), sns.plotting_context("paper", 0.9), mpl.rc_context(SETTINGS):
        yield


def panels(count: int, height: float = 2.45) -> tuple[Figure, list[Axes]]:
    """Make a figure with `count` panels, two to a row, each `height` inches high."""
    rows, columns = math.ceil(count / 2), min(count, 2)
    figure = Figure(figsize=(WIDTH, height * rows + 0.5), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def title(axes: Axes, index: int, text: str) -> None:
    """Give a panel its title, after a letter that counts from "(a)" at index 0."""
    axes.set_title(f"({chr(ord('a') + index) if index < 26 else index + 1}) {text}")


def lines(styles: Mapping[str, Style]) -> dict[str, Line]:
    """Choose the look of each style's curve, and fill in what a style leaves open.

    No two curves share both marker and dashes, so that they can be told apart in grey print.
    """
    found: dict[str, Line] = {}
    declared = {style.marker for style in styles.values()}
    spare = sorted(MARKERS, key=declared.__contains__)
    colours = cycle(SPARE_COLOURS)
    for test, style in styles.items():
        taken = {(line["marker"], line["linestyle"]) for line in found.values()}
        wished = [(style.marker, style.linestyle or "solid")] if style.marker else []
        others = [(m, dashes) for dashes in (style.linestyle or "solid", *DASHES) for m in spare]
        marker, dashes = next((each for each in wished + others if each not in taken), others[0])
        colour = style.color or next(colours)
        found[test] = {
            "color": colour,
            "marker": marker,
            "linestyle": dashes,
            "linewidth": 1.1,
            "markeredgewidth": 0.8,
            "markersize": 6 if marker == "*" else 4,
            "markerfacecolor": colour if dashes == "solid" else "white",
        }
    return found


def power_axis(axes: Axes, level: float | None = None) -> None:
    """Let the vertical axis run from a power of 0 to 1, and mark the tests' level if given."""
    axes.set_ylim(-0.03, 1.03)
    if level is not None:
        axes.axhline(level, **LEVEL)


def error_bars(
    axes: Axes, x: ArrayLike, y: ArrayLike, ends: tuple[ArrayLike, ArrayLike], line: Line
) -> None:
    """Draw the curve of y against x, with a bar from the lower to the upper end of each point."""
    axes.errorbar(x, y, np.abs(np.array(ends) - np.array(y)), elinewidth=0.6, **line)


def stamp(figure: Figure, text: str) -> None:
    """Write a small line above the panels, so that a quick figure cannot pass for a full one."""
    figure.suptitle(textwrap.fill(text, 125), x=0.995, ha="right", fontsize=7, color="0.3")


def legend(figure: Figure, styles: Mapping[str, Style], *others: tuple[Line, str]) -> None:
    """Put a legend under the panels: a curve for each style, then any other lines and labels."""
    entries = [(line, styles[name].label) for name, line in lines(styles).items()] + list(others)
    handles = [Line2D([], [], **line) for line, _ in entries]
    labels = [label for _, label in entries]
    widths = [len(label) + 10 for label in labels]  # in characters, with the sample of the line
    columns = len(labels) if sum(widths) <= 105 else max(1, min(4, 115 // max(widths)))
    # Labels are set afterwards, as some Matplotlib versions drop those that start with "_".
    drawn = figure.legend(handles, ["x"] * len(labels), loc="outside lower center", ncols=columns)
    for text, label in zip(drawn.get_texts(), labels, strict=True):
        text.set_text(label)


def save(figure: Figure, path: Path) -> None:
    """Write the figure in the format that the path's suffix names.

    No date goes into a PDF, so that the same numbers give the same file.
    """
    metadata = {"CreationDate": None} if path.suffix == ".pdf" else None
    with atomic(path) as partial:
        figure.savefig(partial, format=path.suffix[1:], dpi=200, metadata=metadata)
