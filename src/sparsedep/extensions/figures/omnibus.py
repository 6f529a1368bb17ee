"""Power on the paper's model and on shared hits: a row of panels for each n and model."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sparsedep.extensions.tables.omnibus import by_model
from sparsedep.render import canvas, labels
from sparsedep.study.summaries import Results


def draw(results: Results) -> Figure:
    """Draw a panel for each β of the paper's model, and for each kind of shared hit."""
    groups, lines = by_model(results.power), canvas.lines(results.styles)
    figure = Figure(figsize=(canvas.WIDTH, 1.9 * len(groups) + 0.5), layout="constrained")
    rows = figure.subfigures(len(groups), squeeze=False)[:, 0]
    for index, (row, (n, model, power)) in enumerate(zip(rows, groups, strict=True)):
        paper = power.beta.notna().all()
        panels = list(power.groupby(_titles(power, paper), sort=False))
        axes = row.subplots(1, len(panels), sharey=True, squeeze=False)[0]
        heading = f"({chr(ord('a') + index)}) {model}, n = {labels.size(n)}"
        row.suptitle(heading, x=0.005, ha="left", fontsize="medium")
        axes[0].set_ylabel("Power")
        for (title, cells), panel in zip(panels, axes, strict=True):
            panel.set_title(title, fontsize="small")
            canvas.power_axis(panel, results.level)
            _curves(panel, cells, paper, lines)
    canvas.legend(figure, results.styles)
    return figure


def _titles(power: pd.DataFrame, paper: bool) -> pd.Series:
    if paper:
        return power.beta.map("β = {:g}".format)
    return power.effects.str.capitalize() + (power.own > 0).map({True: ", own signals", False: ""})


def _curves(axes: Axes, cells: pd.DataFrame, paper: bool, lines: dict[str, canvas.Line]) -> None:
    x = "gamma" if paper else "shared"
    for test, line in lines.items():
        curve = cells[cells.test == test].sort_values(x)
        places = curve.gamma if paper else range(len(curve))
        canvas.error_bars(axes, places, curve.power, (curve.lower, curve.upper), line)
    if paper:
        axes.set_xlabel(labels.gamma_axis(cells.beta.iloc[0]))
    else:
        ticks = [f"{k:.0f}\n{s:g}" for k, s in zip(curve.shared, curve["shift"], strict=True)]
        axes.set_xticks(range(len(curve)), ticks, fontsize="x-small")
        axes.set_xlabel("Shared rows, and shift")
