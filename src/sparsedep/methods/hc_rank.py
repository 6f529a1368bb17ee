"""The higher criticism rank test: max over 0 ≤ t ≤ n/2 of (Δ(t) − n u(t))/√(n u(t)(1 − u(t))).

Δ(t) counts the rows whose ranks R and S differ by at most t, and u(t) = P₀(|R − S| ≤ t).
"""

from functools import lru_cache

import numpy as np

from sparsedep.kernels.close_ranks import within
from sparsedep.kernels.distance_null import excess_bound, null_excesses
from sparsedep.kernels.rank_distances import largest_excess
from sparsedep.kernels.ranks import notes, null_sample, ranks
from sparsedep.sample import Floats, Sample

__all__ = ["notes", "null_sample", "statistic"]

STYLE = {"label": "HC rank", "color": "#7b3294", "marker": "P"}
MARGINS = "any"
RESAMPLES = 100_000
NUMERICAL_FROM = 1000  # scripts/extensions/checks/rank_laws.py shows the law's error below it
SHORTCUTS_FOR = (1.157978, 5.691486, 0.5795673, 3.343692, 1.736388, 0.974753)


@lru_cache(maxsize=1)
def mean_and_sd(n: int) -> tuple[Floats, Floats]:
    """Return n u(t) and √(n u(t)(1 − u(t))), for each t from 0 to n/2."""
    u = within(np.arange(n // 2 + 1, dtype=np.float64), n)
    return n * u, np.sqrt(n * u * (1 - u))


def statistic(sample: Sample) -> float:
    return largest_excess(ranks(sample), *mean_and_sd(sample.n))


def numerical_null(n: int, size: int, rng: np.random.Generator, two_sided: bool) -> Floats:
    """Draw `size` values of the statistic under the null, without drawing any sample.

    This does not call `statistic`. If you edit that, or `mean_and_sd`, SHORTCUTS_FOR shows it, and
    this and `tail_bound` go unused.
    """
    return null_excesses(n, size, rng, two_sided)


def tail_bound(statistic: float, n: int) -> float:
    """Bound the p-value from above, for statistics too large for any draws to reach."""
    return excess_bound(statistic, n) if statistic > 0 else 1.0
