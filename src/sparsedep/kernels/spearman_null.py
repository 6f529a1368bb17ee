"""The exact null law of Spearman's correlation, in the two cases where it is cheap."""

from collections import defaultdict
from functools import cache, partial

import numpy as np

from sparsedep.sample import Floats


def untied_pvalue(r: float, n: int) -> float:
    """Give the share of the n! orders whose correlation is at least r. The time grows as 2^n."""
    largest = sum(i * i for i in range(n))  # Σ i R_i, which falls by (n³ − n)/12 as r falls by 1
    counts = _orders_by_sum(n)
    return float(counts[round(largest - (1 - r) * (n**3 - n) / 12) :].sum() / counts.sum())


def binary_pvalue(x: Floats, y: Floats) -> float:
    """Give Fisher's exact p-value for two columns of two values each.

    Their correlation rises with the number of rows that are high in both, which is hypergeometric.
    """
    from scipy.stats import hypergeom  # it is slow to import, and seldom needed

    high_x, high_y = x == x.max(), y == y.max()
    return float(hypergeom.sf(np.sum(high_x & high_y) - 1, x.size, high_x.sum(), high_y.sum()))


@cache
def _orders_by_sum(n: int) -> np.ndarray:
    """Count the permutations R of 0, …, n − 1 by the value of Σ i R_i.

    The rows i take their ranks in turn, with one array of counts for each set of ranks taken.
    """
    counts = {0: np.ones(1, np.int64)}  # a set is the bits of an integer
    for row in range(n):
        size = counts[next(iter(counts))].size
        empty = partial(np.zeros, size + row * (n - 1), np.int64)
        following: dict[int, np.ndarray] = defaultdict(empty)
        for taken, before in counts.items():
            for rank in range(n):
                if not taken & (1 << rank):
                    following[taken | (1 << rank)][row * rank : row * rank + size] += before
        counts = following
    return counts[2**n - 1]
