"""Ranks that stay with their rows, so that a resampled sample need not be sorted again."""

import numpy as np

from sparsedep.kernels.ranks import _ranked, _tie_broken, ranks
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream


def row_ranks(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """Each row's rank in x, and the rows by increasing y, with ties broken as in `ranks`."""
    r = ranks(sample)
    places = np.lexsort((np.sort(sample.y), np.sort(sample.x)[r]))
    # Identical rows draw lots for their places: row order would link their neighbours.
    lots = stream(sample.tie_seed, "identical rows").random(sample.n)
    by_y, x_ranks = np.empty(sample.n, np.intp), np.empty_like(r)
    by_y[places] = np.lexsort((lots, sample.y, sample.x))
    x_ranks[by_y] = r
    return x_ranks, by_y


def with_ranks(x: Floats, y: Floats, r: np.ndarray, tied: bool) -> Sample:
    """The sample (x, y), told its `ranks`, and whether it may have ties."""
    sample = Sample(x, y)
    sample.memo.update({_ranked: (r, tied), _tie_broken: r})
    return sample
