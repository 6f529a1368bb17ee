"""The D̂ of R's ssa, as a rival: the largest √n |C/n − uv|/√(uv − u²v²) over a, b < 1,000.

C counts the rows in both x's top a and y's top b, u = a/n and v = b/n. For both tails it is the
larger of the two ends' values.
"""

import numpy as np
from numpy.random import Generator

from sparsedep.kernels.ranks import notes, null_sample, ranks
from sparsedep.sample import Floats, Sample

__all__ = ["notes", "null_sample", "statistic"]

STYLE = {"label": "D-hat (ssa)", "color": "#7f7f7f", "marker": "X", "linestyle": "dotted"}
MARGINS = "any"
PUBLIC = False
NUMERICAL_FROM = 2000  # the law is exact once the two ends have no row in common
SHORTCUTS_FOR = (2.800065, 6.424418, 3.593304, 5.080818, 3.035543, 22.41408)
DEPTH = 999


def statistic(sample: Sample, tail: str) -> float:
    return _of_ends(ranks(sample), sample.n, tail)


def numerical_null(n: int, size: int, rng: Generator, two_sided: bool, tail: str) -> Floats:
    """Draw the statistic under the null. Only the rows at the ends of y need their ranks in x."""
    draws = (rng.choice(n, min(2 * DEPTH, n), replace=False) for _ in range(size))
    steps = (1, -1) if two_sided else (1,)
    return np.array([max(_of_ends(r[::step], n, tail) for step in steps) for r in draws])


def _of_ends(r: np.ndarray, n: int, tail: str) -> float:
    depth = min(DEPTH, n - 1)
    ends = {"low": r[:depth], "high": n - 1 - r[::-1][:depth]}
    return max(_largest(ends[end], n) for end in ends if tail in (end, "both"))


def _largest(r: np.ndarray, n: int) -> float:
    """Return D̂ at one end, given the ranks in x of the rows nearest to that end of y.

    For a given C the signed ratio falls as uv grows, so only the cuts next to a row of the corner
    need be tried.
    """
    s = np.flatnonzero(r < r.size)
    a, b = (np.union1d([1, r.size], np.maximum([t, t + 1], 1)) for t in (r[s], s))
    counts = np.zeros((a.size, b.size))
    counts[np.searchsorted(a, r[s] + 1), np.searchsorted(b, s + 1)] = 1
    uv = np.outer(a / n, b / n)
    return np.max(abs(counts.cumsum(axis=0).cumsum(axis=1) - n * uv) / np.sqrt(n * uv * (1 - uv)))
