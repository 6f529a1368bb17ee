"""The share of `hc_rank`'s shortfall from the best rank test that `chain_rank` recovers."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results, bootstrap, mean

NEEDS = ("lrt_rank", "chain_rank", "hc_rank")


def build(results: Results) -> Iterator[Table]:
    rows = []
    for n in sorted(set(results.power.n)):
        rejected = {test: results.rejected(test, n=n) for test in results.styles}
        for beta in rejected["lrt_rank"]:
            cell = pd.DataFrame({test: each[beta] for test, each in rejected.items()})
            powers = [f"{power:.3f}" for power in cell.mean()]
            rows.append([labels.size(n), f"{beta:g}", f"{len(cell):,}", *powers, share(cell)])
    best, ours, old = map(results.label, NEEDS)
    yield Table(
        f"Power at ρ = 1, and the share of {old}'s shortfall from {best} that {ours} recovers, "
        "with a 95% bootstrap interval. The interval leaves out the noise of the critical values, "
        "which can lift a share above 1. A dash means that the shortfall is too small to divide.",
        ["n", "β", "Replicates", *map(results.label, results.styles), "Share recovered"],
        rows,
    )


def share(rejected: pd.DataFrame) -> str:
    """From one cell's decisions, with a column for each test."""
    gains = rejected[["chain_rank", "lrt_rank"]].sub(rejected.hc_rank, axis=0)
    shortfall = mean(gains[["lrt_rank"]])
    if shortfall.lower <= shortfall.value / 3:  # within about three standard errors of zero
        return "—"
    return f"{bootstrap(gains, lambda g: g[..., 0] / np.maximum(g[..., 1], 1 / len(gains)))}"
