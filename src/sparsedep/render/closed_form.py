"""The extremes test against its exact power, which also shows its turn sharpening as n grows."""

import math
from collections.abc import Iterator

import pandas as pd
from scipy.optimize import brentq

from sparsedep.methods import extremes
from sparsedep.render import labels
from sparsedep.render.blocks import Block, Heading, Table
from sparsedep.study.intervals import Estimate
from sparsedep.study.summaries import Results

BETA = 0.8  # the one β of the paper whose grid spans γ = 2β
SIZES = (10**3, 10**6, 10**12, 10**24, 10**48)
POWERS = (0.2, 0.5, 0.9)


def blocks(results: Results) -> Iterator[Block]:
    """Lay out the comparison, if the run has the one-sided test on the paper's mixture."""
    if (cells := exact_powers(results)).empty:
        return
    yield Heading(2, "The extremes test against its closed form")
    yield (
        f"The exact power lies within the simulated 95% interval in {covered(cells)} of the "
        f"{len(cells)} cells. The cells share their samples, so misses tend to come together."
    )
    if not (panel := cells[cells.beta == BETA]).empty:
        rows = [
            [f"{r.gamma:g}", f"{r.exact:.3f}", f"{Estimate(r.power, r.lower, r.upper):3}"]
            for r in panel.itertuples()
        ]
        yield Table(f"Its power at β = {BETA}.", ["γ", "Exact", "Simulated [95% interval]"], rows)
    yield turn_table(results.level)


def exact_powers(results: Results) -> pd.DataFrame:
    """Give the test's rows of power to which the formula applies, with its value as `exact`."""
    rows = results.power.reindex(columns=[*results.power.columns.union(["model"])])
    plain = (rows.alternative == "greater") & (rows.margins == "normal") & rows.contaminated
    rows = rows[(rows.test == "extremes") & plain & rows.both_signs.ne(True) & rows.model.isna()]
    exact = [extremes.power(r.n, r.epsilon, r.one_minus_rho, r.level) for r in rows.itertuples()]
    return rows.assign(exact=exact)


def covered(cells: pd.DataFrame) -> int:
    """Count the cells whose interval holds the exact power."""
    return int(cells.exact.between(cells.lower, cells.upper).sum())


def turn_table(level: float) -> Table:
    """Give the γ at which the exact power reaches each of the POWERS, for ever larger n."""

    def gamma(n: int, power: float) -> str:
        def excess(value: float) -> float:
            return extremes.power(n, math.pow(n, -BETA), math.pow(n, -value), level) - power

        return f"{brentq(excess, 0, 4):.2f}" if excess(0) < 0 < excess(4) else "—"

    return Table(
        f"The γ at which the extremes test has each power, by its closed form, at β = {BETA} and "
        f"level {level:g}. As n grows they close in on 2β = {2 * BETA:g}, but only as 1/log n.",
        ["n", *(f"Power {power:g}" for power in POWERS)],
        [[labels.size(n), *(gamma(n, power) for power in POWERS)] for n in SIZES],
    )
