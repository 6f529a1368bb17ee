"""Power at ρ = 1 with a curve for each n: against β, and against ε n^(3/4). A row for each test."""

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sparsedep.plugins.catalog import Style
from sparsedep.render import canvas, labels
from sparsedep.render.figures.curves import LEVEL
from sparsedep.study.summaries import Results

NEEDS = ("lrt_rank",)
LIMIT = 0.75


def draw(results: Results) -> Figure:
    power, sizes = results.power, sorted(set(results.power.n))
    power = power.assign(scaled=power.n ** (LIMIT - power.beta))
    colours = sns.color_palette("mako_r", len(sizes)).as_hex()
    styles = {f"n = {labels.size(n)}": Style("", c) for n, c in zip(sizes, colours, strict=True)}
    lines = canvas.lines(styles)
    figure, axes = canvas.panels(2 * len(results.styles))
    for index, panel in enumerate(axes):
        test, x = list(results.styles)[index // 2], ("beta", "scaled")[index % 2]
        canvas.title(panel, index, results.label(test))
        panel.axhline(results.level, **LEVEL)
        for n, line in zip(sizes, lines.values(), strict=True):
            curve = power[(power.test == test) & (power.n == n)].sort_values(x)
            errors = np.abs([curve.power - curve.lower, curve.upper - curve.power])
            panel.errorbar(curve[x], curve.power, errors, elinewidth=0.6, **line)
        if x == "beta":
            panel.set(xlabel="β, where ε = n⁻ᵝ", ylabel="Power")
        else:
            panel.set_xscale("log", base=2)
            panel.xaxis.set(major_formatter="{x:g}", label_text="ε n³ᐟ⁴")
        panel.axvline(LIMIT if x == "beta" else 1, **canvas.BOUNDARY)
        panel.set_ylim(-0.03, 1.03)

    entries = [(Line2D([], [], **line), label) for label, line in lines.items()]
    entries.append((Line2D([], [], **LEVEL), f"Level {results.level:g}"))
    canvas.legend(figure, [*entries, (Line2D([], [], **canvas.BOUNDARY), "β = 3/4")])
    return figure
