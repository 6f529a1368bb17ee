"""The γ of half power, or another `x`, against n. The paper's model gets its boundary too."""

import warnings

import numpy as np
from matplotlib.figure import Figure

from sparsedep.boundaries import detection_boundary
from sparsedep.extensions.half_power import half_power, layout
from sparsedep.render import canvas, labels, series
from sparsedep.study.summaries import Results

KEEPS_APART = True
X = "gamma"  # unless the entry names another, or the model has none
SUITS = {"contaminated": (True,), "x": "numbers", "a parameter as x": "one"}


def draw(results: Results) -> Figure:
    """Draw a panel for each other setting, with a curve for each test."""
    results, name, groups = layout(results)
    figure, axes = canvas.panels(len(groups), 2.2, results.entry.look.get("columns"))
    lines, bounded = canvas.lines(results.styles), series.has_boundary(results.power, name)
    for index, ((values, cells), panel) in enumerate(zip(groups, axes, strict=True)):
        text, grid = labels.setting(values), cells[name]
        if bounded:
            text = f"{labels.regime(cells.beta.iloc[0]).capitalize()}: {text}"
            panel.axhline(detection_boundary(cells.beta.iloc[0]), **canvas.BOUNDARY)
        if text:
            canvas.title(panel, index, text)
        for position, (test, line) in enumerate(lines.items()):
            if not (sizes := sorted(set(cells.n[cells.test == test]))):
                continue
            curves = (results.decisions(test, None, n=n, **values) for n in sizes)
            found = [half_power(results, curve, name) for curve in curves]
            if not all(np.isfinite(each.value) for each in found):
                warnings.warn(
                    "a figure of half power leaves out the points off the grid", stacklevel=1
                )
            gamma = np.array([each.value if np.isfinite(each.value) else np.nan for each in found])
            # An interval that leaves the grid is drawn to the grid's end.
            ends = np.clip([[each.lower, each.upper] for each in found], grid.min(), grid.max())
            x = np.array(sizes) * 10 ** (0.03 * (position - (len(lines) - 1) / 2))
            canvas.error_bars(panel, x, gamma, (ends[:, 0], ends[:, 1]), line)
        sizes = sorted(set(cells.n))
        panel.set(xlabel="n", xscale="log", xlim=(sizes[0] / 1.6, sizes[-1] * 1.6))
        panel.minorticks_off()
        panel.set_xticks(sizes, [labels.size(n) for n in sizes])
        canvas.ylabel(panel, f"{labels.GREEK.get(name, name)} of half power")
    canvas.legend(
        figure, series.marked(results), *[(canvas.BOUNDARY, "Detection boundary")] * bounded
    )
    return figure
