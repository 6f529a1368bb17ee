"""The share of `hc_rank`'s shortfall from the best rank test that `chain_rank` recovers."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
import pandas as pd

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study.summaries import BOOTSTRAP, Estimate, Results

NEEDS = ("lrt_rank", "chain_rank", "hc_rank")


def build(results: Results) -> Iterator[Table]:
    """Make one table, with a row for each n and β."""
    rows = []
    for n in sorted(set(results.power.n)):
        rejected = {test: results.rejected(test, n=n) for test in results.styles}
        for beta in rejected["lrt_rank"]:
            powers = [f"{each[beta].mean():.{results.digits(3)}f}" for each in rejected.values()]
            cell = results.pvalues[(results.pvalues.n == n) & (results.pvalues.beta == beta)]
            pvalues = cell.pivot(index="replicate", columns="test", values="pvalue")
            found = share(pvalues, results.level, cell.calibration.iloc[0] != "permutation")
            shown = "—" if found is None else f"{found:{results.digits()}}"
            rows.append([labels.size(n), f"{beta:g}", f"{len(pvalues):,}", *powers, shown])
    best, ours, old = map(results.label, NEEDS)
    yield Table(
        f"Power at ρ = 1, and the share of {old}'s shortfall from {best} that {ours} recovers. "
        "The 95% bootstrap interval counts the noise of the replicates and of each test's critical "
        "value. That noise can lift an estimate above 1, which the true share cannot pass. A dash "
        "means that the shortfall is too small to divide.",
        ["n", "β", "Replicates", *map(results.label, results.styles), "Share recovered"],
        rows,
        keys=2,
    )


def share(pvalues: pd.DataFrame, level: float, shared_law: bool = True) -> Estimate | None:
    """Estimate the share recovered in one cell, or give None if the shortfall is unclear.

    `pvalues` has a row for each replicate and a column for each test. With a `shared_law`, all the
    p-values of a test come from one set of null draws, whose error is then resampled too.
    """
    rng, size = stream(0, "recovery"), len(pvalues)
    weights = rng.multinomial(size, np.full(size, 1 / size), BOOTSTRAP) / size
    found, resampled = [], []
    for test in NEEDS:
        column = pvalues[test].to_numpy()
        levels = _levels(column, level, rng) if shared_law else np.full(BOOTSTRAP, level)
        found.append(np.mean(column <= level))
        resampled.append(np.sum(weights * (column <= levels[:, None]), axis=1))
    best, ours, old = np.column_stack([found, resampled])  # the estimate, then its resamples
    shortfall = _estimate(best - old)
    if shortfall.lower <= shortfall.value / 3:  # within about three standard errors of zero
        return None
    return _estimate((ours - old) / np.maximum(best - old, 1 / size))


def _levels(pvalues: Floats, level: float, rng: np.random.Generator) -> Floats:
    """Resample the critical value, on the scale of these p-values.

    The critical value is the m-th largest of B null draws, for m = ⌊level × (1 + B)⌋. The chance
    that the null exceeds it has the law Beta(m, 1 + B − m), whatever the test. The p-values are
    fractions over 1 + B, which gives B.
    """
    steps = math.lcm(*(Fraction(p).limit_denominator(10**7).denominator for p in set(pvalues)))
    m = math.floor(level * steps + 1e-9)
    return rng.beta(m, steps - m, BOOTSTRAP) if m else np.full(BOOTSTRAP, level)


def _estimate(values: Floats) -> Estimate:
    lower, upper = np.quantile(values[1:], [0.025, 0.975], method="inverted_cdf")
    return Estimate(float(values[0]), float(lower), float(upper))
