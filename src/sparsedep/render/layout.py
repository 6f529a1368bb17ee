"""Fitting a drawn figure to its page, by measuring its text."""

import itertools
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from sparsedep.render import fonts
from sparsedep.render.text import has_mathematics, inches, mathtext, named, pieces, wrapped

Look = Mapping[str, Any]

BANDS = 0.5  # the inches of a figure's height that are meant for its stamp and its legend
ROOM = 0.97  # the share of a space that text may fill, since each format sets it a little otherwise
OUTSIDE = {
    "below": "outside lower center",
    "right": "outside right center",
    "above": "upper center",
}


def fit(figure: Figure, look: Look) -> None:
    """Apply the keys that any kind of figure obeys, and then break and thin text until it fits.

    What still does not fit is an error if the user chose the look, and otherwise a warning.
    """
    FigureCanvasAgg(figure)
    figure.set_layout_engine(engine := ConstrainedLayoutEngine())
    width, height = figure.get_size_inches()
    if "width" in look:
        width, height = inches(look["width"]), height * inches(look["width"]) / width
    figure.set_size_inches(width, height)
    for axes in figure.axes:
        if axes.get_label() != "<colorbar>":
            _horizontal_axis(axes, look)
    typed = {text: text.get_text() for text in figure.findobj(Text) if text.get_text()}
    for text, content in typed.items():
        _write(text, content)

    bands = _fit_stamp_and_legend(figure, typed, look.get("legend", "below")) / figure.dpi
    height = inches(look["height"]) if "height" in look else height + max(0, bands - BANDS)
    figure.set_size_inches(width, height)
    if (
        look.get("legend") == "above" and figure.legends
    ):  # the engine would give it the stamp's place
        taken = figure.legends[0].get_window_extent().height / figure.dpi + 0.08
        engine.set(rect=(0, 0, 1, 1 - taken / height))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "constrained_layout not applied")  # `faults` tells more
        _write_ticks(figure)
        engine.execute(figure)
        least: dict[Text, float] = {}
        for _ in range(6):
            if not _write_ticks(figure) + sum(_fit_panel(a, typed, least) for a in figure.axes):
                break
            engine.execute(figure)
    figure.set_layout_engine(None)  # saves each format a pass of its own

    if fault := next(faults(figure), None):
        size = f"{width * 25.4:.0f} by {height * 25.4:.0f} mm"
        cure = "change its width, height, columns, font_size or legend"
        if look:
            raise ValueError(f"the figure does not fit {size}, as {fault}; {cure}")
        warnings.warn(f"a figure does not fit {size}, as {fault}; {cure}", stacklevel=1)


def add_legend(
    parent: Figure | Axes, handles: Sequence[Any], labels: Sequence[str], **options: Any
) -> Legend:
    """Add a legend, whose labels may be any text."""
    # Labels are set afterwards, as some Matplotlib versions drop those that start with "_".
    legend = parent.legend(handles, ["x"] * len(labels), **options)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    return legend


def faults(figure: Figure) -> Iterator[str]:
    """Describe whatever is cut off by the page's edge, or lies on something else."""
    parts: list[tuple[Artist, str]] = [(legend, "the legend") for legend in figure.legends]
    texts = [text for part in (figure, *figure.subfigs) for text in part.texts]
    for axes in figure.axes:
        axes.get_tightbbox(bbox_extra_artists=[])  # moves its labels to where they will be drawn
        texts += [*_titles(axes), axes.xaxis.label, axes.yaxis.label] if axes.axison else []
        texts += [*_tick_labels(axes.xaxis), *_tick_labels(axes.yaxis)]
        box, legend = axes.get_window_extent(), axes.get_legend()
        if max(box.size) < 0.4 * figure.dpi or min(box.size) < 0.02 * figure.dpi:
            yield "a panel has no room"
        if legend and np.greater(legend.get_window_extent().size, box.size).any():
            yield "the legend is larger than its panel"
    parts += [(text, repr(text.get_text())) for text in texts if text.get_text()]
    boxes = [(part.get_window_extent().padded(-1), name) for part, name in parts]
    for box, name in boxes:
        if min(box.min) < 0 or np.greater(box.max, figure.bbox.max).any():
            yield f"{name} is cut off"
    for (one, first), (other, second) in itertools.combinations(boxes, 2):
        if one.overlaps(other):
            yield f"{first} overlaps {second}"


def _horizontal_axis(axes: Axes, look: Look) -> None:
    if "xlabel" in look:
        axes.set_xlabel(look["xlabel"])
    if (scale := look.get("xscale", axes.get_xscale())) != axes.get_xscale():
        if scale == "log" and axes.dataLim.x0 <= 0:
            raise ValueError("xscale: log needs numbers above 0 all along the horizontal axis")
        axes.set_xscale(scale)
        if scale == "log":
            axes.autoscale(axis="x")
            axes.xaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
            axes.xaxis.set(major_formatter="{x:g}", minor_formatter="")


def _write(text: Text, content: str) -> None:
    """Set a text, with its mathematics as such and with a font for each character."""
    plain = "".join(part for part, mathematics in pieces(content) if not mathematics)
    families, lacking = fonts.covering(plain, text.get_fontfamily())
    if has_mathematics(content):
        # Beside mathematics, Matplotlib sets all the plain text in the first font.
        whole = [each for each in families if fonts.covering(plain, [each]) == ([each], "")]
        if not whole and not lacking:
            raise ValueError(f"no one font has all of {content!r}, as a label with a formula needs")
        families, lacking = whole, lacking + fonts.covering(content)[1]
        content = "".join(mathtext(p) if m else p.replace("$", r"\$") for p, m in pieces(content))
    if lacking:
        raise ValueError(
            f"no installed font has {named(lacking)}, in {content!r}; change the text, or install "
            f"a font that has it. {fonts.REFRESH}"
        )
    for family in filter(fonts.is_postscript, families):
        raise ValueError(
            f"{content!r} needs the font {family}, whose PostScript (CFF) outlines Matplotlib "
            "cannot embed in a PDF that journals take; choose or install a TrueType font"
        )
    text.set(text=content, fontfamily=families, parse_math=has_mathematics(content))


