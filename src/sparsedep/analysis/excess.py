"""The excess of small rank differences over what independence gives, and its null band."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.api.choices import SIGNS
from sparsedep.kernels.distance_null import within
from sparsedep.kernels.shuffling import permutation

LEVEL = 0.95


class Excess(NamedTuple):
    """The observed curves at each rank difference, and the band that chance keeps them in."""

    distances: NDArray[np.int64]
    curves: dict[int, NDArray[np.float64]]  # by sign: 1 is the diagonal, -1 the antidiagonal
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    shuffles: int


def excess(ranks: NDArray[np.int32], alternative: str, seed: int, shuffles: int) -> Excess:
    """Standardise the number of rows with |R - S| <= t, for t from 0 to n/2.

    `ranks` lists the ranks R of x in order of y. The band is simultaneous: under independence
    all the curves stay wholly inside it with probability at least `LEVEL`.
    """
    n, signs = len(ranks), SIGNS[alternative]
    distances = np.unique(np.geomspace(1, n // 2 + 1, 200).round().astype(np.int64)) - 1
    share = within(distances.astype(float), n)
    mean, spread = n * share, np.sqrt(n * share * (1 - share))
    places = np.arange(n, dtype=np.int32)

    def curve(order: NDArray[np.int32], sign: int) -> NDArray[np.float64]:
        counts = np.bincount(np.abs(order - places[::sign]), minlength=n).cumsum()
        return (counts[distances] - mean) / spread

    # A stream of its own, apart from the one that broke the ties.
    rng = np.random.default_rng([seed, n])
    shuffled = (permutation(n, rng) for _ in range(shuffles))
    peaks = sorted(max(np.abs(curve(order, s)).max() for s in signs) for order in shuffled)
    limit = peaks[min(shuffles, int(np.ceil(LEVEL * (shuffles + 1)))) - 1]
    return Excess(
        distances,
        {sign: curve(ranks, sign) for sign in signs},
        np.maximum(-limit, -mean / spread),  # a count cannot fall below 0
        np.minimum(limit, (n - mean) / spread),
        shuffles,
    )
