"""Counts of the rows by their two ranks, in bins that double in width from each end inwards.

Under independence this is a table of counts with fixed margins, which is drawn exactly without
permuting: each cell is hypergeometric given those before it.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.random import Generator
from scipy.special import gammaln

from sparsedep.kernels.jit import kernel
from sparsedep.kernels.ranks import ranks
from sparsedep.sample import Floats, Sample

BATCH = 100  # tables in memory at once
FEW = 24  # up to here, drawing from an urn one by one beats inverting the law
LOG_FACTORIALS = gammaln(np.arange(2048) + 1)


@lru_cache(maxsize=2)
def edges(n: int) -> np.ndarray:
    """Return the bins' edges at one end, roughly 0, 1, 2, 4, …, n/4. The middle half is one bin."""
    depth = n // 4
    return np.append(0, np.unique(np.geomspace(1, depth, depth.bit_length() + 1).round())).astype(
        int
    )


def table(sample: Sample) -> np.ndarray:
    """Count the sample's rows, with a row for each bin of y and a column for each bin of x."""
    return _count(ranks(sample), _widths(sample.n))


def null_tables(n: int, size: int, rng: Generator, crossed: bool = True) -> np.ndarray:
    """Draw `size` tables under independence.

    Unless `crossed`, a row that is high in one column and low in the other is counted in the middle
    bin of x. That is quicker, and leaves the `corners` as they are.
    """
    return _tables(_widths(n), size, crossed, rng)


def score_null_tables(
    score: Callable[[np.ndarray], Floats], n: int, size: int, rng: Generator, two_sided: bool
) -> Floats:
    """Draw `size` null values of a score that reads only the `corners` of each table."""
    out = np.empty(size)
    for start in range(0, size, BATCH):
        tables = null_tables(n, min(BATCH, size - start), rng, crossed=two_sided)
        sides = [tables, tables[:, ::-1]] if two_sided else [tables]
        out[start : start + BATCH] = np.max([score(side) for side in sides], axis=0)
    return out


def corners(tables: np.ndarray, tail: str) -> np.ndarray:
    """Cut out the high corner, the low corner or both, each turned to start at its tip."""
    bins = tables.shape[-1] // 2
    high, low = tables[..., :bins:-1, :bins:-1], tables[..., :bins, :bins]
    return np.array({"high": [high], "low": [low], "both": [high, low]}[tail], np.float64)


def first_overlaps(counts: Floats, n: int, rng: Generator) -> Floats:
    """Draw, for each table's `corners`, the least k at which the top k of x and of y share a row.

    A table does not fix k, so its rows are given independent uniform places within their bins.
    """
    bins, both = edges(n), np.diagonal(counts, axis1=-2, axis2=-1)
    one = np.tril(counts, -1).sum(axis=-1) + np.triu(counts, 1).sum(axis=-2)  # rank in this bin
    with np.errstate(divide="ignore"):
        least = [-np.expm1(-rng.exponential(size=c.shape) / c) for c in (one, both)]
    k = bins[:-1] + np.ceil(np.minimum(least[0], np.sqrt(least[1])) * np.diff(bins))
    return np.where(one + both > 0, k, bins[-1] + 1).min(axis=(0, -1))


@kernel
def weighted_sums(counts: Floats, terms: Floats) -> Floats:
    """Sum count × term over a corner's cells, for each end, table and set of terms."""
    by_cell = terms.reshape(len(terms), -1).T.copy()
    out = np.zeros((*counts.shape[:2], len(terms)))
    for end, draw in np.ndindex(counts.shape[:2]):
        totals = out[end, draw]
        for cell, count in enumerate(counts[end, draw].ravel()):
            if count:  # most cells near the tip are empty
                for k in range(totals.size):
                    totals[k] += count * by_cell[cell, k]
    return out


@lru_cache(maxsize=2)
def _widths(n: int) -> np.ndarray:
    return np.diff(np.append(edges(n), n - edges(n)[::-1]))


@kernel
def _count(r: np.ndarray, widths: np.ndarray) -> np.ndarray:
    ends, middle = np.cumsum(widths), widths.size // 2
    bins = np.empty(r.size, np.uint8)
    for j in range(widths.size):
        bins[ends[j] - widths[j] : ends[j]] = j
    out = np.zeros((widths.size, widths.size), np.int64)
    for i in range(widths.size):
        if i != middle:
            for rank in r[ends[i] - widths[i] : ends[i]]:
                out[i, bins[np.uint32(rank)]] += 1
    out[middle] = widths - out.sum(axis=0)
    return out


@kernel
def _tables(widths: np.ndarray, size: int, crossed: bool, rng: Generator) -> np.ndarray:
    out, m = np.empty((size, widths.size, widths.size), np.int64), widths.size // 2
    parts = np.array([widths[:m].sum(), widths[m], widths[:m].sum()])
    for counts in out:
        low, counts[m], high = _deal(parts, widths, rng)
        if not crossed:
            low[m], high[m] = low[m:].sum(), high[: m + 1].sum()
            low[m + 1 :], high[:m] = 0, 0
        counts[:m], counts[m + 1 :] = _deal(widths[:m], low, rng), _deal(widths[m + 1 :], high, rng)
    return out


@kernel
def _deal(rows: np.ndarray, columns: np.ndarray, rng: Generator) -> np.ndarray:
    """Draw a table with these margins, in which each row takes its share of what is still free."""
    counts, free = np.zeros((rows.size, columns.size), np.int64), columns.copy()
    order, widest_first = np.argsort(-rows), np.argsort(-columns)
    for i in order[1:]:
        wanted, others = rows[i], free.sum()
        for j in widest_first:
            others -= free[j]
            counts[i, j] = _hypergeometric(free[j], others, wanted, rng)
            free[j] -= counts[i, j]
            wanted -= counts[i, j]
            if wanted == 0:
                break
    counts[order[0]] = free
    return counts


@kernel
def _hypergeometric(good: int, bad: int, draws: int, rng: Generator) -> int:
    """Draw a hypergeometric count, which Numba cannot, by inverting its law from the mode out."""
    if good < draws:  # the law is symmetric in the two
        good, bad, draws = draws, good + bad - draws, good
    if draws <= FEW:
        taken = 0
        for done in range(draws):
            taken += rng.random() * (good + bad - done) < good - taken
        return taken
    low = high = (draws + 1) * (good + 1) // (good + bad + 2)
    ways = _log_choose(good, low) + _log_choose(bad, draws - low)
    below = above = math.exp(ways - _log_choose(good + bad, draws))
    mode, u = low, rng.random() - above
    while u > 0 and below + above > 1e-20:
        above *= (good - high) * (draws - high) / ((high + 1) * (bad - draws + high + 1))
        below *= low * (bad - draws + low) / ((good - low + 1) * (draws - low + 1))
        low, high, u = low - 1, high + 1, u - above - below
        if u <= 0:
            return low if u + below > 0 else high
    return mode  # which also takes whatever rounding leaves over


@kernel
def _log_choose(n: int, k: int) -> float:
    """Do as `binomials.log_choose` does, inside a kernel, where SciPy cannot be called."""
    return _log_factorial(n) - _log_factorial(k) - _log_factorial(n - k)


@kernel
def _log_factorial(k: int) -> float:
    """Beyond the table, Stirling's series is exact to rounding, and quicker than lgamma."""
    if k < LOG_FACTORIALS.size:
        return float(LOG_FACTORIALS[k])
    return (k + 0.5) * math.log(k) - k + 0.5 * math.log(2 * math.pi) + 1 / (12 * k)
