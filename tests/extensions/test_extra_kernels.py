"""The small kernels that only the extensions use, each against a plain version."""

import math

import numpy as np
import pytest
from checks._laws import standard_normals

from sparsedep import Mixture, draw_pairs
from sparsedep.extensions.kernels.averaging import gap_at
from sparsedep.extensions.kernels.binomials import log_choose
from sparsedep.extensions.kernels.mixture_fit import MixtureFit
from sparsedep.extensions.kernels.repeated_draws import remembered
from sparsedep.extensions.methods import adaptive_rank
from sparsedep.sample import Sample

RNG = np.random.default_rng


def test_normals_are_numpy_s():
    assert np.array_equal(standard_normals(999, RNG(3)), RNG(3).standard_normal(999))


def test_log_choose():
    expected = [math.log(math.comb(3000, k)) for k in range(0, 3001, 250)]
    assert log_choose(3000, np.arange(0, 3001, 250)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("epsilon", "rho"), [(0, 0), (0.01, 0.9999), (0.1, 0.9), (0.49, 0.1), (0.49, 0.9)]
)
@pytest.mark.parametrize("n", [50, 5000])
def test_the_plausible_shares_are_those_of_a_search_over_every_mixture(n, epsilon, rho):
    grid = adaptive_rank.grid(n)
    counts = grid.count(Sample(*draw_pairs(n, Mixture(epsilon, rho), rng=0)))
    fit = MixtureFit(grid, counts)
    ratios = grid.ratios(gap_at(fit.z))[:, counts > 0]
    shares = np.geomspace(1 / n, 1, round(math.log(n, 1.1)))
    with np.errstate(divide="ignore"):
        fits = np.array([max(np.log(1 - e + e * ratios) @ counts[counts > 0]) for e in shares])
    kept = shares[fits >= fits.max() - 3]
    expected = max(kept[0] / 1.1, 1 / n), min(kept[-1] * 1.1, 1)
    assert fit.plausible_shares() == pytest.approx(expected)


def test_remembered_draws_are_those_that_would_be_made():
    made = []

    def draw(rng, size):
        made.append(size)
        return rng.random(size)

    def two_draws_and_a_uniform(function, seed):
        rng = RNG(seed)
        first, second = function(rng, 5), function(rng, 5)
        values = [*first, *second, rng.random()]
        first[:] = 0  # a caller may change what it gets
        return values

    seeds, recall = (1, 1, 2), remembered(calls=2)(draw)
    found = [two_draws_and_a_uniform(recall, seed) for seed in seeds]
    assert len(made) == 4
    assert found == [two_draws_and_a_uniform(draw, seed) for seed in seeds]
