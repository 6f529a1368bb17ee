"""The share of `hc_rank`'s shortfall from the best rank test that `chain_rank` recovers."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.study.intervals import Estimate
from sparsedep.study.summaries import Results

NEEDS = ("lrt_rank", "chain_rank", "hc_rank")
SUITS = {"calibration": "one", "alternative": "one", "margins": "one", "contaminated": (True,)}


def build(results: Results) -> Iterator[Table]:
    """Make one table, with a row for each n and β."""
    rows = []
    for n in sorted(set(results.power.n)):
        rejected = {test: results.rejected(test, n=n) for test in results.styles}
        for beta in rejected["lrt_rank"]:
            powers = [
                labels.fixed(each[beta].mean(), results.digits(3)) for each in rejected.values()
            ]
            cell = pd.concat(results.decisions(test, n=n, beta=beta) for test in NEEDS)
            found, replicates = share(results, cell), cell.replicate.nunique()
            shown = "—" if found is None else f"{found:{results.digits()}}"
            rows.append([labels.size(n), f"{beta:g}", f"{replicates:,}", *powers, shown])
    best, ours, old = map(results.label, NEEDS)
    yield Table(
        f"Power at ρ = 1, and the share of {old}'s shortfall from {best} that {ours} recovers. "
        "The 95% interval counts the noise of the replicates and of each test's critical "
        "value. That noise can lift an estimate above 1, which the true share cannot pass. A dash "
        "means that the shortfall is too small to divide.",
        ["n", "β", "Replicates", *map(results.label, results.styles), "Share recovered"],
        rows,
        keys=2,
    )


def share(results: Results, cell: pd.DataFrame) -> Estimate | None:
    """Estimate the share recovered in one cell, or give None if the shortfall is unclear."""
    best, ours, old = map(sorted(NEEDS).index, NEEDS)
    least = 1 / cell.replicate.nunique()

    def gap(powers: Floats) -> Floats:
        return powers[..., best] - powers[..., old]

    def recovered(powers: Floats) -> Floats:
        return (powers[..., ours] - powers[..., old]) / np.maximum(gap(powers), least)

    shortfall = results.estimate(cell, gap, ["test"])
    if shortfall.lower <= shortfall.value / 3:  # within about three standard errors of zero
        return None
    return results.estimate(cell, recovered, ["test"])
