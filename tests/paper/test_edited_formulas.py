"""A kernel's shortcut gives way where the function that a user has edited no longer suits it."""

import numpy as np
import pytest
from scipy import special, stats

from sparsedep.extensions.kernels.supremum_null import null_supremum
from sparsedep.extensions.methods import berk_jones, hc_plus, hc_range, hc_uniform
from sparsedep.kernels import rank_distances
from sparsedep.kernels.likelihood import Term
from sparsedep.kernels.supremum import half_normal, is_monotone, supremum
from sparsedep.methods import hc, hc_plugin, hc_rank
from sparsedep.sample import BaseSample, ContaminatedSample, Sample, _is_elementwise, _is_sum
from sparsedep.streams import stream

SCORES = {
    "absolute": lambda f, psi, n: np.abs(hc.score(f, psi, n)),
    "negated": lambda f, psi, n: -hc.score(f, psi, n),
    "from 1/n on": lambda f, psi, n: np.where(psi >= 1 / n, hc.score(f, psi, n), -np.inf),
    "a narrow window": lambda f, psi, n: np.where(abs(psi - 0.3) < 0.01, hc.score(f, psi, n), -9),
    "few rows": lambda f, psi, n: np.where(f * n <= 40, hc.score(f, psi, n), -9),
    "by the share seen": lambda f, psi, n: (f - psi) / np.sqrt(f * (1 - f) + 1 / n),
    "lower half": lambda f, psi, n: np.where(psi <= 0.5, hc.score(f, psi, n), -np.inf),
}


def contaminated(n, seed):
    """A sample with a base, as the study makes them."""
    x, z = stream(seed, n).standard_normal((2, n))
    moving = np.arange(0, n, 50)
    return ContaminatedSample(BaseSample(x, z, moving), x[moving] + z[moving] / 10)


def plain_supremum(score, x, y):
    psi = special.erf(np.sort(np.abs(x - y)) / 2)
    return score(np.arange(1, x.size + 1) / x.size, psi, x.size).max()


@pytest.mark.parametrize("name", SCORES)
def test_the_supremum_of_any_score_is_its_maximum_over_the_rows(name):
    for seed in range(30):
        for sample in (contaminated(2000, seed), Sample(*stream(seed).standard_normal((2, 2000)))):
            expected = plain_supremum(SCORES[name], *sample)
            assert supremum(SCORES[name], sample) == pytest.approx(expected, rel=1e-9)


def test_plug_in_hc_and_the_null_draws_follow_an_edit_too(monkeypatch):
    score, sample, rng = SCORES["absolute"], contaminated(500, 0), stream(0, "edited")
    monkeypatch.setattr(hc_plugin, "score", score)
    expected = plain_supremum(score, *map(stats.zscore, sample))
    assert hc_plugin.statistic(sample) == pytest.approx(expected)
    real = [plain_supremum(score, *rng.standard_normal((2, 500))) for _ in range(1000)]
    assert stats.ks_2samp(real, [null_supremum(score, 500, rng) for _ in real]).pvalue > 1e-3


@pytest.mark.parametrize("n", [3, 20, 1000, 10**6])
def test_our_own_formulas_keep_their_shortcuts(n):
    for file in (hc, hc_plugin, hc_plus, hc_range, berk_jones):
        assert is_monotone(file.score, n, half_normal), file.__name__
    assert is_monotone(hc_uniform.score, n, hc_uniform.law)
    assert rank_distances._suit_the_search(*hc_rank.mean_and_sd(n))
    assert _is_elementwise(sample := contaminated(min(n, 1000), 0), special.ndtr)
    assert _is_sum(sample, lambda part: part.x @ part.y)


@pytest.mark.parametrize(
    "edit",
    [
        lambda mean, sd, t: (mean, sd * (1.05 + np.cos(t / 9))),
        lambda mean, sd, t: (mean - 60 * (t % 64 == 30), sd),
        lambda mean, sd, t: (mean, np.where(t % 64 == 30, sd, np.inf)),
    ],
    ids=["sd with dips", "mean with dips", "only some t"],
)
def test_the_largest_excess_holds_for_any_mean_and_sd(edit):
    mean, sd = edit(*hc_rank.mean_and_sd(2000), t := np.arange(1001))
    for seed in range(30):
        r = stream(seed).permutation(2000).astype(np.int32)
        close = (np.abs(r - np.arange(2000))[:, None] <= t).sum(axis=0)
        expected = np.max((close - mean) / sd)
        assert rank_distances.largest_excess(r, mean, sd) == pytest.approx(expected)


def test_a_total_that_is_no_sum_and_a_map_of_whole_columns_are_not_split():
    sample = contaminated(1000, 0)
    assert sample.total(lambda part: np.mean(part.x * part.y)) == np.mean(sample.x * sample.y)
    assert np.array_equal(sample.mapped(stats.zscore).y, stats.zscore(sample.y))


def test_a_likelihood_ratio_of_any_coefficients_skips_no_row_that_counts():
    term, sample = Term(0.1, constant=1.0, u2=-0.3, v2=-0.5), contaminated(1000, 0)
    expected = term((sample.x - sample.y) / 2**0.5, (sample.x + sample.y) / 2**0.5).sum()
    assert term.total(sample) == pytest.approx(expected)
