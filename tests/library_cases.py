"""What the library's tests share."""

import numpy as np
from scipy import stats

from sparsedep import Mixture, draw_pairs
from sparsedep.plugins import catalog
from sparsedep.sample import BaseSample, Sample

RANK_TESTS = [
    name
    for name in catalog.names()
    if catalog.traits(name).is_rank_test and not catalog.traits(name).oracle
]
MIXTURE = Mixture(0.1, 0.8)
# A p-value this small fails a test of a law. With some hundred such tests, a correct change of
# the random streams fails one about once in a hundred times.
UNLIKELY = 1e-4


def mixture_for(method):
    """A mixture that `method` accepts, if it is an oracle."""
    return Mixture(0.02, 1) if method == "lrt_rank" else MIXTURE


def options(method):
    """The arguments that `method` needs beyond the data."""
    mixture = mixture_for(method)
    return {"epsilon": mixture.epsilon, "rho": mixture.rho} if catalog.traits(method).oracle else {}


def pairs(n, mixture=MIXTURE, seed=0):
    return draw_pairs(n, mixture, rng=seed)


def with_base(x, y, rows, seed=0):
    """The sample (x, y) as the workflow holds it: a null base whose `rows` have moved."""
    z = y.copy()
    z[rows] = np.random.default_rng(seed).standard_normal(len(rows))
    return Sample(x, y, base=BaseSample(x, z, rows))


def assert_uniform(pvalues):
    assert stats.kstest(pvalues, "uniform").pvalue > UNLIKELY


def assert_level(pvalues, level=0.05):
    rejections = int(np.sum(np.array(pvalues) <= level))
    assert stats.binomtest(rejections, len(pvalues), level, "greater").pvalue > UNLIKELY
