"""The adaptive rank test (not in the paper): `adaptive` on the normal scores of the ranks.

Ranking blurs U by about 1/√n, so the average stops at 1 − ρ = 1/n.
"""

import math
from functools import lru_cache

from numpy.random import Generator

from sparsedep.extensions.kernels.averaged_null import null_averages
from sparsedep.extensions.kernels.averaging import Prior
from sparsedep.extensions.kernels.cells import Grid
from sparsedep.extensions.kernels.mixture_fit import MixtureFit
from sparsedep.extensions.kernels.normal_scores import normal_scores
from sparsedep.extensions.kernels.null_mean import mean_bound
from sparsedep.kernels.ranks import notes, null_sample
from sparsedep.sample import Floats, Sample

__all__ = ["best_fit", "notes", "null_sample", "statistic"]

STYLE = {"label": "Adaptive rank", "color": "#d6338f", "marker": "h", "linestyle": "dashed"}
MARGINS = "any"
MIN_N = 20
RESAMPLES = 9999
NUMERICAL_FROM = 1000  # scripts/extensions/checks/rank_laws.py shows the law's error below it
SHORTCUTS_FOR = (-4.001404, 14.07034, 3.727067, 5.75327, -3.545959, 4.577867)
PRIOR = Prior(strength=2.5, dense=0.6)


@lru_cache(maxsize=1)
def grid(n: int) -> Grid:
    """Give the cells in which n pairs of normal scores are counted."""
    return Grid(n, smallest_gap=1 / n, ranked=True)


def statistic(sample: Sample) -> float:
    """Give the logarithm of the likelihood ratio of the cell counts, averaged over the prior."""
    return sample.once(_log_average)  # `omnibus` asks for it too


def numerical_null(n: int, size: int, rng: Generator, two_sided: bool) -> Floats:
    """Draw `size` null statistics from random cell counts, without making any sample."""
    return null_averages(rng, PRIOR, grid(n), size, two_sided)


def tail_bound(statistic: float, n: int) -> float:
    """Bound the p-value by Markov's inequality for exp(statistic).

    Its mean over permutations is about 1, and `mean_bound` proves a bound of 2 or so for this n.
    """
    return mean_bound(PRIOR, grid(n)) * math.exp(-max(statistic, 0))


def best_fit(sample: Sample) -> tuple[float, float]:
    """Estimate ε and ρ by maximum likelihood, to describe the sample."""
    return sample.once(mixture_fit).best()


def mixture_fit(sample: Sample) -> MixtureFit:
    """Fit the mixture to the normal scores of the ranks."""
    return MixtureFit(grid(sample.n), sample.once(_counts))


def _log_average(sample: Sample) -> float:
    return PRIOR.log_average(grid(sample.n), sample.once(_counts))


def _counts(sample: Sample) -> Floats:
    return grid(sample.n).count(normal_scores(sample))
