"""Power on the paper's model and on shared hits: a row of panels for each n and model."""

import math

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sparsedep.extensions.tables.omnibus import by_model
from sparsedep.render import canvas, labels, series
from sparsedep.study.summaries import Results

KEEPS_APART = True
SUITS = {"model": ("paper", "shared_hits"), "contaminated": (True,)}


def draw(results: Results) -> Figure:
    """Draw a panel for each β of the paper's model, and for each kind of shared hit."""
    results = series.apart(results, ["model"] if "model" in results.power else [])
    groups, lines = by_model(results.power), canvas.lines(results.styles)
    counts = [_titles(power).nunique() for *_, power in groups]
    columns = canvas.across(max(counts), results.entry.look.get("columns"), most=4)
    heights = [math.ceil(count / columns) for count in counts]
    figure = canvas.sheet(sum(heights), 1.9 * canvas.text_scale())
    rows = figure.subfigures(len(groups), squeeze=False, height_ratios=heights)[:, 0]
    for index, (row, (n, model, power)) in enumerate(zip(rows, groups, strict=True)):
        paper = power.beta.notna().all()
        panels = list(power.groupby(_titles(power), sort=False))
        shape = heights[index], min(columns, len(panels))
        axes = [row.add_subplot(*shape, k + 1) for k in range(len(panels))]
        heading = f"({chr(ord('a') + index)}) {model}, n = {labels.size(n)}"
        row.suptitle(heading, x=0.005, ha="left", fontsize="medium")
        for (title, cells), panel in zip(panels, axes, strict=True):
            panel.set_title(title, fontsize="small")
            canvas.power_axis(panel, results.level)
            canvas.ylabel(panel, "Power")
            panel.tick_params(labelleft=bool(panel.get_ylabel()))
            _curves(panel, cells, paper, lines)
    canvas.legend(figure, series.marked(results))
    return figure


def _titles(power: pd.DataFrame) -> pd.Series:
    if power.beta.notna().all():
        return power.beta.map("β = {:g}".format)
    return power.effects.str.capitalize() + (power.own > 0).map({True: ", own signals", False: ""})


def _curves(axes: Axes, cells: pd.DataFrame, paper: bool, lines: dict[str, canvas.Line]) -> None:
    x = "gamma" if paper else "shared"
    steps = [] if paper else sorted(set(zip(cells.shared, cells["shift"], strict=True)))
    for test, line in lines.items():
        curve = cells[cells.test == test].sort_values(x)
        places = curve.gamma
        if not paper:
            places = [steps.index(step) for step in zip(curve.shared, curve["shift"], strict=True)]
        canvas.error_bars(axes, places, curve.power, (curve.lower, curve.upper), line)
    if paper:
        axes.set_xlabel(labels.gamma_axis(cells.beta.iloc[0]))
    else:
        ticks = [f"{k:.0f}\n{s:g}" for k, s in steps]
        axes.set_xticks(range(len(steps)), ticks, fontsize="x-small")
        axes.set_xlabel("Shared rows, and shift")
