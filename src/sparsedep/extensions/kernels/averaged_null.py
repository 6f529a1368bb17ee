"""The null law of an averaged likelihood ratio, from independent Poisson counts of its cells.

Fixing the number of pairs and the margins, as a permutation does, changes the law very little:
a likelihood ratio that keeps both margins has no projection on either.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from sparsedep.extensions.kernels.averaging import Prior, components
from sparsedep.extensions.kernels.cells import Grid
from sparsedep.extensions.kernels.repeated_draws import remembered
from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats

BATCH = 100  # draws whose sums stay in the cache
SMOOTH = 10.0  # from this mean up, a count is a smooth variable with Poisson's first three moments


# On one sample, `omnibus` and `adaptive_rank` ask for the same draws, by default in 20 blocks.
@remembered(calls=20)
def null_averages(rng: Generator, prior: Prior, grid: Grid, size: int, two_sided: bool) -> Floats:
    """Draw `prior.log_average` under the null, `size` times.

    If `two_sided`, each draw is the larger of the values for (x, y) and for (x, −y).
    """
    sides = 2 if two_sided else 1
    means, terms, log_weights = _cells(prior, grid, two_sided)
    out = np.empty(size)
    for start in range(0, size, BATCH):
        sums = _poisson_sums(means, terms, min(BATCH, size - start), rng)
        weighted = sums.reshape(sides, log_weights.size, -1) + log_weights[:, None]
        out[start : start + BATCH] = np.logaddexp.reduce(weighted, axis=1).max(axis=0)
    return out


@lru_cache(maxsize=2)
def _cells(prior: Prior, grid: Grid, two_sided: bool) -> tuple[Floats, Floats, Floats]:
    """Each cell's mean count, its terms for each side and mixture, and the mixtures' weights."""
    terms, log_weights = components(prior, grid)
    chances, cells = grid.both_ways if two_sided else (grid.null, [slice(None)])
    terms = np.vstack([terms[:, side] for side in cells])
    return grid.n * chances, np.ascontiguousarray(terms.T), log_weights


@kernel
def _poisson_sums(means: Floats, terms: Floats, size: int, rng: Generator) -> Floats:
    """`size` draws of Σ count × term, for each column of `terms`."""
    sums, counts = np.zeros((terms.shape[1], size)), np.empty(size)
    for cell, mean in enumerate(means):
        if mean < SMOOTH:  # deal the whole batch's pairs to its draws
            counts[:] = 0
            for _ in range(rng.poisson(mean * size)):
                counts[int(rng.random() * size)] += 1
        else:
            sd = math.sqrt(mean - 1 / 18)
            for i in range(size):
                z = rng.standard_normal()
                counts[i] = mean + sd * z + (z * z - 1) / 6
        for k in range(terms.shape[1]):
            term = terms[cell, k]
            for i in range(size):
                sums[k, i] += term * counts[i]
    return sums
