"""The γ of half power at each n."""

import math
from collections.abc import Iterator

from sparsedep.boundaries import detection_boundary
from sparsedep.extensions.half_power import half_power
from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Estimate, Results


def build(results: Results) -> Iterator[Table]:
    """Give a table for each β, with a row for each test and a column for each n."""
    sizes = sorted(set(results.power.n))
    for beta in sorted(set(results.power.beta)):
        found = {
            test: [half_power(results.rejected(test, n=n, beta=beta)) for n in sizes]
            for test in results.styles
        }
        yield Table(
            f"The γ at which power passes 1/2 with β = {beta:g}, where the boundary is "
            f"{detection_boundary(beta):g}; ± is half the width of a 95% bootstrap interval.",
            ["Test", *(f"n = {labels.size(n)}" for n in sizes)],
            [[results.label(test), *map(_text, row)] for test, row in found.items()],
        )


def _text(gamma: Estimate) -> str:
    if not math.isfinite(gamma.value):
        return "off the grid"
    width = gamma.upper - gamma.lower
    return f"{gamma.value:.3f} " + (f"± {width / 2:.3f}" if math.isfinite(width) else "(edge)")
