"""A radix argsort for float64, linear in n whatever the data."""

import numpy as np

from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats, read_only

SMALL = 24  # runs this short are left to insertion sort


def argsort(values: Floats) -> tuple[np.ndarray, bool]:
    """Return the stable order of `values`, as int32, and whether any two of them are equal."""
    n = values.size
    keys, order = np.empty((2, n), np.uint64), np.empty((2, n), np.int32)
    tied = _sort(read_only(values), keys[0], order[0], keys[1], order[1])
    return order[1], tied


@kernel
def _sort(
    values: Floats, keys: np.ndarray, rows: np.ndarray, out_keys: np.ndarray, out: np.ndarray
) -> bool:
    n, bits, sign = values.size, values.view(np.uint64), np.uint64(1 << 63)
    for i in range(n):  # whole numbers in the floats' order, with −0 equal to +0
        keys[i] = np.uint64(0) - bits[i] if bits[i] >= sign else bits[i] | sign
        rows[i] = i

    # Each pass spends at least 4 of a key's 64 bits, so no run is split more than 16 times.
    ends = np.empty(1 << 16, np.uint32)
    runs = [(0, n)]
    while n and runs:
        start, stop = runs.pop()
        size = stop - start
        if size < n:  # the front of the first arrays is free by now, and stays in the cache
            for i in range(size):
                keys[i], rows[i] = out_keys[start + i], out[start + i]
        buckets = _spread(keys[:size], rows[:size], out_keys[start:stop], out[start:stop], ends)
        previous = start
        for bucket in range(buckets):
            end = start + int(ends[bucket])
            if end - previous > SMALL:
                runs.append((previous, end))
            previous = end
    return _finish(out_keys, out)


@kernel
def _spread(
    keys: np.ndarray, rows: np.ndarray, out_keys: np.ndarray, out: np.ndarray, ends: np.ndarray
) -> int:
    """Sort into buckets by the leading bits in which the keys differ, and count the buckets."""
    low = high = keys[0]
    for i in range(keys.size):
        low, high = min(low, keys[i]), max(high, keys[i])
    shift, limit = np.uint64(0), np.uint64(min(2 * keys.size, ends.size))
    while (high - low) >> shift >= limit:
        shift += np.uint64(1)
    buckets = int(np.int64((high - low) >> shift)) + 1

    ends[:buckets] = 0
    for i in range(keys.size):
        ends[(keys[i] - low) >> shift] += 1
    total = 0
    for bucket in range(buckets):
        ends[bucket], total = total, total + ends[bucket]
    for i in range(keys.size):
        bucket_of = (keys[i] - low) >> shift
        place = ends[bucket_of]
        ends[bucket_of] = place + 1
        out_keys[place], out[place] = keys[i], rows[i]
    return buckets if shift else 0  # without a shift each bucket holds one value, and is done


@kernel
def _finish(keys: np.ndarray, rows: np.ndarray) -> bool:
    """Finish by insertion sort, as no key is over SMALL places out, and tell if two are equal."""
    for i in range(1, keys.size):
        key = keys[i]
        if key < keys[i - 1]:
            row, j = rows[i], i
            while j > 0 and key < keys[j - 1]:
                keys[j], rows[j] = keys[j - 1], rows[j - 1]
                j -= 1
            keys[j], rows[j] = key, row
    tied = False
    for i in range(1, keys.size):
        tied |= keys[i] == keys[i - 1]
    return tied
