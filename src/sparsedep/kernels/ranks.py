"""The ranks of a sample.

Rank tests ignore the order of the rows, so the rows are listed by increasing y. The rank S of y
is then 0, 1, …, n − 1, and one permutation R, the ranks of x, says everything.
"""

import hashlib
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sparsedep.kernels.jit import kernel, summing_kernel
from sparsedep.kernels.shuffling import permutation
from sparsedep.kernels.sorting import argsort
from sparsedep.sample import BaseSample, Floats, Sample, read_only
from sparsedep.streams import stream


def ranks(sample: Sample) -> np.ndarray:
    """Return R, with any ties broken at random, so that it is uniform under independence."""
    return read_only(sample.once(_tie_broken))


def orders(x: Floats, y: Floats) -> np.ndarray:
    """Return the row numbers by increasing y, and R, as the two rows of one array.

    A `BaseSample` that is given them need not sort its columns. If x has ties, R is −1 throughout.
    """
    r, x_tied = _rank_by_row(x)
    by_y = argsort(y)[0]
    return np.array([by_y, np.full_like(r, -1) if x_tied else r[by_y]])


def has_ties(sample: Sample) -> bool:
    """Tell whether any value occurs twice in x, or twice in y."""
    return sample.once(_ranked)[1]


def null_sample(n: int, rng: np.random.Generator) -> Sample:
    """Draw a sample under the null as a rank test sees it, which is already ranked."""
    r = permutation(n, rng)
    sample = Sample(r, _identity(n))
    sample.memo[_ranked] = r, False
    return sample


def mid_ranks(values: Floats) -> Floats:
    """Rank the values from 0, and give tied values the average of their ranks."""
    return _mid_ranks(read_only(values), argsort(values)[0], np.empty(values.size))


def notes(sample: Sample) -> list[str]:
    """Return what the user of a rank test should be told about ties in this sample."""
    if not has_ties(sample):
        return []
    return ["Ties were broken at random, separately in x and y; another seed breaks them anew."]


@summing_kernel
def sum_of_squared_differences(r: np.ndarray) -> float:
    """Return Σ(R − S)². It is summed in floats, because it passes 2^63 at n = 3 million."""
    total = 0.0
    for s in range(r.size):
        total += float(np.int32(r[s] - s)) ** 2
    return total


@lru_cache(maxsize=1)
def _identity(n: int) -> np.ndarray:
    return np.arange(n, dtype=np.int32)


def _ranked(sample: Sample) -> tuple[np.ndarray, bool]:
    """Return R, and whether there are ties. If there are, `_tie_broken` must redo R."""
    if sample.mirror is not None:
        r, tied = sample.mirror.once(_ranked)
        return r[::-1].copy(), tied
    if sample.base is not None:
        return merged(sample, sample.base.once(split))
    r, x_tied = _rank_by_row(sample.x)
    order, y_tied = argsort(sample.y)
    return take(r, read_only(order), np.empty_like(r)), x_tied or y_tied


def _rank_by_row(values: Floats) -> tuple[np.ndarray, bool]:
    order, tied = argsort(values)
    return _inverse(order, np.empty_like(order)), tied


def _tie_broken(sample: Sample) -> np.ndarray:
    r, tied = sample.once(_ranked)
    if not tied:
        return r
    if sample.mirror is not None:
        return ranks(sample.mirror)[::-1]
    # Sorting the rows first makes the result the same in any row order.
    x, y = mid_ranks(sample.x), mid_ranks(sample.y)
    rows = argsort(y)[0]
    rows = rows[argsort(x[rows])[0]]
    x, y = x[rows], y[rows]
    # Keyed by the data too, or one seed would push every heavily tied sample the same way.
    digest = hashlib.sha256(x.data)
    digest.update(y.data)
    rng = stream(sample.tie_seed, "ties", digest.hexdigest())
    by_x, by_y = (_order_with_random_ties(column, rng) for column in (x, y))
    return _inverse(by_x, np.empty_like(by_x))[by_y]


def _order_with_random_ties(values: Floats, rng: np.random.Generator) -> np.ndarray:
    shuffled = permutation(values.size, rng)
    return shuffled[argsort(values[shuffled])[0]]


