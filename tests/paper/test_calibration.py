"""P-values are uniform under the null, however they are computed."""

import itertools

import numpy as np
import pytest
from library_cases import (
    RANK_TESTS,
    UNLIKELY,
    assert_level,
    assert_uniform,
    mixture_for,
    options,
    pairs,
)
from scipy import stats

from sparsedep import Mixture, dependence_test
from sparsedep.api.choices import NULLS
from sparsedep.api.dependence import make_sample, run_test
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.permutation import permuted_scores
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import centring, null_scores
from sparsedep.kernels.shuffling import permutation
from sparsedep.plugins import catalog
from sparsedep.sample import Sample
from sparsedep.streams import stream

pytestmark = pytest.mark.filterwarnings("ignore:.*plainly", "ignore:extremes permuted")
FILES = {name: Procedure(name).file for name in catalog.all_names()}
SHORTCUTS = [name for name, file in FILES.items() if file.null_statistic or file.term]


@pytest.fixture(autouse=True)
def without_the_checks_of_the_columns(monkeypatch):
    """They change no p-value, have tests of their own, and would take much of the time here."""
    monkeypatch.setattr("sparsedep.api.dependence.column_warnings", lambda *_, **__: [])


@pytest.mark.parametrize("method", catalog.names())
@pytest.mark.parametrize("alternative", ["greater", "two-sided"])
def test_the_api_is_uniform_under_the_null(method, alternative):
    rng, exact = stream(0, method, alternative), catalog.traits(method).exact
    arguments = {"alternative": alternative, "n_resamples": 9, "rng": rng, **options(method)}
    samples = rng.standard_normal((1500 if exact else 300, 2, 100))
    pvalues = np.array([dependence_test(x, y, method, **arguments).pvalue for x, y in samples])
    if not exact:
        assert_uniform(pvalues - rng.random(300) / 10)  # spreads each value over its step
    elif method == "max_rank" or (method, alternative) == ("extremes", "two-sided"):
        assert_level(pvalues)  # a coarse lattice, and Bonferroni's bound
        assert np.mean(pvalues <= 0.3) > 0.1
    else:
        assert_uniform(pvalues)


def assert_null_law(procedure, n, size, centred):
    """The shared law, however it is drawn, is that of the score of real null samples."""
    rng = stream(0, procedure.name, n, centred)
    samples = (Sample(*rng.standard_normal((2, n))) for _ in range(size))
    real = [procedure.score(each) - centred * centring(procedure, each) for each in samples]
    assert stats.ks_2samp(real, null_scores(procedure, n, 2 * size, rng, centred)).pvalue > UNLIKELY


@pytest.mark.parametrize(
    ("method", "n"),
    [(name, 40) for name in catalog.all_names() if catalog.traits(name).ranked]
    + [(name, n) for name in SHORTCUTS for n in (20, 1500)],
)
def test_each_shared_null_is_the_law_of_its_statistic(method, n):
    assert_null_law(Procedure(method, "greater", mixture_for(method)), n, 1000, centred=True)


@pytest.mark.parametrize("method", ["lrt", "lrt_u", "lrt_v"])
@pytest.mark.parametrize(("beta", "gamma"), [(0.2, 0.375), (0.4, 0.01), (0.6, 1.1), (0.8, 1.7)])
@pytest.mark.parametrize("centred", [True, False])
def test_the_likelihood_ratios_null_across_the_grid(method, beta, gamma, centred):
    procedure = Procedure(method, "greater", Mixture.from_exponents(2000, beta, gamma))
    assert_null_law(procedure, 2000, 1000, centred)


@pytest.mark.parametrize("method", ["lrt_u", "lrt_v"])
@pytest.mark.parametrize("alternative", ["greater", "two-sided"])
def test_centring_follows_permutation_and_the_plain_null_does_not(method, alternative):
    n, rng, mixture = 3000, stream(0, method), Mixture(0.2, 0.16)
    procedure = Procedure(method, alternative, mixture)
    samples = [Sample(*pairs(n, mixture, seed)) for seed in range(40)]
    scores = np.array([procedure.score(each) for each in samples])
    shifts = np.array([centring(procedure, each) for each in samples])
    literal = [
        np.mean(permuted_scores(procedure, s, 200, rng) >= procedure.score(s)) for s in samples
    ]
    centred = resampled_pvalues(scores - shifts, null_scores(procedure, n, 4000, rng, True))
    plain = resampled_pvalues(scores, null_scores(procedure, n, 4000, rng, False))
    # 200 permutations alone give a mean error of up to 0.03.
    assert np.abs(centred - literal).mean() < 0.03 < np.abs(plain - literal).mean()


