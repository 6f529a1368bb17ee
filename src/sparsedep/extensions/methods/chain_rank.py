"""The chain test (not in the paper): `lrt_rank` at ε = 2 n^(−3/4), so it needs neither ε nor ρ.

That ε is about the least that ranks can detect; averaging over others adds no power. The test
suits a few rows in which y is an exact, or almost exact, copy of x, and both have the same margin.
"""

import math

import numpy as np

from sparsedep.extensions.kernels import chains
from sparsedep.kernels.ranks import notes, null_sample, ranks
from sparsedep.sample import Floats, Sample

__all__ = ["notes", "null_sample", "numerical_null", "statistic"]

STYLE = {"label": "Chain rank", "color": "#e08214", "marker": "D"}
MARGINS = "any"
MIN_N = 20
NUMERICAL_FROM = 100_000
SHORTCUTS_FOR = (-1.42682, 1.903018, -2.396669, 9.428653, -1.110359, 0.09334461)


def epsilon(n: int) -> float:
    """Return the share of dependent rows that the test is tuned to."""
    return 2 * n**-0.75  # the best of 1/2, 1, 2, …, 16 times, at n = 30,000 and 300,000


def statistic(sample: Sample) -> float:
    return chains.log_ratio(ranks(sample), epsilon(sample.n))


def numerical_null(n: int, size: int, rng: np.random.Generator, two_sided: bool) -> Floats:
    """Draw `size` values of the statistic under the null.

    As ε n^(3/4) is fixed, the upper tail barely moves with n, so one n serves for all larger ones.
    """
    n = min(n, NUMERICAL_FROM)
    return chains.null_log_ratios(n, epsilon(n), size, rng, two_sided)


def tail_bound(statistic: float, n: int) -> float:
    """Bound the p-value by Markov's inequality. L has null mean 1, and 1.1 allows for its error."""
    return 1.1 * math.exp(-max(statistic, 0))
