"""Power against γ, or against `x`: a curve for each test, and a panel for each other setting."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sparsedep.boundaries import detection_boundary
from sparsedep.render import canvas, labels
from sparsedep.study.summaries import Results


def draw(results: Results) -> Figure:
    """Draw the curves. By default, `x` is γ, or else the first parameter that changes, or n."""
    power, parameters, paper = results.power, results.parameters, "model" not in results.power
    changing = [name for name in parameters if power[name].nunique(dropna=False) > 1]
    x = results.entry.x or ("gamma" if paper else (changing or ["n"])[0])
    factors = dict.fromkeys((["beta"] if paper else []) + changing + results.varying)
    factors.pop(x, None)
    power = power.dropna(subset=x)
    if power.empty:
        raise ValueError("power curves need an experiment with contaminated samples")
    groups: list = list(power.groupby(list(factors), dropna=False)) if factors else [((), power)]
    figure, axes = canvas.panels(len(groups))
    lines, boundary = canvas.lines(results.styles), paper and x == "gamma"
    for index, ((values, cells), panel) in enumerate(zip(groups, axes, strict=True)):
        text = labels.setting(dict(zip(factors, values, strict=True)))
        canvas.power_axis(panel, results.level)
        panel.set_xlabel(labels.GREEK.get(x, x))
        if boundary:
            text = f"{labels.regime(values[0]).capitalize()}: {text}"
            panel.axvline(detection_boundary(values[0]), **canvas.BOUNDARY)
            panel.set_xlabel(labels.gamma_axis(values[0]))
        if text:
            canvas.title(panel, index, text)
        _curves(panel, cells, x, lines)
        panel.set_ylabel("Power" if index % 2 == 0 else "")

    guides = [(canvas.LEVEL, f"Level {results.level:g}")]
    if boundary:
        guides.append((canvas.BOUNDARY, "Detection boundary"))
    canvas.legend(figure, results.styles, *guides)
    return figure


def _curves(axes: Axes, cells: pd.DataFrame, x: str, lines: dict[str, canvas.Line]) -> None:
    """Draw one panel. Text is spaced evenly, and numbers that span 100-fold logarithmically."""
    places, values = cells[x], cells[x].unique()
    if values.dtype.kind not in "iuf":
        places = places.map({value: k for k, value in enumerate(values)})
        axes.set_xticks(range(len(values)), map(str, values))
    elif 0 < 100 * values.min() <= values.max() and x != "gamma":
        places = np.log10(places)
        axes.set_xticks(np.log10(values), map(labels.number, values))
    for index, (test, line) in enumerate(lines.items()):
        curve = cells.assign(_place=places)[cells.test == test].sort_values("_place")
        # A slight sideways shift keeps coinciding error bars readable.
        shift = 0.005 * np.ptp(places) * (index - (len(lines) - 1) / 2)
        ends = curve.lower, curve.upper
        canvas.error_bars(axes, curve["_place"] + shift, curve.power, ends, line)
