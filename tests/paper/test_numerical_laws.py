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

from sparsedep import Mixture, dependence_test, draw_pairs
from sparsedep.calibration import shortcuts
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores, numerical_scores
from sparsedep.extensions.methods import adaptive_rank
from sparsedep.kernels.bisection import largest_scores
from sparsedep.kernels.distance_null import covariances, within
from sparsedep.methods import hc_rank
from sparsedep.plugins import catalog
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


@pytest.mark.parametrize("name", catalog.all_names())
def test_each_of_our_shortcuts_names_its_statistic(name):
    test = Procedure(name)
    has_one = any([test.file.numerical_null, test.file.null_statistic, test.file.tail_bound])
    assert (test.traits.shortcuts_for is not None) == has_one
    assert shortcuts.misfit(test) is None


def test_the_fixed_samples_tell_near_relatives_apart():
    """hc_plus drops the least thresholds of hc, and hc_range the largest too."""
    assert len({shortcuts.fixed_values(name) for name in ("hc", "hc_plus", "hc_range")}) == 3


@pytest.fixture
def edited(tmp_path, monkeypatch):
    """Copy one of our tests into an empty working folder as `mine`, with some text replaced."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # only so that sys.path is restored

    def copy(name, *changes):
        text = catalog.traits(name).path.read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "methods").mkdir()
        (tmp_path / "methods/mine.py").write_text(text)

    return copy


@pytest.mark.parametrize(
    ("factor", "constant", "cure"),
    [(1.001, "SHORTCUTS_FOR =", "set SHORTCUTS_FOR = "), (2, "OLD =", "delete NUMERICAL_FROM")],
)
def test_the_study_drops_a_law_that_an_edited_statistic_has_left(edited, factor, constant, cure):
    edited("hc", ("return np.sqrt", f"return {factor} * np.sqrt"), ("SHORTCUTS_FOR =", constant))
    asked, whole = (tasks.NullLaw("mine", source, 100, 1) for source in ("numerical", "shared"))
    with pytest.warns(UserWarning, match=cure):
        assert nulls.source_used(asked) == "shared"
        assert np.array_equal(*(next(nulls.simulate(law, range(60))) for law in (asked, whole)))


def test_a_file_that_names_no_values_keeps_a_law_that_fits(edited):
    edited("hc", ("SHORTCUTS_FOR =", "OLD ="))
    assert nulls.source_used(tasks.NullLaw("mine", "numerical", 100, 1)) == "numerical"


def test_the_api_drops_the_law_and_the_bound_of_an_edited_statistic(edited):
    edited("hc_rank", ("return largest", "return 1.15 * largest"), ("100_000", "99"))
    x, y = draw_pairs(1000, Mixture(0.4, 0.99), rng=0)
    assert dependence_test(x, y, "hc_rank", rng=0).calibration == "bound"
    with pytest.warns(UserWarning, match="mine finds its null law from whole samples"):
        found = dependence_test(x, y, "mine", rng=0)
    assert (found.calibration, found.pvalue) == ("permutation", 0.01)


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
