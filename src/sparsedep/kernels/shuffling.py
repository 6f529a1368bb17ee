"""Exactly uniform random permutations, about ten times faster than NumPy's.

The bits come from LANES copies of NumPy's SFC64 generator, stepped side by side so that the
processor can use vector instructions.
"""

import numpy as np

from sparsedep.kernels.jit import kernel

LANES = 256
CACHED = 1 << 21  # beyond this, random access to the permutation misses the cache
PILES = 64


def permutation(n: int, rng: np.random.Generator) -> np.ndarray:
    """Draw a uniform permutation of 0, …, n − 1, as int32."""
    if isinstance(rng.bit_generator, np.random.SFC64):  # the same words, with less overhead
        state = rng.bit_generator.random_raw((4, LANES))
    else:  # some generators have only 32 bits in a raw word
        state = rng.integers(2**64, size=(4, LANES), dtype=np.uint64)
    out = np.empty(n, np.int32)
    if n <= CACHED:
        _shuffle(out, state, True)
    else:
        _shuffle_in_piles(out, state, np.empty((-(-n // (8 * LANES)), LANES), np.uint64))
    return out


@kernel
def _advance(state: np.ndarray, out: np.ndarray) -> None:
    """Take one step of SFC64 in each lane, and write its 64 random bits to `out`."""
    a, b, c, count = state[0], state[1], state[2], state[3]
    for i in range(LANES):
        out[i] = value = a[i] + b[i] + count[i]
        count[i] += np.uint64(1)
        a[i] = b[i] ^ (b[i] >> np.uint64(11))
        b[i] = c[i] + (c[i] << np.uint64(3))
        c[i] = ((c[i] << np.uint64(24)) | (c[i] >> np.uint64(40))) + value


@kernel
def _draw_below(first: int, state: np.ndarray, raw: np.ndarray, out: np.ndarray) -> None:
    """Make each out[k] uniform on 0, …, first + k − 1, by Lemire's multiply-and-reject method."""
    _advance(state, raw)
    words, doubtful = raw.view(np.uint32), False
    for k in range(2 * LANES):
        bound = np.uint32(first + k)
        product = np.uint64(words[k]) * np.uint64(bound)
        out[k] = product >> np.uint64(32)
        doubtful |= bool(np.uint32(product) < bound)
    if doubtful:
        for k in range(2 * LANES):
            size = np.uint64(first + k)
            product = np.uint64(words[k]) * size
            while np.uint32(product) < size and np.uint32(product) < np.uint64(1 << 32) % size:
                spare = np.empty(LANES, np.uint64)
                _advance(state, spare)
                product = (spare[0] >> np.uint64(32)) * size
                out[k] = product >> np.uint64(32)


@kernel
def _shuffle(items: np.ndarray, state: np.ndarray, fresh: bool) -> None:
    """Shuffle by Fisher and Yates's method. If `fresh`, take the items to be 0, 1, 2, … unread."""
    raw, places = np.empty(LANES, np.uint64), np.empty(2 * LANES, np.uint32)
    for start in range(0, items.size, 2 * LANES):
        _draw_below(start + 1, state, raw, places)
        for k in range(min(2 * LANES, items.size - start)):
            i, j = np.uint64(start + k), places[np.uint64(k)]
            item = np.int32(i) if fresh else items[i]
            items[i] = items[j]
            items[j] = item


@kernel
def _shuffle_in_piles(out: np.ndarray, state: np.ndarray, bits: np.ndarray) -> None:
    """Deal 0, 1, 2, … to random piles, then shuffle each pile (Rao and Sandelius)."""
    for row in range(bits.shape[0]):
        _advance(state, bits[row])
    labels = bits.ravel().view(np.uint8)
    sizes = np.zeros(PILES, np.uint32)
    for i in range(out.size):
        sizes[np.uint8(labels[i] % PILES)] += 1
    ends = (np.cumsum(sizes) - sizes).astype(np.uint32)
    for i in range(out.size):
        label = np.uint8(labels[i] % PILES)
        out[ends[label]] = i
        ends[label] += 1
    for pile in range(PILES):
        _shuffle(out[ends[pile] - sizes[pile] : ends[pile]], state, np.bool_(False))
