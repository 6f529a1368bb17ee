"""The γ of half power against n, beside the boundary that it should tend to."""

import numpy as np
from matplotlib.figure import Figure

from sparsedep.boundaries import detection_boundary
from sparsedep.extensions.half_power import half_power
from sparsedep.render import canvas, labels
from sparsedep.study.summaries import Results


def draw(results: Results) -> Figure:
    """Draw a panel for each β, with a curve for each test."""
    betas, sizes = sorted(set(results.power.beta)), sorted(set(results.power.n))
    figure, axes = canvas.panels(len(betas), height=2.2)
    lines = canvas.lines(results.styles)
    for index, (beta, panel) in enumerate(zip(betas, axes, strict=True)):
        canvas.title(panel, index, f"{labels.regime(beta).capitalize()}: β = {beta:g}")
        panel.axhline(detection_boundary(beta), **canvas.BOUNDARY)
        grid = results.power.gamma[results.power.beta == beta]
        for position, (test, line) in enumerate(lines.items()):
            found = [half_power(results.rejected(test, n=n, beta=beta)) for n in sizes]
            gamma = np.array([each.value if np.isfinite(each.value) else np.nan for each in found])
            # An interval that leaves the grid is drawn to the grid's end.
            ends = np.clip([[each.lower, each.upper] for each in found], grid.min(), grid.max())
            x = np.log10(sizes) + 0.03 * (position - (len(lines) - 1) / 2)
            canvas.error_bars(panel, x, gamma, (ends[:, 0], ends[:, 1]), line)
        panel.set_xticks(np.log10(sizes), [labels.size(n) for n in sizes])
        panel.set(xlabel="n", ylabel="γ of half power" if index % 2 == 0 else "")
    canvas.legend(figure, results.styles, (canvas.BOUNDARY, "Detection boundary"))
    return figure
