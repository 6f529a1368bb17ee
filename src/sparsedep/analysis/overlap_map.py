"""The rank–rank hypergeometric overlap map, with each quadrant counted from its own corner."""

import numpy as np

from sparsedep.extensions.kernels.binomials import log_choose
from sparsedep.sample import Floats


def overlap_map(ranks: np.ndarray) -> tuple[np.ndarray, Floats]:
    """Return the bins' edges in rank from 0 to n, and −log₁₀ p for each bin of y (rows) and of x.

    A bin stands for all the ranks from it to the nearer end. `ranks` lists x's in order of y.
    """
    n = ranks.size
    cuts = np.unique(np.geomspace(1, n // 2, 60).round().astype(int))
    edges = np.unique(np.r_[0, cuts, n - cuts, n])  # an odd n leaves the median a bin of its own
    size, half = edges.size - 1, cuts.size
    bins = np.repeat(np.arange(size), np.diff(edges))
    counts = np.bincount(bins * size + bins[ranks], minlength=size**2).reshape(size, size)
    evidence = np.zeros((size, size))
    for up in (1, -1):
        for across in (1, -1):
            overlaps = counts[::up, ::across][:half, :half].cumsum(axis=0).cumsum(axis=1)
            evidence[::up, ::across][:half, :half] = _evidence(overlaps, cuts[:, None], cuts, n)
    return edges, evidence


def _evidence(c: np.ndarray, a: np.ndarray, b: np.ndarray, n: int) -> Floats:
    """Return −log₁₀ P(C ≥ c) for a hypergeometric C, or 0 where c is no more than expected.

    SciPy's `sf` underflows on real data, and its `logsf` sums every term.
    """
    excess = c > a * b / n
    log_first = log_choose(a, c) + log_choose(n - a, b - c) - log_choose(n, b)
    k, term, total = c.astype(float), excess.astype(float), np.ones(c.shape)
    while term.max() > 1e-9:
        term *= (a - k) * (b - k) / ((k + 1) * (n - a - b + k + 1))
        total, k = total + term, k + 1
    return np.where(excess, -(log_first + np.log(total)) / np.log(10), 0)
