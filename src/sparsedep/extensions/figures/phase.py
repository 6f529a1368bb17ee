"""Power over the plane of β and γ, or of another model's two parameters."""

import math

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from sparsedep.boundaries import detection_boundary
from sparsedep.mixture import is_dense
from sparsedep.render import canvas, labels, series
from sparsedep.study.summaries import Results

KEEPS_APART = True
SUITS = {
    "the parameters that change": "two",
    "n": "one",
    "calibration": "one",
    "alternative": "one",
    "margins": "one",
    "contaminated": (True,),
}
BOUNDARY: canvas.Line = {"color": "#d95f02", "linewidth": 1.5}
RANK_LIMIT: canvas.Line = {"color": "#d95f02", "linewidth": 1.2, "linestyle": "dotted"}


def draw(results: Results) -> Figure:
    """Shade each cell of the grid by its power, and draw the boundary of the paper's model."""
    results, bounded = series.apart(results, []), series.has_boundary(results.power, "gamma")
    power = results.power
    names = (
        ["beta", "gamma"] if bounded else [p for p in results.parameters if power[p].nunique() > 1]
    )
    regimes = (
        [cells for _, cells in power.groupby(~power.beta.map(is_dense))] if bounded else [power]
    )
    tests = list(results.styles)
    columns = canvas.across(len(tests), results.entry.look.get("columns"), most=3)
    rows = math.ceil(len(tests) / columns)
    figure = canvas.sheet(rows * len(regimes), 1.75 * canvas.text_scale())
    grid = figure.add_gridspec(rows * len(regimes), columns)
    shades = ScalarMappable(Normalize(0, 1), sns.color_palette("mako_r", as_cmap=True))
    for block, cells in enumerate(regimes):
        for index, test in enumerate(tests):
            if not (cells.test == test).any():
                continue
            axes = figure.add_subplot(grid[block * rows + index // columns, index % columns])
            _plane(axes, cells[cells.test == test], names, shades, bounded)
            text = results.label(test) + (
                f", {labels.regime(cells.beta.iloc[0])}" if bounded else ""
            )
            canvas.title(axes, block * len(tests) + index, text)
            canvas.ylabel(axes, labels.GREEK.get(names[1], names[1]))
    label = f"Power at n = {labels.size(results.power.n.iloc[0])}"
    figure.colorbar(shades, ax=figure.axes, shrink=0.4, label=label)
    lines = [(BOUNDARY, "Detection boundary"), (RANK_LIMIT, "β = 3/4: very sparse beyond")]
    if bounded:
        canvas.legend(figure, {}, *lines)
    return figure


def _plane(
    axes: Axes, cells: pd.DataFrame, names: list[str], shades: ScalarMappable, bounded: bool
) -> None:
    power = cells.pivot(index=names[1], columns=names[0], values="power")
    axes.set_xlabel(labels.GREEK.get(names[0], names[0]))
    if not bounded:  # another model's values may be text, or far from evenly spaced
        power = power.loc[series.in_order(cells[names[1]]), series.in_order(cells[names[0]])]
        axes.pcolormesh(power.to_numpy(), cmap=shades.cmap, vmin=0, vmax=1)
        for axis, values in ((axes.xaxis, power.columns), (axes.yaxis, power.index)):
            axis.set_ticks(np.arange(len(values)) + 0.5, [*map(labels.number, values)])
        return
    axes.pcolormesh(power.columns, power.index, power, cmap=shades.cmap, vmin=0, vmax=1)
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    beta = np.linspace(0.001, 0.5, 2) if is_dense(power.columns[0]) else np.array([0.5001, 0.999])
    axes.plot(beta, [detection_boundary(each) for each in beta], **BOUNDARY)
    axes.axvline(0.75, **RANK_LIMIT)
    axes.set(**limits)
