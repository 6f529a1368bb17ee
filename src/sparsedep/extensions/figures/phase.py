"""Power over the (β, γ) plane: a panel for each regime and test."""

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
BOUNDARY: canvas.Line = {"color": "#d95f02", "linewidth": 1.5}
RANK_LIMIT: canvas.Line = {"color": "#d95f02", "linewidth": 1.2, "linestyle": "dotted"}


def draw(results: Results) -> Figure:
    """Shade each cell of the grid by its power, and draw the paper's boundary over it."""
    if results.varying:
        raise ValueError(f"a phase diagram needs one value of {', '.join(results.varying)}")
    results = series.apart(results, [])
    regimes = [cells for _, cells in results.power.groupby(~results.power.beta.map(is_dense))]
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
            beta = cells.beta.iloc[0]
            _plane(axes, cells[cells.test == test], shades)
            text = f"{results.label(test)}, {labels.regime(beta)}"
            canvas.title(axes, block * len(tests) + index, text)
            canvas.ylabel(axes, "γ")
    label = f"Power at n = {labels.size(results.power.n.iloc[0])}"
    figure.colorbar(shades, ax=figure.axes, shrink=0.4, label=label)
    lines = [(BOUNDARY, "Detection boundary"), (RANK_LIMIT, "β = 3/4: very sparse beyond")]
    canvas.legend(figure, {}, *lines)
    return figure


def _plane(axes: Axes, cells: pd.DataFrame, shades: ScalarMappable) -> None:
    power = cells.pivot(index="gamma", columns="beta", values="power")
    axes.pcolormesh(power.columns, power.index, power, cmap=shades.cmap, vmin=0, vmax=1)
    limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    beta = np.linspace(0.001, 0.5, 2) if is_dense(power.columns[0]) else np.array([0.5001, 0.999])
    axes.plot(beta, [detection_boundary(each) for each in beta], **BOUNDARY)
    axes.axvline(0.75, **RANK_LIMIT)
    axes.set(xlabel="β", **limits)
