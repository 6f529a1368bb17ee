"""`adaptive` for the mixture with both signs (not in the paper): log Σ_k w_k L(ε_k, ±ρ_k).

It averages the likelihood ratios of `lrt_both`, with the prior of `adaptive`. Changing the sign of
y leaves the statistic as it is, so the alternative makes no difference.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import erfc

from sparsedep.extensions.kernels.cells import SHIFT, U_TOP, Grid
from sparsedep.extensions.methods.adaptive import PRIOR
from sparsedep.sample import Floats, Sample

STYLE = {"label": "Adaptive, both signs", "color": "#8c510a", "marker": "X"}
MIN_N = 20
SHORTCUTS_FOR = (-0.8087594, 1.153345, -1.492828, 17.45224, -0.5946368, 4.259962)


def statistic(sample: Sample) -> float:
    cells = grid(sample.n)
    return PRIOR.log_average(cells, cells.count(sample))


def null_statistic(n: int, rng: np.random.Generator) -> float:
    """Draw one value of the statistic under the null, without drawing a sample."""
    cells = grid(n)
    return PRIOR.log_average(cells, rng.multinomial(n, cells.null).astype(np.float64))


class Square(Grid):
    """A grid with the bins of |U| on both axes, as pairs with correlation −ρ have small |V|."""

    def count(self, sample: Sample) -> Floats:
        (first, last), size = self._range, self.edges[0].size - 1
        x, y = sample.x / 2, sample.y / 2  # so that their sum cannot overflow
        sizes = (np.minimum(np.abs(w), U_TOP) * math.sqrt(2) for w in (x - y, x + y))
        u, v = (np.clip(each.view(np.int64) >> SHIFT, first, last) - first for each in sizes)
        return np.bincount(u * size + v, minlength=size**2).astype(np.float64)

    def _chances(self, u_variance: Floats | float, v_variance: float) -> Floats:
        u, v = (-np.diff(erfc(self.edges[0] / np.sqrt(2 * s))) for s in (u_variance, v_variance))
        return (np.outer(u, v) + np.outer(v, u)).ravel() / 2


@lru_cache(maxsize=1)
def grid(n: int) -> Square:
    """Lay out the bins of |U| and |V| in which the rows are counted."""
    return Square(n, smallest_gap=(10.0 * n) ** -2)
