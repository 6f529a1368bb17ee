"""Each kernel against a plain version."""

import itertools
from collections import Counter

import numpy as np
import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from library_cases import UNLIKELY, assert_uniform, pairs
from scipy import integrate, stats

from sparsedep import Mixture
from sparsedep.kernels import (
    likelihood,
    moments,
    projection,
    rank_distances,
    ranks,
    shuffling,
    sorting,
)
from sparsedep.methods import hc, hc_rank, lrt, lrt_u, lrt_v
from sparsedep.sample import Sample, read_only

RNG = np.random.default_rng
AWKWARD = {
    "normal": lambda z: z,
    "sorted": np.sort,
    "reversed": lambda z: -np.sort(z),
    "half zeros": lambda z: np.maximum(z, 0),
    "signed zeros": lambda z: np.round(z),
    "heavy": lambda z: np.sinh(np.clip(z, -4, 4) ** 3),
    "neighbouring floats": lambda z: 1 + np.round(1000 * z) * 2.0**-52,
    "clusters": lambda z: np.round(z) * 1e6 + z * 1e-6,
}


@given(arrays(float, st.integers(0, 300), elements=st.floats(allow_nan=False)))
def test_argsort_of_any_floats(values):
    order, tied = sorting.argsort(values)
    assert np.array_equal(order, np.argsort(values, kind="stable"))
    assert tied == (np.unique(values).size < values.size)


@pytest.mark.parametrize("shape", AWKWARD)
def test_ranks_of_awkward_columns(shape):
    values = AWKWARD[shape](RNG(0).standard_normal(150_000))
    assert np.array_equal(sorting.argsort(values)[0], np.argsort(values, kind="stable"))
    assert np.array_equal(ranks.mid_ranks(values) + 1, stats.rankdata(values))


def test_ties_are_broken_only_among_equals():
    x, y = (np.round(column) for column in pairs(500))
    r = ranks.ranks(Sample(x, y))
    assert np.array_equal(np.sort(r), np.arange(500))
    assert Counter(zip(np.sort(x)[r], np.sort(y), strict=True)) == Counter(zip(x, y, strict=True))


@pytest.mark.parametrize("shape", ["normal", "heavy", "clusters"])
@pytest.mark.parametrize("scale", [1e-3, 0.3, 1.5])
def test_hc_on_samples_far_from_the_null(shape, scale):
    x = AWKWARD[shape](RNG(0).standard_normal(5000)).clip(-1e3, 1e3)
    y = x + scale * RNG(1).standard_normal(5000)
    assert hc.statistic(Sample(x, y)) == pytest.approx(plain.hc(x, y))


@pytest.mark.parametrize("cached", [0, rank_distances.CACHED])
@given(st.integers(3, 5000), st.floats(-1, 1), st.integers(0, 1000))
def test_rank_distances_by_either_route(cached, n, rho, seed):
    noise, s = RNG(seed).standard_normal(n), np.arange(n)
    r = np.argsort(rho * s + (1 - abs(rho)) ** 4 * n * noise).astype(np.int32)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rank_distances, "CACHED", cached)
        found = rank_distances.largest_excess(read_only(r), *hc_rank.mean_and_sd(n))
    assert found == pytest.approx(plain.hc_of_ranks(r, s))


def test_the_lanes_are_sfc64():
    generators = [np.random.SFC64(seed) for seed in range(shuffling.LANES)]
    state = np.array([each.state["state"]["state"] for each in generators]).T.copy()
    out = np.empty(shuffling.LANES, np.uint64)
    for _ in range(5):
        shuffling._advance(state, out)
        assert out.tolist() == [each.random_raw() for each in generators]


def test_bounded_draws_have_no_modulo_bias():
    # Without rejection, a bound of 3/4 of 2^32 makes multiples of three twice as likely.
    state = RNG(0).integers(2**64, size=(4, shuffling.LANES), dtype=np.uint64)
    raw, out = np.empty(shuffling.LANES, np.uint64), np.empty(2 * shuffling.LANES, np.uint32)
    firsts = []
    for _ in range(1500):
        shuffling._draw_below(3 << 30, state, raw, out)
        firsts.append(out[0] % 3)
    assert stats.chisquare(np.bincount(firsts)).pvalue > UNLIKELY


@pytest.mark.parametrize("cached", [0, shuffling.CACHED])
def test_every_permutation_is_equally_likely(cached, monkeypatch):
    monkeypatch.setattr(shuffling, "CACHED", cached)
    rng = RNG(0)
    counts = Counter(tuple(shuffling.permutation(4, rng).tolist()) for _ in range(6000))
    assert set(counts) == set(itertools.permutations(range(4)))
    assert stats.chisquare(list(counts.values())).pvalue > UNLIKELY

    long = [shuffling.permutation(5003, rng) for _ in range(500)]
    assert all(np.array_equal(np.sort(each), np.arange(5003)) for each in long)
    assert_uniform([stats.pearsonr(each, np.arange(5003)).pvalue for each in long])
    assert_uniform([stats.pearsonr(each[1:], each[:-1]).pvalue for each in long])


@pytest.mark.parametrize(
    ("scale", "shift"), [(1, 0), (1e300, 0), (1e-300, 0), (1, 2.0**50), (5e-324, 0)]
)
def test_standardising_at_any_scale(scale, shift):
    whole = RNG(0).integers(-50, 50, 1001).astype(float)
    assert moments.standardised(whole * scale + shift) == pytest.approx(stats.zscore(whole))


@given(st.floats(-700, 700))
def test_expm1_is_as_exact_as_its_argument(z):
    tolerance = 1e-15 * max(1, z)
    assert likelihood._expm1(z) == pytest.approx(np.expm1(z), rel=tolerance, abs=1e-300)


@pytest.mark.parametrize("epsilon", [0, 1e-30, 0.49])
@pytest.mark.parametrize("constant", [-100, -1, 1e-9, 30, 200])
def test_long_products_neither_overflow_nor_lose_digits(epsilon, constant):
    term, zeros = likelihood.Term(epsilon, constant), np.zeros(100_001)
    expected = zeros.size * np.log1p(epsilon * np.expm1(constant))
    assert term.total(Sample(zeros, zeros)) == pytest.approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize("module", [lrt, lrt_u, lrt_v])
@pytest.mark.parametrize(("beta", "gamma"), [(0.2, 0.3), (0.6, 0.8), (0.8, 2.3)])
def test_the_projection_against_adaptive_quadrature(module, beta, gamma):
    term = module.term(Mixture.from_exponents(10**6, beta, gamma))
    for x in (0.0, 1.0, 3.5):

        def integrand(u, x=x):
            density = np.sqrt(2 / (2 * np.pi)) * np.exp(-((x - np.sqrt(2) * u) ** 2) / 2)
            return term(u, np.sqrt(2) * x - u) * density

        peak = min(12 * term.width, 6)
        pieces = itertools.pairwise([-12, -peak, 0, peak, 12])
        expected = sum(integrate.quad(integrand, *ends, epsabs=1e-15)[0] for ends in pieces)
        assert projection.at(term, x) == pytest.approx(expected, rel=1e-5)

    x, y = pairs(1000)
    expected = projection.at(term, np.array([x, y])).sum()
    assert term.projection(Sample(x, y)) == pytest.approx(expected)
