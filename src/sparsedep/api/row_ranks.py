"""Ranks that stay with their rows, so that a resampled sample need not be sorted again."""

import numpy as np

from sparsedep.kernels.ranks import _ranked, _tie_broken, ranks
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream


def row_ranks(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's rank in x, and the rows' numbers in order of increasing y.

    Ties are broken as in `ranks`, so that taking the first array at the second gives `ranks`.
    """
    r = ranks(sample)
    places = np.lexsort((np.sort(sample.y), np.sort(sample.x)[r]))
    # Identical rows draw lots for their places: row order would link their neighbours.
    lots = stream(sample.tie_seed, "identical rows").random(sample.n)
    by_y, x_ranks = np.empty(sample.n, np.intp), np.empty_like(r)
    by_y[places] = np.lexsort((lots, sample.y, sample.x))
    x_ranks[by_y] = r
    return x_ranks, by_y


def with_ranks(original: Sample, y: Floats, r: np.ndarray, tied: bool) -> Sample:
    """Make the sample with this y, and with its ranks known, so that no test sorts it again.

    `r` is what `ranks` would return, and `tied` says whether the sample may have ties.
    """
    sample = Sample(original.x, y, tie_seed=original.tie_seed)
    sample.memo.update({_ranked: (r, tied), _tie_broken: r})
    return sample
