"""Power against γ, or against `x`: a curve for each test, and a panel for each other setting."""

import warnings

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sparsedep.boundaries import detection_boundary
from sparsedep.render import canvas, labels, series
from sparsedep.study.result_tables import wrong_margins
from sparsedep.study.summaries import MARK, Results

KEEPS_APART = True
SUITS = {"x": "some"}


def draw(results: Results) -> Figure:
    """Draw each test's power, with its 95% intervals."""
    _, factors = series.axes_of(results)
    level = results.level, f"Level {results.level:g}"
    figure = draw_panels(series.apart(results, factors), "Power", level)
    for axes in figure.axes:
        canvas.power_axis(axes)
    return figure


def draw_panels(results: Results, ylabel: str, guide: tuple[float, str]) -> Figure:
    """Draw the `power`, `lower` and `upper` of each row, over a labelled horizontal line."""
    (x, factors), look = series.axes_of(results), results.entry.look
    points = results.power.dropna(subset=x)
    if left := ", ".join(results.power.experiment[results.power[x].isna()].unique()):
        warnings.warn(f"a figure leaves out those cells of {left} that have no {x}", stacklevel=1)
    groups = series.groups(results, points, factors)
    figure, axes = canvas.panels(len(groups), columns=look.get("columns"))
    lines, boundary = canvas.lines(results.styles), series.has_boundary(points, x)
    for index, ((values, cells), panel) in enumerate(zip(groups, axes, strict=True)):
        text = labels.setting(values)
        panel.axhline(guide[0], **canvas.LEVEL)
        panel.set_xlabel(labels.GREEK.get(x, x))
        if boundary:
            text = f"{labels.regime(values['beta']).capitalize()}: {text}"
            panel.axvline(detection_boundary(values["beta"]), **canvas.BOUNDARY)
            panel.set_xlabel(labels.gamma_axis(values["beta"]))
        if text:
            canvas.title(panel, index, text + (f" {MARK}" if wrong_margins(cells).any() else ""))
        _curves(panel, cells, x, lines, look.get("xscale"))
        canvas.ylabel(panel, ylabel)

    guides = [(canvas.LEVEL, guide[1])]
    if boundary:
        guides.append((canvas.BOUNDARY, "Detection boundary"))
    canvas.legend(figure, series.marked(results), *guides)
    return figure


def _curves(
    axes: Axes, cells: pd.DataFrame, x: str, lines: dict[str, canvas.Line], scale: str | None
) -> None:
    """Draw one panel. Text and ∞ are spaced evenly, and numbers that span 100-fold by logs."""
    places, logarithmic = cells[x], False
    values = np.array(series.in_order(places), places.to_numpy().dtype)
    if values.dtype.kind not in "iuf" or not np.isfinite(values).all():
        places = places.map({value: k for k, value in enumerate(values)})
        axes.set_xticks(range(len(values)), map(labels.number, values))
    elif values.min() > 0:
        wide = 100 * values.min() <= values.max() and x != "gamma"
        logarithmic = scale == "log" if scale else wide
    for index, (test, line) in enumerate(lines.items()):
        curve = cells.assign(_place=places)[cells.test == test].sort_values("_place")
        # A slight sideways shift keeps coinciding error bars readable.
        shift = 0.005 * (index - (len(lines) - 1) / 2)
        if logarithmic:
            shifted = curve["_place"] * (values.max() / values.min()) ** shift
        else:
            shifted = curve["_place"] + shift * np.ptp(places)
        faint = {"alpha": 0.3} if wrong_margins(curve).any() else {}
        canvas.error_bars(axes, shifted, curve.power, (curve.lower, curve.upper), line | faint)
    if logarithmic:
        axes.set_xscale("log")
        axes.minorticks_off()
        axes.set_xticks(values, map(labels.size if x == "n" else labels.number, values))
