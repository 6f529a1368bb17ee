"""The adaptive test (not in the paper): log Σ_k w_k L(ε_k, ρ_k).

It averages the oracle's likelihood ratio over mixtures that are each just detectable, from the
dense regime down to about 1 − ρ = n^−2. kernels/averaging.py gives the construction.
"""

from functools import lru_cache

import numpy as np

from sparsedep.extensions.kernels.averaging import Prior
from sparsedep.extensions.kernels.cells import Grid
from sparsedep.extensions.kernels.mixture_fit import MixtureFit
from sparsedep.sample import Sample

STYLE = {"label": "Adaptive", "color": "#0f8fa8", "marker": "*"}
MIN_N = 20
SHORTCUTS_FOR = (-2.233817, 10.83517, 1.49681, 23.28836, -1.329104, 3.684283)
PRIOR = Prior(strength=2.0, dense=0.3, decay=0.2, fade=3.0)


@lru_cache(maxsize=1)
def grid(n: int) -> Grid:
    """Lay out the bins of |U| and |V| in which the rows are counted."""
    return Grid(n, smallest_gap=(10.0 * n) ** -2)


def statistic(sample: Sample) -> float:
    cells = grid(sample.n)
    return PRIOR.log_average(cells, cells.count(sample))


def null_statistic(n: int, rng: np.random.Generator) -> float:
    """Draw one value of the statistic under the null, without drawing a sample."""
    cells = grid(n)
    return PRIOR.log_average(cells, rng.multinomial(n, cells.null).astype(np.float64))


def best_fit(sample: Sample) -> tuple[float, float]:
    """Estimate ε and ρ by maximum likelihood."""
    return MixtureFit(grid(sample.n), grid(sample.n).count(sample)).best()
