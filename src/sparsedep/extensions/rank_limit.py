"""An upper bound on the power of every rank test. docs/rank-limit.md has the proof."""

import math
from numbers import Real

import numpy as np
from scipy.special import betainc, erf

from sparsedep.sample import Floats

LARGEST_N = 10**15  # float64 still counts rows exactly, and the sum has 30,000 terms
REACH = 6  # with more than REACH × n^(1/4) dependent rows, the second moment's bound overflows


def rank_power_bound(n: int, epsilon: float, level: float = 0.05) -> float:
    """Return a power that no rank test of this level exceeds on n rows of the paper's mixture.

    Each row is dependent with probability `epsilon`. The bound holds for every ρ, and for any
    other dependence that leaves the margins as they are in the independent rows. It is an upper
    bound only: the best rank test has less power, and a bound of 1 says nothing.

    >>> round(rank_power_bound(10**6, epsilon=1e-5), 2)
    0.14
    """
    whole = isinstance(n, Real) and 1 <= n <= LARGEST_N and n == int(n) and n is not True
    if not whole:
        raise ValueError(f"n must be a whole number from 1 to {LARGEST_N:,}, not {n!r}")
    if not (isinstance(epsilon, Real) and 0 <= epsilon <= 1):
        raise ValueError(f"epsilon must be in [0, 1], not {epsilon!r}")
    if not (isinstance(level, Real) and 0 < level < 1):
        raise ValueError(f"level must be in (0, 1), not {level!r}")
    n, epsilon, level = int(n), float(epsilon), float(level)

    k = np.arange(min((n - 1) // 2, int(REACH * n**0.25)) + 1, dtype=np.float64)
    given_k = level + math.sqrt(level * (1 - level)) * np.sqrt(second_moment_bound(n, k) - 1)
    # Every larger k is granted a power of 1, so cutting the sum short can only raise it.
    rises = np.diff(np.minimum(given_k, 1), append=1)
    # The mean over the binomial k, summed by parts: each rise counts with the chance of passing k.
    return min(level + float(np.sum(rises * betainc(k + 1, n - k, epsilon))), 1.0)


def second_moment_bound(n: int, k: Floats) -> Floats:
    """Bound the null mean of the ranks' squared likelihood ratio, when k rows are dependent.

    This is the theorem's B(n, k), for 2k < n. It is infinite where it would overflow.
    """
    x = k**2 * np.sqrt(math.pi / (2 * math.e * (n - k)))
    with np.errstate(over="ignore"):
        overlaps = math.sqrt(math.pi * math.e / 2) * x * np.exp(x**2) * (1 + erf(x))
        return np.exp(2 * k**2 / (n - 2 * k)) * (1 + overlaps)
