"""The maximum over t of (Δ(t) − mean[t])/sd[t], where Δ(t) counts the rows with |R − S| ≤ t.

Counts in bins of t bound the ratio in each bin, so few bins need a closer look.
"""

import numpy as np

from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats

CACHED = 1 << 21  # up to here, one byte for every distance stays in the cache
_LAST: list[tuple[object, object, bool]] = [(None, None, False)]  # see _suit_the_search


def largest_excess(r: np.ndarray, mean: Floats, sd: Floats) -> float:
    """Return that maximum for the ranks `r` of x, which are listed by increasing y.

    `mean` and `sd` have an entry for each t from 0. The quick search needs `mean` to rise with t,
    and `sd` to be positive and to have no dip. Otherwise the ratio is computed at every t.
    """
    if not _suit_the_search(mean, sd):
        close = np.bincount(np.abs(r - np.arange(r.size)), minlength=mean.size).cumsum()
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(np.max((close[: mean.size] - mean) / sd))
    shift = max(6, r.size.bit_length() - 17)
    bins = (r.size >> shift) + 1
    if r.size <= CACHED:
        counts = np.zeros(bins << shift, np.uint8)
        totals = _count_in_bytes(r, counts, shift)
        if totals.sum() == r.size:  # or else a byte wrapped, as under strong dependence
            return _scan(counts, totals, _promising(totals, shift, mean, sd), shift, mean, sd)
    totals = _count_in_bins(r, bins, shift)
    promising = _promising(totals, shift, mean, sd)
    exact = _count_where(r, promising, shift, np.zeros(bins << shift, np.int32))
    return _scan(exact, totals, promising, shift, mean, sd)


def _suit_the_search(mean: Floats, sd: Floats) -> bool:
    """Check a pair of arrays once, as a test gives the same pair for every sample of one n."""
    last = _LAST[0]
    if last[0] is not mean or last[1] is not sd:
        peak = np.argmax(sd)
        steps = (np.diff(mean), np.diff(sd[: peak + 1]), -np.diff(sd[peak:]))
        usable = np.isfinite(mean + sd).all() and sd.min() > 0
        _LAST[0] = last = mean, sd, bool(usable and all(np.all(each >= 0) for each in steps))
    return last[2]


@kernel
def _count_in_bytes(r: np.ndarray, counts: np.ndarray, shift: int) -> np.ndarray:
    for s in range(r.size):
        counts[np.uint64(abs(r[s] - s))] += 1
    totals = np.empty(counts.size >> shift, np.int32)
    for k in range(totals.size):
        part, total = counts[k << shift : (k + 1) << shift], np.int32(0)
        for i in range(part.size):
            total = np.int32(total + part[i])
        totals[k] = total
    return totals


@kernel
def _count_in_bins(r: np.ndarray, bins: int, shift: int) -> np.ndarray:
    totals = np.zeros(bins, np.int32)
    for s in range(r.size):
        totals[np.uint64(abs(r[s] - s) >> shift)] += 1
    return totals


@kernel
def _count_where(r: np.ndarray, wanted: np.ndarray, shift: int, counts: np.ndarray) -> np.ndarray:
    for s in range(r.size):
        distance = abs(r[s] - s)
        if wanted[np.uint64(distance >> shift)]:
            counts[np.uint64(distance)] += 1
    return counts


@kernel
def _promising(totals: np.ndarray, shift: int, mean: Floats, sd: Floats) -> np.ndarray:
    """Mark the bins whose upper bound reaches a value that the ratio is known to take."""
    upper, reached, count = np.full(totals.size, -np.inf), -np.inf, 0
    for k in range(((mean.size - 1) >> shift) + 1):
        first, last = k << shift, ((k + 1) << shift) - 1
        count += totals[k]
        if last < mean.size:
            reached = max(reached, (count - mean[last]) / sd[last])
        upper[k] = max(0.0, count - mean[first]) / min(sd[first], sd[min(last, sd.size - 1)])
    return (upper >= reached) & (upper >= 0)


@kernel
def _scan(
    counts: np.ndarray, totals: np.ndarray, wanted: np.ndarray, shift: int, mean: Floats, sd: Floats
) -> float:
    """Find the maximum over the `wanted` bins, from the counts of each single distance in them."""
    best, before = -np.inf, 0
    for k in range(totals.size):
        if wanted[k]:
            count = before
            for t in range(k << shift, min((k + 1) << shift, mean.size)):
                count += counts[t]
                if count - mean[t] > best * sd[t]:
                    best = (count - mean[t]) / sd[t]
        before += totals[k]
    return best
