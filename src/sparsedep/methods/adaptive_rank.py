"""The adaptive rank test (not in the paper): `adaptive` on the normal scores of the ranks.

Ranking blurs U by about 1/√n, so the average stops at 1 − ρ = 1/n.
"""

from functools import lru_cache

from sparsedep.kernels.averaging import Prior, maximum_likelihood
from sparsedep.kernels.cells import Grid
from sparsedep.kernels.ranks import normal_scores, notes, null_sample
from sparsedep.sample import Sample

__all__ = ["best_fit", "notes", "null_sample", "statistic"]

STYLE = {"label": "Adaptive rank", "color": "#d6338f", "marker": "h", "linestyle": "dashed"}
MARGINS = "any"
MIN_N = 20
RESAMPLES = 9999
PRIOR = Prior(strength=2.5, dense=0.6)


@lru_cache(maxsize=1)
def grid(n: int) -> Grid:
    return Grid(n, smallest_gap=1 / n, ranked=True)


def statistic(sample: Sample) -> float:
    cells = grid(sample.n)
    return PRIOR.log_average(cells, cells.count(normal_scores(sample)))


def best_fit(sample: Sample) -> tuple[float, float]:
    return maximum_likelihood(grid(sample.n), grid(sample.n).count(normal_scores(sample)))
