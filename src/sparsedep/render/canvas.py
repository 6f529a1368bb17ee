"""The look that all figures share. `look` holds a figure's keys, which docs/figures.md lists."""

import logging
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from sparsedep.files import atomic
from sparsedep.plugins.catalog import Style
from sparsedep.render import fonts, layout, series
from sparsedep.render.layout import Look
from sparsedep.render.text import inches

Line = dict[str, Any]  # Matplotlib's keywords for the look of one line

WIDTH = 6.5  # inches: the text width of the paper
FONT_SIZE = 8.64  # points
LEVEL: Line = {"color": "0.45", "linewidth": 0.8, "linestyle": "dotted"}
BOUNDARY: Line = {"color": "0.3", "linewidth": 0.8, "linestyle": "dashdot"}
INK = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
SETTINGS: dict[Any, Any] = {
    **dict.fromkeys(INK, "0.15"),
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 1.0),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 4.8),
    "figure.dpi": 200,
    "axes.axisbelow": True,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "lines.solid_capstyle": "round",
    "legend.frameon": False,
    "legend.handlelength": 3,
}
NARROW: dict[Any, Any] = {  # for one column of a page
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 0.7),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size"], 2.5),
    **dict.fromkeys(["xtick.major.pad", "ytick.major.pad", "axes.labelpad"], 2),
    "axes.titlepad": 4,
    "lines.linewidth": 0.9,
    "lines.markersize": 2.8,
    "lines.markeredgewidth": 0.6,
    "legend.columnspacing": 1,
    "legend.handlelength": 2.4,
    "legend.handletextpad": 0.5,
}
# No style sheet may change these. They keep the page's width exact and the labels plain text, and
# they embed the fonts as TrueType, since journals refuse Type 3.
FIXED: dict[Any, Any] = {
    **dict.fromkeys(["figure.autolayout", "figure.constrained_layout.use"], False),
    **dict.fromkeys(["text.parse_math", "text.usetex", "pdf.use14corefonts"], False),
    **{"savefig.bbox": "standard", "pdf.fonttype": 42},
}


@contextmanager
def journal_style(look: Look | None = None) -> Iterator[None]:
    """Apply our settings, the user's style sheet and then the keys to what is drawn inside.

    Any matplotlibrc is ignored, so that the config alone decides how a figure looks.
    """
    look = look or {}
    width = inches(look.get("width", WIDTH))
    size, changes = (7.5, NARROW) if width < 4.5 else (FONT_SIZE, {})
    with mpl.style.context(SETTINGS | changes | {"font.size": size}, after_reset=True):
        _use(sheets := look.get("style_sheet", []))
        mpl.rcParams.update(_sizes(mpl.rcParams["font.size"]))
        _use(sheets)  # the other sizes follow a sheet's font.size, unless it sets them too
        mpl.rcParams.update(_sizes(look["font_size"]) if "font_size" in look else {})
        mpl.rcParams.update(FIXED | _font(look) | {"figure.figsize": (width, 0.6 * width)})
        yield


def _use(sheets: Any) -> None:
    for sheet in sheets if isinstance(sheets, list) else [sheets]:
        try:
            mpl.style.use(sheet)
        except OSError:
            names = ", ".join(name for name in mpl.style.available if name[0] != "_")
            raise ValueError(f"style_sheet: {sheet} is not a file, nor one of {names}") from None
        except (KeyError, ValueError) as error:
            raise ValueError(f"style_sheet: {error.args[0]}") from None


def _sizes(size: float) -> dict[Any, Any]:
    smaller = dict.fromkeys(
        ["xtick.labelsize", "ytick.labelsize", "legend.fontsize"], size * 11 / 12
    )
    return dict.fromkeys(["font.size", "axes.labelsize", "axes.titlesize"], size) | smaller


