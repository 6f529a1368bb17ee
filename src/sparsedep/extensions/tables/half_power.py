"""The γ of half power at each n."""

import math
from collections.abc import Iterator

from sparsedep.boundaries import detection_boundary
from sparsedep.extensions.half_power import half_power
from sparsedep.render import labels, series
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results

KEEPS_APART = True


def build(results: Results) -> Iterator[Table]:
    """Give a table for each β, with a row for each test and a column for each n."""
    results = series.apart(results, ["beta"])
    for values, cells in series.groups(results, results.power.dropna(subset="beta"), ["beta"]):
        beta, sizes = values["beta"], sorted(set(cells.n))
        yield Table(
            f"The γ at which power passes 1/2 with β = {beta:g}, where the boundary is "
            f"{detection_boundary(beta):g}; ± is half the width of a 95% interval.",
            ["Test", *(f"n = {labels.size(n)}" for n in sizes)],
            [
                [results.label(test, cells), *(_text(results, test, n, beta) for n in sizes)]
                for test in results.styles
            ],
            title=labels.setting(values),
            turnable=True,
        )


def _text(results: Results, test: str, n: int, beta: float) -> str:
    if (panel := results.decisions(test, n=n, beta=beta)).empty:
        return "—"
    gamma, digits = half_power(results, panel), results.digits(3)
    if not math.isfinite(gamma.value):
        return "off the grid"
    width = gamma.upper - gamma.lower
    reach = f"± {width / 2:.{digits}f}" if math.isfinite(width) else "(edge)"
    return f"{gamma.value:.{digits}f} {reach}"
