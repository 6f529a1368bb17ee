"""Power against γ: a curve for each test, and a panel for each β and setting."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sparsedep.boundaries import detection_boundary
from sparsedep.render import canvas, wording
from sparsedep.study.summaries import Results

LEVEL: dict = {"color": "0.45", "linewidth": 0.8, "linestyle": "dotted"}


def draw(results: Results) -> Figure:
    factors = ["beta", *results.varying]
    groups = list(results.power.groupby(factors))
    if not groups:
        raise ValueError("power curves need an experiment with contaminated samples")
    figure, axes = canvas.panels(len(groups))
    lines = {
        test: canvas.line_style(style, index)
        for index, (test, style) in enumerate(results.styles.items())
    }
    for index, ((values, cells), panel) in enumerate(zip(groups, axes, strict=True)):
        text = wording.setting(dict(zip(factors, values, strict=True)))
        canvas.title(panel, index, f"{wording.regime(values[0]).capitalize()}: {text}")
        panel.axhline(results.level, **LEVEL)
        panel.axvline(detection_boundary(values[0]), **canvas.BOUNDARY)
        _curves(panel, cells, lines)
        panel.set(xlabel=wording.gamma_axis(values[0]), ylim=(-0.03, 1.03))
        panel.set_ylabel("Power" if index % 2 == 0 else "")

    entries = [(Line2D([], [], **line), results.label(test)) for test, line in lines.items()]
    entries.append((Line2D([], [], **LEVEL), f"Level {results.level:g}"))
    entries.append((Line2D([], [], **canvas.BOUNDARY), "Detection boundary"))
    canvas.legend(figure, entries)
    return figure


def _curves(axes: Axes, cells: pd.DataFrame, lines: dict[str, dict]) -> None:
    for index, (test, line) in enumerate(lines.items()):
        curve = cells[cells.test == test]
        # A slight sideways shift keeps coinciding error bars readable.
        shift = 0.005 * np.ptp(cells.gamma) * (index - (len(lines) - 1) / 2)
        errors = [curve.power - curve.lower, curve.upper - curve.power]
        axes.errorbar(curve.gamma + shift, curve.power, errors, elinewidth=0.6, **line)
