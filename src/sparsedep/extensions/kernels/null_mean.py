"""A proved bound on the mean, over permutations, of an averaged likelihood ratio of ranks.

Each mixture's likelihood ratio is a product Π A[i, π(i)], where A[i, j] is the ratio in the cell
that holds the normal scores of the ranks i and j. `permanents` bounds the mean of such a product.
"""

import math
from functools import lru_cache

import numpy as np

from sparsedep.extensions.kernels import permanents
from sparsedep.extensions.kernels.averaging import Prior, components
from sparsedep.extensions.kernels.cells import Grid
from sparsedep.extensions.kernels.rank_cells import cell_matrix, cell_sums
from sparsedep.sample import Floats

MATRIX_TO = 500  # the largest n whose eigenvalues are computed; beyond, the moments do as well
ROUNDING = 1e-4  # far above the error of the floating-point sums


@lru_cache(maxsize=2)
def mean_bound(prior: Prior, grid: Grid) -> float:
    """An upper bound on the mean of exp(`prior.log_average`) over the permutations of the ranks."""
    _, log_weights = components(prior, grid)
    bound = np.exp(log_weights + log_bounds(prior, grid)).sum()
    return math.ceil(100 * (bound + ROUNDING)) / 100  # the last digits can vary with the machine


def log_bounds(prior: Prior, grid: Grid) -> Floats:
    """For each mixture, the logarithm of the least bound on the mean of its likelihood ratio."""
    n, sums = grid.n, cell_sums(grid)
    shares, weights = sums[:, 0] / n, sums[:, 1:] / n
    cells = cell_matrix(grid) if n <= MATRIX_TO else None
    bounds = []
    for ratios in np.exp(components(prior, grid)[0]):
        # The mean's rounding is raised to the n-th power, so only the excess over 1 is summed.
        mean = 1 + (ratios - 1) @ shares
        if cells is None:
            centred = ratios - mean
            smooth = permanents.from_moments(n, mean, centred**2 @ shares, centred @ weights)
        else:
            smooth = permanents.from_singular_values(ratios[cells])
        bounds.append(min(smooth, permanents.from_least_entry(n, ratios.min(), mean)))
    return np.array(bounds)
