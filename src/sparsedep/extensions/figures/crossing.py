"""Power at ρ = 1 with a curve for each n, beside the proved bound on every rank test's power."""

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from sparsedep.extensions.rank_limit import rank_power_bound
from sparsedep.plugins import catalog
from sparsedep.plugins.catalog import Style
from sparsedep.render import canvas, labels, series
from sparsedep.sample import Floats
from sparsedep.study.summaries import Results

NEEDS = ("lrt_rank",)
KEEPS_APART = True
SUITS = {
    "model": ("copies",),
    "calibration": "one",
    "alternative": "one",
    "margins": "one",
    "contaminated": (True,),
}
LIMIT = 0.75
BOUND: canvas.Line = {"color": "0.3", "linewidth": 0.8, "linestyle": "dashed"}


def draw(results: Results) -> Figure:
    """Draw a row for each test: its power against β on the left, and ε n^(3/4) on the right."""
    results = series.apart(results, [])
    power, sizes = results.power, sorted(set(results.power.n))
    colours = sns.color_palette("mako_r", len(sizes)).as_hex()
    names = [f"n = {labels.size(n)}" for n in sizes]
    styles = {name: Style(name, colour) for name, colour in zip(names, colours, strict=True)}
    lines = dict(zip(sizes, canvas.lines(styles).values(), strict=True))
    betas = np.linspace(power.beta.min(), power.beta.max(), 100)
    bounds = {n: [rank_power_bound(n, n**-beta, results.level) for beta in betas] for n in sizes}

    figure, axes = canvas.panels(2 * len(results.styles), columns=results.entry.look.get("columns"))
    for index, panel in enumerate(axes):
        test, scaled = list(results.styles)[index // 2], index % 2 == 1
        canvas.title(panel, index, results.label(test))
        canvas.power_axis(panel, results.level)
        for n, line in lines.items():
            curve = power[(power.test == test) & (power.n == n)].sort_values("beta")
            places = _places(curve.beta.to_numpy(), n, scaled)
            canvas.error_bars(panel, places, curve.power, (curve.lower, curve.upper), line)
            if _is_rank_test(test):
                panel.plot(_places(betas, n, scaled), bounds[n], **BOUND | {"color": line["color"]})
        if scaled:
            panel.set_xscale("log", base=2)
            panel.xaxis.set(major_formatter="{x:g}", label_text="ε n³ᐟ⁴")
        else:
            panel.set_xlabel("β, where ε = n⁻ᵝ")
        canvas.ylabel(panel, "Power")
        panel.axvline(1 if scaled else LIMIT, **canvas.BOUNDARY)

    canvas.legend(
        figure,
        styles,
        (BOUND, "Bound on rank tests"),
        (canvas.LEVEL, f"Level {results.level:g}"),
        (canvas.BOUNDARY, "β = 3/4"),
    )
    return figure


def _is_rank_test(curve: str) -> bool:
    """A saved run may hold a test whose file is not here, and which then gets no bound."""
    test = curve.partition(",")[0]
    return test in catalog.all_names() and catalog.traits(test).is_rank_test


def _places(beta: Floats, n: int, scaled: bool) -> Floats:
    return n ** (LIMIT - beta) if scaled else beta
