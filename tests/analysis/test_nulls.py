"""The nulls `shift` and `signs`."""

import itertools

import numpy as np
import pytest
from checks import _inputs as make
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sparsedep import dependence_test, statistic
from sparsedep.api.row_ranks import row_ranks
from sparsedep.api.shift import rotated_scores
from sparsedep.api.signs import flipped_scores
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores
from sparsedep.kernels.ranks import ranks
from sparsedep.sample import Sample

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
X, Y = np.random.default_rng(0).normal(size=(2, 40))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(-2, 2), st.integers(-9, 9)), min_size=3, max_size=30))
def test_row_ranks_follow_the_values_and_the_broken_ties(pairs):
    sample = Sample(*np.array(pairs, float).T)
    x_ranks, by_y = row_ranks(sample)
    assert np.array_equal(x_ranks[by_y], ranks(sample))
    assert np.array_equal(np.sort(sample.x)[x_ranks], sample.x)
    assert np.array_equal(sample.y[by_y], np.sort(sample.y))


@pytest.mark.parametrize("method", ["hc_rank", "omnibus", "max_rank", "spearman", "pearson", "hc"])
@pytest.mark.parametrize("alternative", ["greater", "two-sided"])
def test_every_rotation_is_used_once(method, alternative):
    procedure = Procedure(method, alternative)
    plain = np.array([procedure.score(Sample(X, np.roll(Y, step))) for step in range(40)])
    sample = Sample(X, Y)
    fast = np.r_[rotated_scores(procedure, sample, 0, 9), rotated_scores(procedure, sample, 9, 30)]
    assert np.sort(fast) == pytest.approx(np.sort(plain[1:]))
    found = dependence_test(X, Y, method, alternative=alternative, null="shift", n_resamples=999)
    assert (found.pvalue, found.n_resamples) == (np.mean(plain >= plain[0] - 1e-12), 39)


def test_no_rotation_pvalue_is_below_one_in_n():
    assert dependence_test(X, X, "spearman", null="shift", n_resamples=999).pvalue == 1 / 40


@pytest.mark.parametrize("method", ["hc_rank", "omnibus", "spearman", "covariance"])
def test_flips_are_those_of_the_plain_statistic(method):
    procedure, rng = Procedure(method, "greater"), np.random.default_rng(1)
    signs = [2.0 * rng.integers(2, size=40, dtype=bool) - 1 for _ in range(20)]
    plain = [statistic(X, np.abs(Y) * each, method) for each in signs]
    fast = flipped_scores(procedure, Sample(X, Y), 20, np.random.default_rng(1))
    assert fast == pytest.approx(plain)


def test_signs_pvalue_is_that_of_all_the_flips_with_ties_and_zeros():
    x, y = np.array([1, -2, 3, 3, -1, 2, 0.0]), np.array([1, -1, 2, 2, 0, -2, 3.0])
    every = [stats.spearmanr(x, y * s).statistic for s in itertools.product([1, -1], repeat=7)]
    found = dependence_test(x, y, "spearman", null="signs", n_resamples=1999, rng=0)
    assert found.pvalue == pytest.approx(np.mean(np.array(every) >= every[0] - 1e-12), abs=0.03)


@pytest.mark.parametrize("null", ["shift", "signs"])
def test_level_holds_with_heavy_ties_where_permutation_fails(null):
    rng, procedure, rejected = np.random.default_rng(2), Procedure("hc_rank", "greater"), []
    permuted = np.quantile(null_scores(procedure, 200, 500, rng, False), 0.8)
    for _ in range(250):
        if null == "shift":
            sample = Sample(*make.series(200, rng, 0.9).round())
            scores = rotated_scores(procedure, sample, 0, 4)
        else:
            sample = Sample(*make.lognormal_errors(200, rng, 2).round())
            scores = flipped_scores(procedure, sample, 4, rng)
        rejected.append(procedure.score(sample) > np.array([scores.max(), permuted]))
    fitting, plain = np.mean(rejected, axis=0)
    assert fitting == pytest.approx(0.2, abs=0.075)  # three standard errors
    assert plain > 0.3


@pytest.mark.parametrize(
    ("x", "y", "null", "message"),
    [
        (X, np.abs(Y), "signs", "y has no negative value"),
        (-np.abs(X), Y, "signs", "x has no positive value"),
        (np.sort(X), Y, "shift", "sorted by x"),
        (X, Y[np.argsort(-np.abs(Y))], "shift", "sorted by y"),
        (X, Y, "bootstrap", "permutation, shift, signs"),
    ],
)
def test_a_null_that_cannot_apply_is_refused(x, y, null, message):
    with pytest.raises(ValueError, match=message):
        dependence_test(x, y, "spearman", null=null)