def merged(sample: Sample, parts: "Split") -> tuple[np.ndarray, bool]:
    """Rank a sample by merging its few rows that moved into the others, which are already sorted.

    `parts` is the `split` of the sample's base. Returns R, and whether there are ties.
    """
    order, moved_tied = argsort(sample.moved.y)
    moved_y, moved_r = sample.moved.y.take(order), parts.moving_r.take(order)
    r = np.empty(sample.n, parts.still_r.dtype)
    met = _merge(parts.still_y, parts.still_r, moved_y, moved_r, r)
    return r, parts.tied or moved_tied or met


class Split(NamedTuple):
    """A base's rows, divided into those that stay as they are and those whose y will move."""

    still_y: Floats  # increasing
    still_r: np.ndarray  # the R of the same rows
    moving_r: np.ndarray  # in the order of `base.moving`
    tied: bool  # whether x has ties, or y among the rows that stay


def split(base: BaseSample) -> Split:
    """Sort the rows that stay, once for all the samples that are made from this base."""
    by_y, r = read_only(orders(base.x, base.y) if base.orders is None else base.orders)
    by_row, still = base.y.copy(), base.n - base.moving.size
    by_row[base.moving] = np.nan
    still_y, still_r = np.empty(still), np.empty(still, np.int32)
    _set_apart(by_row, by_y, r, still_y, still_r)
    tied = r[0] < 0 or not np.all(still_y[:-1] < still_y[1:])
    return Split(still_y, still_r, by_row[base.moving].astype(np.int32), bool(tied))


@kernel
def _set_apart(
    by_row: Floats, by_y: np.ndarray, r: np.ndarray, still_y: Floats, still_r: np.ndarray
) -> None:
    """Fill `still_y` and `still_r` with the rows that stay, by increasing y.

    `by_row` holds each row's y, or NaN if the row moves. Each NaN is replaced by that row's R.
    """
    kept = 0
    for s in range(r.size):
        row = np.uint32(by_y[s])
        if np.isnan(by_row[row]):
            by_row[row] = r[s]
        else:
            still_y[np.uint64(kept)], still_r[np.uint64(kept)] = by_row[row], r[s]
            kept += 1


@kernel
def _merge(
    still_y: Floats, still_r: np.ndarray, moved_y: Floats, moved_r: np.ndarray, out: np.ndarray
) -> bool:
    """Fill `out` with the R of two sorted lists by increasing y, and tell if they share a y."""
    done, tied, n = 0, False, still_y.size
    for k in range(moved_y.size):
        y, stop = moved_y[k], done
        for step in (512, 32):
            while stop + step <= n and still_y[np.uint64(stop + step - 1)] < y:
                stop += step
        below = 0  # counted and not searched for, as a branch would be mispredicted
        for i in range(stop, min(stop + 32, n)):
            below += still_y[np.uint64(i)] < y
        stop += below
        for i in range(done, min(max(stop, done + 32), n)):  # any surplus is overwritten
            out[np.uint64(i + k)] = still_r[np.uint64(i)]
        tied |= stop < n and still_y[stop] == y
        out[stop + k], done = moved_r[k], stop
    for i in range(done, n):
        out[np.uint64(i + moved_y.size)] = still_r[np.uint64(i)]
    return tied


@kernel
def take(values: np.ndarray, places: np.ndarray, out: np.ndarray) -> np.ndarray:
    """Fill `out` with values[places] and return it, without NumPy's checks of the indices."""
    for i in range(places.size):
        out[i] = values[np.uint32(places[i])]
    return out


@kernel
def _inverse(order: np.ndarray, out: np.ndarray) -> np.ndarray:
    for i in range(order.size):
        out[np.uint32(order[i])] = i
    return out


@kernel
def _mid_ranks(values: Floats, order: np.ndarray, out: Floats) -> Floats:
    start = 0
    for stop in range(1, order.size + 1):
        if stop == order.size or values[order[stop]] != values[order[start]]:
            for i in range(start, stop):
                out[order[i]] = (start + stop - 1) / 2
            start = stop
    return out