def _font(look: Look) -> dict[Any, Any]:
    names = fonts.find([look["font"]] if "font" in look else mpl.rcParams["font.family"])
    settings: dict[Any, Any] = {"font.family": names}
    if fonts.misdrawn(names[0]):  # one of TeX's fonts, whose symbols STIX must supply
        names.append("STIXGeneral")
        settings |= {"mathtext.fontset": "stix", "axes.formatter.use_mathtext": True}
    elif "font" in look:
        faces = {"rm": "", "sf": "", "it": ":italic", "cal": ":italic", "bf": ":bold"}
        escaped = names[0].replace("-", r"\-")
        settings |= {f"mathtext.{face}": escaped + variant for face, variant in faces.items()}
        settings |= {"mathtext.fontset": "custom", "mathtext.fallback": "stix"}
    return settings


def text_scale() -> float:
    """Give the size of the text, as a multiple of the usual size."""
    return mpl.rcParams["font.size"] / FONT_SIZE


def across(count: int, columns: int | None = None, most: int = 2) -> int:
    """Give the number of panels in a row: `columns`, or else as many as have room, up to `most`."""
    room = int(mpl.rcParams["figure.figsize"][0] / (1.5 * text_scale()))
    return min(count, columns or max(1, min(most, room)))


def sheet(rows: int, height: float) -> Figure:
    """Make an empty figure for so many rows of panels, each `height` inches high."""
    size = mpl.rcParams["figure.figsize"][0], rows * height + layout.BANDS
    return Figure(figsize=size, layout="constrained")


def panels(
    count: int, height: float = 2.45, columns: int | None = None
) -> tuple[Figure, list[Axes]]:
    """Make a figure with `count` panels, each `height` inches high unless it is narrow."""
    columns = across(count, columns)
    rows, width = math.ceil(count / columns), mpl.rcParams["figure.figsize"][0] / columns
    figure = sheet(rows, height * max(min(1, 2 * width / WIDTH), 0.72 * text_scale()))
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def title(axes: Axes, index: int, text: str) -> None:
    """Give a panel its title, after a letter that counts from "(a)" at index 0."""
    axes.set_title(f"({chr(ord('a') + index) if index < 26 else index + 1}) {text}")


def ylabel(axes: Axes, text: str) -> None:
    """Label the vertical axis, if this panel is the first of its row."""
    place = axes.get_subplotspec()
    axes.set_ylabel(text if place is None or place.is_first_col() else "")


def lines(styles: Mapping[str, Style]) -> dict[str, Line]:
    """Give the look of each style's curve. No two are alike, even in grey print."""
    size = mpl.rcParams["lines.markersize"]
    return {
        name: {
            "color": style.color,
            "marker": style.marker,
            "linestyle": style.linestyle,
            "markersize": 1.5 * size if style.marker == "*" else size,
            "markerfacecolor": style.color if style.linestyle == "solid" else "white",
        }
        for name, style in series.distinct(styles).items()
    }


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
    size = max(6, 7 * text_scale())
    text = "\n".join(filter(None, [figure.get_suptitle(), text]))  # a user's kind may have a title
    if text:
        figure.suptitle(text, x=0.995, ha="right", fontsize=size, color="0.3")


def legend(figure: Figure, styles: Mapping[str, Style], *others: tuple[Line, str]) -> None:
    """Give the figure a legend: a curve for each style, then any other lines and labels."""
    entries = [(line, styles[name].label) for name, line in lines(styles).items()] + list(others)
    handles = [Line2D([], [], **line) for line, _ in entries]
    layout.add_legend(figure, handles, [label for _, label in entries])


def save(figure: Figure, *paths: Path, look: Look | None = None, about: str = "") -> None:
    """Fit the figure to its page, and write it in the format that each path's suffix names.

    `about` goes into the files' metadata. No date does, so the same numbers give the same file.
    """
    layout.fit(figure, look or {})
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # it remarks on old fonts' dates
    metadata: dict[str, dict[str, Any]] = {
        "pdf": {"CreationDate": None, "Subject": about or None},
        "png": {"Description": about or None},
    }
    for path in paths:
        with atomic(path) as partial:
            figure.savefig(partial, format=path.suffix[1:], metadata=metadata.get(path.suffix[1:]))
