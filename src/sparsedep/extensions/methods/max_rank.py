"""The max test of Zhao, Cai and Li: the least k at which x's top k rows and y's top k share a row.

For both tails it is the lesser of that k and the same from the bottom. Small k are significant.
"""

import math

import numpy as np

from sparsedep.extensions.kernels.binomials import log_choose
from sparsedep.kernels.jit import kernel
from sparsedep.kernels.ranks import notes, ranks
from sparsedep.sample import Sample

__all__ = ["notes", "statistic"]

STYLE = {"label": "Max rank", "color": "#8c510a", "marker": "v", "linestyle": "dashed"}
MARGINS = "any"


def statistic(sample: Sample, tail: str) -> float:
    high, low = _first_overlaps(ranks(sample))
    return float({"high": high, "low": low, "both": min(high, low)}[tail])


def pvalue(statistic: float, n: int, tail: str) -> float:
    """Return the exact p-value.

    At one end, it is the chance that k draws from the n ranks meet any of k given ones.
    """
    k = round(statistic)
    if 2 * k > n:
        return 1.0
    top = -math.expm1(np.log1p(-k / (n - np.arange(k))).sum())
    if tail != "both":
        return top
    # Given no overlap at the top, y's top k have left m of x's bottom k free, and m is
    # hypergeometric. Then y's bottom k are k draws from n − k ranks, which must meet those m.
    m = np.arange(1, min(k, n - 2 * k) + 1)
    chances = np.exp(log_choose(k, m) + log_choose(n - 2 * k, m) - log_choose(n - k, k))
    bottom = 1 - np.cumprod(1 - k / (n - k + 1 - m))
    return min(1.0, top + (1 - top) * float(np.sum(chances * bottom)))


@kernel
def _first_overlaps(r: np.ndarray) -> tuple[int, int]:
    """Return the least k at the top, n − max min(R, S), and at the bottom, 1 + min max(R, S).

    Rows deeper than k from an end of y cannot lower that end's k, so the search stops there.
    Under independence, that is after about √n rows.
    """
    n = high = low = r.size
    depth = 1
    while depth < max(high, low):
        high = min(high, max(depth, n - r[n - depth]))
        low = min(low, max(depth, r[depth - 1] + 1))
        depth += 1
    return high, low
