"""The numerical null laws and the tail bounds, against real permutations and plain versions."""

import itertools

import numpy as np
import pandas as pd
import pytest
from checks import _laws
from hypothesis import given, settings
from hypothesis import strategies as st
from library_cases import UNLIKELY
from scipy import stats

from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores, numerical_scores
from sparsedep.extensions.methods import adaptive_rank, hc_plus
from sparsedep.kernels.bisection import largest_scores
from sparsedep.kernels.distance_null import covariances, within
from sparsedep.methods import hc, hc_rank
from sparsedep.streams import stream
from sparsedep.study import nulls, tasks

LAWS = ["hc_rank", "adaptive_rank", "hc", "hc_plugin"]


def all_permutations(n):
    return np.array(list(itertools.permutations(range(n))))


def within_counts(ranks):
    """Δ(t) for each permutation, and each t up to n/2."""
    n = ranks.shape[1]
    return (np.abs(ranks - np.arange(n))[..., None] <= np.arange(n // 2 + 1)).sum(axis=1)


@pytest.mark.parametrize(("names", "size"), [(LAWS[:2], 6000), (LAWS[2:], 2500)])
def test_the_laws_have_the_real_tails(names, size):
    found = pd.DataFrame(_laws.compare(names, 2000, size, 2 * size, seed=0))
    low, high = _laws.ratio_interval(found, UNLIKELY)
    assert np.all((low < 1) & (high > 1))


def test_the_check_finds_a_wrong_law(monkeypatch):
    monkeypatch.setattr(_laws, "numerical_scores", lambda *given: numerical_scores(*given) - 0.7)
    found = pd.DataFrame(_laws.compare(["adaptive_rank"], 1000, 1500, 3000, seed=0))
    verdicts = [row[-1] for row in _laws.tables(found)[0].rows]
    assert all("too small at 5%" in words for words in verdicts)
    assert "unresolved at 0.1%" in verdicts[1]


@pytest.mark.parametrize("name", [*LAWS, "overlap", "omnibus"])
def test_the_study_keeps_each_of_our_laws(name):
    assert nulls.numerical_law_fits(Procedure(name, "greater"))


@pytest.mark.parametrize("edited", [hc_plus.score, lambda *given, old=hc.score: 2 * old(*given)])
def test_the_study_drops_a_law_that_an_edited_statistic_has_left(edited, monkeypatch, capsys):
    monkeypatch.setattr(hc, "score", edited)
    asked, whole = (
        next(nulls.simulate(tasks.NullLaw(tasks.CalibratedTest("hc", source), 100, 1), range(60)))
        for source in ("numerical", "shared")
    )
    assert np.array_equal(asked, whole)
    assert "delete NUMERICAL_FROM" in capsys.readouterr().err


@settings(max_examples=12, derandomize=True, deadline=None)
@given(st.sampled_from(LAWS), st.integers(10**5, 10**8), st.sampled_from(["greater", "two-sided"]))
def test_the_laws_stay_in_range_at_large_n(name, n, alternative):
    scores = numerical_scores(Procedure(name, alternative), n, 101, stream(0, n))
    assert scores.shape == (101,)
    assert np.isfinite(scores).all()
    assert -5 < np.median(scores) < 4


@pytest.mark.parametrize("ranked", [False, True])
def test_bisection_draws_the_maximum_over_all_points(ranked):
    n, rng = 500, stream(0, "bisection", ranked)
    u = np.sort(rng.random((3000, n)))
    end = within(n // 2, n) if ranked else 1.0
    below = np.sum(u <= end, axis=1, keepdims=True).astype(float)
    if ranked:
        points = within(np.arange(n // 2 + 1), n)
        u, counts = points, np.array([np.searchsorted(row, points) for row in u])
    else:
        counts = np.arange(1, n + 1)
    plain = np.max((counts - n * u) / np.sqrt(n * u * (1 - u)), axis=1)
    fast = largest_scores(np.full_like(below, end), below, n, ranked, rng)
    assert stats.ks_2samp(plain.round(9), fast.round(9)).pvalue > UNLIKELY


@pytest.mark.parametrize("n", [6, 7])
def test_the_covariances_are_those_of_all_permutations(n):
    ranks = all_permutations(n)
    plain = np.cov(within_counts(ranks).T, within_counts(ranks[:, ::-1]).T, bias=True)
    same, across = covariances(np.arange(n // 2 + 1.0), n)
    assert np.block([[same, across], [across, same]]) == pytest.approx(plain)


@pytest.mark.parametrize("n", [3, 5, 8])
def test_the_bound_of_hc_rank_holds_over_all_permutations(n):
    mean, sd = hc_rank.mean_and_sd(n)
    scores = np.max((within_counts(all_permutations(n)) - mean) / sd, axis=1)
    for score in np.unique(scores):
        assert np.mean(scores >= score) <= hc_rank.tail_bound(score, n)
    assert n < 8 or hc_rank.tail_bound(scores.max(), n) < 0.05  # or it would say nothing


@pytest.mark.parametrize("test", [hc_rank, adaptive_rank])
def test_the_bounds_lie_above_the_tails_of_real_permutations(test):
    name = test.__name__.rpartition(".")[2]
    scores = null_scores(Procedure(name, "greater"), 100, 10_000, stream(0, name), False)
    for score in np.quantile(scores, [0.95, 0.99, 0.999], method="higher"):
        assert np.mean(scores >= score) <= test.tail_bound(score, 100)
