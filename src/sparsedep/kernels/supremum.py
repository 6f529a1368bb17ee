"""The exact supremum over u of score(F̂(u), Ψ(u), n), without sorting all of |U|.

The thresholds u are the rows' own |U_i|. If the score rises with F̂ and falls with Ψ, a histogram
bounds it in each bin, and only the bins that could hold the maximum are sorted. Any other score is
computed at every row. The score is tried on a grid as fine as the bins, of which there are about
16√n, so a narrower dip would be missed.
"""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from sparsedep.kernels.jit import kernel
from sparsedep.kernels.moments import NO_CHANGE, Change, changed
from sparsedep.kernels.sorting import argsort
from sparsedep.sample import BaseSample, Floats, Sample

Score = Callable[[Floats, Floats, int], Floats]
Law = Callable[[Floats], Floats]
BELOW_ONE = 1 - 2.0**-53  # keeps 1 − Ψ from rounding to zero


def half_normal(distance: Floats) -> Floats:
    """Return Ψ(|U|), the null chance of a distance |x − y| = √2 |U| no larger than this."""
    from scipy.special import erf  # slow to import, and drawing a null law does not need it

    return erf(distance / 2)


def supremum(
    score: Score, sample: Sample, law: Law = half_normal, y_change: Change = NO_CHANGE
) -> float:
    """Return the largest score(F̂, Ψ, n) over all thresholds on the distance |x − y|.

    F̂ is the share of the rows within the threshold, and Ψ is the share that the null expects.
    `law` gives Ψ as a function of the threshold. `y_change` is applied to each y first.
    """
    scale, ends = bin_layout(sample.n, law, 16)
    if not is_monotone(score, sample.n, law):
        psi = law(np.sort(np.abs(sample.x - changed(sample.y, y_change))))
        return float(evaluate(score, np.arange(1.0, sample.n + 1), psi, sample.n).max())
    rows = sample.moved if sample.base else sample
    bins, counts = _binned(rows, y_change, scale, ends.shape[1])
    parts = [(rows, bins)]
    if sample.base:
        bins, still = sample.base.once(_still_binned, y_change, scale, counts.size)
        parts, counts = [*parts, (sample.base, bins)], counts + still
    wanted, ranks = promising_bins(score, counts, ends, sample.n)
    found = [_collect(part.x, part.y, y_change, k, wanted, ranks.size) for part, k in parts]
    return float(evaluate(score, ranks, law(in_order(np.concatenate(found))), sample.n).max())


@lru_cache(maxsize=4)
def bin_layout(n: int, law: Law, fineness: int) -> tuple[float, Floats]:
    """Lay out about `fineness` × √n bins, even in √|x − y| for equally tight bounds.

    Returns the factor that turns √|x − y| into a bin's number, and Ψ at the two ends of each bin.
    """
    count = min(int(fineness * math.sqrt(n)), 65_000)
    scale = count / math.sqrt(8)
    edges = np.append(law((np.arange(count) / scale) ** 2), 1.0)
    return scale, np.array([edges[:-1], edges[1:]])