def test_resampled_pvalues_count_ties_within_rounding():
    null = np.array([0.1 + 0.2, 0.3, 0.2, 5.0, np.inf])
    observed = np.array([0.1 + 0.2, 0.31, np.inf, -np.inf])
    assert resampled_pvalues(observed, null).tolist() == [5 / 6, 3 / 6, 2 / 6, 1]
    assert resampled_pvalues(np.array([1e-17]), np.array([-1e-17, 1.0, -1.0])).tolist() == [3 / 4]


@pytest.mark.parametrize("method", RANK_TESTS)
@pytest.mark.parametrize("zeros", [0.5, 0.9])
def test_rank_tests_hold_their_level_on_tied_sorted_columns(method, zeros):
    rng, pvalues = stream(0, method, zeros), []
    for _ in range(200):
        x, y = np.maximum(rng.random((2, 200)), zeros)
        rows = np.lexsort((y, x))
        # One seed throughout, as the command line has.
        pvalues.append(dependence_test(x[rows], y[rows], method, n_resamples=99, rng=0).pvalue)
    assert_level(pvalues)


@pytest.mark.parametrize("method", catalog.names())
@pytest.mark.parametrize("null", NULLS)
def test_columns_of_two_or_three_values_hold_the_level(method, null):
    """Such columns make only a few distinct tables, so here the seed must vary as well."""
    rng, arguments = stream(0, method, null), {"n_resamples": 19, "null": null, **options(method)}
    for chances in ([0.5, 0, 0.5], [0.1, 0.8, 0.1]):
        samples = rng.choice([-1.0, 0, 1], (100, 2, 60), p=chances)
        usable = [each for each in samples if np.ptp(each, axis=1).min() == 2]
        found = [dependence_test(x, y, method, rng=rng, **arguments).pvalue for x, y in usable]
        assert_level(found)


@pytest.mark.parametrize("method", RANK_TESTS)
def test_rare_ones_hold_the_level_over_seeds(method):
    rng, x = stream(0, method), np.repeat([0, 1], [196, 4])
    results = [
        dependence_test(x, rng.permutation(x), method, n_resamples=39, rng=rng) for _ in range(300)
    ]
    assert_level([result.pvalue for result in results])


def test_each_permutation_breaks_its_ties_anew_and_untied_ones_are_as_they_were():
    procedure, binary = Procedure("chatterjee"), np.repeat([0.0, 1], 100)
    scores = permuted_scores(procedure, Sample(binary, binary), 999, stream(0))
    assert scores.std() == pytest.approx(200**-0.5, rel=0.08)  # the sd of ξ on binary columns
    assert np.unique(scores.round(9)).size > 30

    (x, y), rng = stream(1).standard_normal((2, 50)), stream(2)
    expected = [procedure.score(Sample(x, y[permutation(50, rng)])) for _ in range(5)]
    assert permuted_scores(procedure, Sample(x, y), 5, stream(2)).tolist() == expected


def test_extremes_holds_its_level_on_rounded_columns():
    # Many of the samples have a row with x = y, for which the known law would give p = 0.
    rng = stream(0, "rounded")
    samples = rng.standard_normal((600, 2, 20)).round(1)
    results = [run_test(make_sample(x, y, rng), "extremes", n_resamples=19) for x, y in samples]
    assert np.mean([result.statistic == 0 for result in results]) > 0.3
    # So coarse a statistic is conservative, and the level needs no allowance for noise.
    assert np.mean([result.pvalue <= 0.05 for result in results]) < 0.05

    # In six rows, the exact p-value of such a sample comes from listing all 720 orders.
    x, y = np.array([[0.3, -1.2, 0.8, 0.1, -0.5, 1.9], [0.3, 0.6, -0.9, 0.1, 1.4, -0.2]])
    exact = np.mean([np.any(x == order) for order in itertools.permutations(y)])
    result = dependence_test(x, y, "extremes", n_resamples=4999, rng=rng)
    assert (result.statistic, result.calibration) == (0, "permutation")
    assert stats.binomtest(round(5000 * result.pvalue) - 1, 4999, exact).pvalue > UNLIKELY
