"""The γ of half power against n, beside the boundary that it should tend to."""

import numpy as np
from matplotlib.figure import Figure

from sparsedep.boundaries import detection_boundary
from sparsedep.extensions.half_power import half_power
from sparsedep.render import canvas, labels, series
from sparsedep.study.summaries import Results

KEEPS_APART = True


def draw(results: Results) -> Figure:
    """Draw a panel for each β, with a curve for each test."""
    results = series.apart(results, ["beta"])
    groups = series.groups(results, results.power.dropna(subset="beta"), ["beta"])
    figure, axes = canvas.panels(len(groups), 2.2, results.entry.look.get("columns"))
    lines = canvas.lines(results.styles)
    for index, ((values, cells), panel) in enumerate(zip(groups, axes, strict=True)):
        beta, grid = values["beta"], cells.gamma
        canvas.title(panel, index, f"{labels.regime(beta).capitalize()}: β = {beta:g}")
        panel.axhline(detection_boundary(beta), **canvas.BOUNDARY)
        for position, (test, line) in enumerate(lines.items()):
            if not (sizes := sorted(set(cells.n[cells.test == test]))):
                continue
            found = [half_power(results, results.decisions(test, n=n, beta=beta)) for n in sizes]
            gamma = np.array([each.value if np.isfinite(each.value) else np.nan for each in found])
            # An interval that leaves the grid is drawn to the grid's end.
            ends = np.clip([[each.lower, each.upper] for each in found], grid.min(), grid.max())
            x = np.array(sizes) * 10 ** (0.03 * (position - (len(lines) - 1) / 2))
            canvas.error_bars(panel, x, gamma, (ends[:, 0], ends[:, 1]), line)
        sizes = sorted(set(cells.n))
        panel.set(xlabel="n", xscale="log", xlim=(sizes[0] / 1.6, sizes[-1] * 1.6))
        panel.minorticks_off()
        panel.set_xticks(sizes, [labels.size(n) for n in sizes])
        canvas.ylabel(panel, "γ of half power")
    canvas.legend(figure, series.marked(results), (canvas.BOUNDARY, "Detection boundary"))
    return figure