def _write_ticks(figure: Figure) -> bool:
    """Set the labels that the axes write themselves. Tell whether one now counts as a formula."""
    axes = [axis for each in figure.axes for axis in (each.xaxis, each.yaxis)]
    labels = [t for a in axes for t in (*a.get_ticklabels(which="both"), a.get_offset_text())]
    before = [label.get_parse_math() for label in labels]
    for label in labels:
        _write(label, label.get_text())
    return before != [label.get_parse_math() for label in labels]


def _wrap(text: Text, content: str, room: float) -> bool:
    """Break `content` into lines of at most `room` pixels. Tell whether that changed the text."""
    before = text.get_text()

    def fits(line: str) -> bool:
        _write(text, line)
        return bool(text.get_window_extent().size[int(text.get_rotation() == 90)] <= room)

    if fits(content):
        return text.get_text() != before
    lines = [line for paragraph in content.split("\n") for line in wrapped(paragraph, fits, fits)]
    _write(text, "\n".join(lines))
    return text.get_text() != before


def _fit_stamp_and_legend(figure: Figure, typed: dict[Text, str], place: str) -> float:
    """Fit what spans the whole figure. Returns the pixels of height that it takes."""
    room = ROOM * figure.bbox.width
    for text in (text for part in (figure, *figure.subfigs) for text in part.texts):
        _wrap(text, typed.get(text, ""), room)
    taken = sum(text.get_window_extent().height for text in figure.texts if text.get_text())
    if not figure.legends:
        return taken
    old = figure.legends.pop()
    handles, labels = old.legend_handles, [typed.get(text, "") for text in old.get_texts()]
    if place == "none":
        return taken
    parent = figure if place in OUTSIDE else figure.axes[0]
    where = OUTSIDE.get(place, place)
    across = place in ("below", "above")
    room *= 1 if across else 0.4
    for columns in dict.fromkeys([len(labels), 4, 3, 2, 1] if across else [1]):
        legend = add_legend(parent, handles, labels, loc=where, ncols=columns)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            em = _em(text)
            _wrap(text, label, max(room - 5 * em, 6 * em))  # the sample of the line takes the rest
        if columns == 1 or legend.get_window_extent().width <= room:
            break
        legend.remove()
    if place == "above":  # just under the stamp
        shift = ScaledTranslation(0, -taken / figure.dpi, figure.dpi_scale_trans)
        legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure + shift)
    legend.set_in_layout(place in OUTSIDE)
    return taken + (legend.get_window_extent().height if across else 0)


def _fit_panel(axes: Axes, typed: dict[Text, str], least: dict[Text, float]) -> bool:
    """Fit a panel's text to the size that it now has. Tell whether anything changed.

    Each text keeps to the `least` room that it has had, or its lines could break and join in turn.
    """
    width, height = axes.get_window_extent().size
    rooms = dict.fromkeys([*_titles(axes), axes.xaxis.label], width + 0.03 * axes.figure.dpi)
    if axes.get_label() != "<colorbar>":
        rooms[axes.yaxis.label] = height + 0.3 * axes.figure.dpi
    least |= {text: min(room, least.get(text, room)) for text, room in rooms.items()}
    changes = [_wrap(text, typed[text], least[text]) for text in rooms if text in typed]
    return any([*changes, _thin(axes.xaxis), _thin(axes.yaxis)])


def _thin(axis: Axis) -> bool:
    """Make room between an axis's labels: drop every other number, or turn words upright."""
    labels = _tick_labels(axis)
    across = isinstance(axis, XAxis)
    boxes = [
        label.get_window_extent().padded(0.15 * _em(label) if across else -1) for label in labels
    ]
    if not any(one.overlaps(other) for one, other in itertools.pairwise(boxes)):
        return False
    if across and isinstance(axis.get_major_locator(), ticker.FixedLocator):
        changed = labels[0].get_rotation() != 90
        axis.set_tick_params(labelrotation=90)
        return changed
    places = [label.get_position()[0 if across else 1] for label in labels]
    axis.set_major_locator(_Thinned(places[::2]))
    return True


class _Thinned(ticker.Locator):
    """Ticks at given places that, unlike those that a kind has fixed, may be thinned again."""

    def __init__(self, places: Sequence[float]) -> None:
        self.places = places

    def __call__(self) -> Sequence[float]:
        return self.places


def _tick_labels(axis: Axis) -> list[Text]:
    if not (axis.axes.axison and axis.get_visible()):
        return []
    low, high = sorted(axis.get_view_interval())
    slack, k = 1e-9 * (high - low), 0 if isinstance(axis, XAxis) else 1
    shown = (label for label in axis.get_majorticklabels() if label.get_text())
    return [label for label in shown if low - slack <= label.get_position()[k] <= high + slack]


def _em(text: Text) -> float:
    """Give the size of a text's font in pixels."""
    return text.get_fontproperties().get_size_in_points() * text.figure.dpi / 72


def _titles(axes: Axes) -> list[Text]:
    titles = {axes.get_title(place) for place in ("left", "center", "right")} - {""}
    return [t for t in axes.get_children() if isinstance(t, Text) and t.get_text() in titles]