@lru_cache(maxsize=32)
def is_monotone(score: Score, n: int, law: Law) -> bool:
    """Tell whether the score rises with F̂ and falls with Ψ, and Ψ rises with the threshold.

    Each of F̂ and Ψ goes through a grid that is as fine as the bins, and much finer near 0 and 1,
    at 30 values of the other. A NaN counts as a failure, so that it is not skipped.
    """
    edges, tiny = bin_layout(n, law, 16)[1][0], np.geomspace(1e-30, 1, 600)
    psi = np.unique(np.concatenate([[0], edges, tiny, 1 - tiny]))
    counts = np.unique(np.clip(np.round(n * psi), 1, n))
    few_psi, few_counts = (
        np.append(each[:: each.size // 15 + 1], [each[-1], *np.geomspace(1 / n, 1, 14) * each[-1]])
        for each in (psi, counts)
    )
    count_grid, psi_grid = np.meshgrid(counts, few_psi)
    along_count = evaluate(score, count_grid, psi_grid, n)
    psi_grid, count_grid = np.meshgrid(psi[::-1], few_counts.round())
    along_psi = evaluate(score, count_grid, psi_grid, n)
    return all(map(_never_falls, (edges, along_count, along_psi)))


def _never_falls(values: Floats) -> bool:
    before, after = values[..., :-1], values[..., 1:]
    doubtful = ~(after >= before)
    return np.allclose(after[doubtful], before[doubtful], rtol=1e-9, atol=1e-9)


def _binned(rows: Sample, change: Change, scale: float, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the bin of each row, and the count of each bin."""
    bins = np.empty(rows.n, np.uint16)
    return bins, _histogram(rows.x, rows.y, change, scale, bins, np.zeros(size, np.int32))


def _still_binned(
    base: BaseSample, change: Change, scale: float, size: int
) -> tuple[np.ndarray, np.ndarray]:
    bins, counts = _binned(base, change, scale, size)
    bins[base.moving] = size  # a spare bin, which is never wanted
    return bins, counts - _binned(base.moved, change, scale, size)[1]


def in_order(values: Floats) -> Floats:
    """Sort the values, by whichever method is quicker for their number."""
    return np.sort(values) if values.size < 1000 else values[argsort(values)[0]]


def evaluate(score: Score, count: np.ndarray, psi: Floats, n: int) -> Floats:
    """Return the score at thresholds that have `count` of the n rows within them, and these Ψ."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return score(count / n, np.minimum(psi, BELOW_ONE), n)


def promising_bins(
    score: Score, counts: np.ndarray, ends: Floats, n: int
) -> tuple[np.ndarray, Floats]:
    """Mark the bins that could hold the supremum, and list their points' ranks among all n."""
    return _select(counts, evaluate(score, _running(counts), ends, n))


@kernel
def _running(counts: np.ndarray) -> Floats:
    return np.cumsum(counts).astype(np.float64)


@kernel
def _select(counts: np.ndarray, bounds: Floats) -> tuple[np.ndarray, Floats]:
    """Keep the bins whose upper bound, in bounds[0], reaches the best lower bound in bounds[1]."""
    reached, wanted, points = -np.inf, np.zeros(counts.size + 1, np.bool_), 0
    for k in range(counts.size):
        if counts[k] and bounds[1, k] > reached:
            reached = bounds[1, k]
    for k in range(counts.size):
        wanted[k] = (counts[k] > 0) & (bounds[0, k] >= reached)
        points += counts[k] * wanted[k]
    ranks, below, done = np.empty(points), 0, 0
    for k in range(counts.size):
        for i in range(counts[k] * wanted[k]):
            ranks[done] = below + i + 1
            done += 1
        below += counts[k]
    return wanted, ranks


@kernel
def _histogram(
    x: Floats, y: Floats, change: Change, scale: float, bins: np.ndarray, counts: np.ndarray
) -> np.ndarray:
    last = float(counts.size - 1)
    for i in range(x.size):
        place = math.sqrt(abs(x[i] - changed(y[i], change))) * scale
        bins[i] = np.int32(place if place < last else last)
    for i in range(x.size):
        counts[bins[i]] += 1
    return counts


@kernel
def _collect(
    x: Floats, y: Floats, change: Change, bins: np.ndarray, wanted: np.ndarray, most: int
) -> Floats:
    """Return the distances in the wanted bins. Few blocks of rows have any, as a rule."""
    out, found, places = np.empty(most), 0, np.flatnonzero(wanted)
    if not most:  # no bin is wanted if the score is NaN
        return out
    first, span = np.uint16(places[0]), np.uint16(places[-1] - places[0])
    for start in range(0, bins.size, 64):
        block, near = bins[start : start + 64], False
        for i in range(block.size):
            near |= bool(np.uint16(block[i] - first) <= span)
        for i in range(block.size if near else 0):
            if wanted[block[i]]:
                out[found] = abs(x[start + i] - changed(y[start + i], change))
                found += 1
    return out[:found]
