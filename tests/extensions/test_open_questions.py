"""The best rank test at ρ = 1, the chain test, and the tests for the mixture with both signs."""

import itertools
import math
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from checks import rank_oracle
from hypothesis import given, settings
from hypothesis import strategies as st
from library_cases import UNLIKELY, pairs
from made_up import results_of
from scipy import special, stats

from sparsedep import Mixture, dependence_test, draw_pairs, statistic
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores, numerical_scores
from sparsedep.extensions.kernels import chains
from sparsedep.extensions.methods import adaptive_both, chain_rank
from sparsedep.extensions.models import copies
from sparsedep.extensions.tables import recovery
from sparsedep.kernels.ranks import ranks
from sparsedep.sample import Sample
from sparsedep.streams import stream
from sparsedep.study.intervals import wilson


def log_ratio(r, epsilon):
    return statistic(r, np.arange(len(r)), "lrt_rank", epsilon=epsilon, rho=1)


def chances_of_ranks(n, epsilon):
    """The model's law of the ranks, by listing every order of its 2n − k distinct values."""
    chances = Counter()
    for k in range(n + 1):
        weight = stats.binom.pmf(k, n, epsilon) / math.factorial(2 * n - k)
        for values in itertools.permutations(range(2 * n - k)):
            x, y = values[:n], values[:k] + values[n:]
            chances[tuple(sorted(x).index(a) for _, a in sorted(zip(y, x, strict=True)))] += weight
    return chances


@pytest.mark.parametrize("n", [3, 4])
def test_the_ratio_is_that_of_the_model(n):
    for r, chance in chances_of_ranks(n, 0.3).items():
        assert math.exp(log_ratio(r, 0.3)) == pytest.approx(chance * math.factorial(n), rel=1e-10)


@pytest.mark.parametrize("epsilon", [0.01, 0.49])
def test_the_ratio_has_mean_one_over_all_permutations(epsilon):
    ratios = np.exp([log_ratio(r, epsilon) for r in itertools.permutations(range(6))])
    assert ratios.mean() == pytest.approx(1, rel=1e-12)


def test_the_ratio_has_mean_one_at_large_n():
    n, size = 10_000, 1000
    procedure = Procedure("lrt_rank", "greater", Mixture(0.5 * n**-0.75, 1))
    ratios = np.exp(null_scores(procedure, n, size, stream(0, "mean"), centred=False))
    assert abs(ratios.mean() - 1) < 4 * ratios.std() / math.sqrt(size) < 0.06


@settings(max_examples=15)
@given(st.integers(3, chains.NEAR), st.floats(1e-4, 0.49), st.integers(0, 2**32))
def test_small_samples_are_exact(n, epsilon, seed):
    r = ranks(Sample(*pairs(n, Mixture(epsilon, 1), seed)))
    sums = rank_oracle.log_chain_sums(r, np.arange(n), n, epsilon)
    expected = special.logsumexp(sums + chains.log_factor(n, epsilon, np.arange(sums.size)))
    assert log_ratio(r, epsilon) == pytest.approx(expected, abs=1e-9)


@settings(max_examples=15)
@given(st.integers(257, 5000), st.floats(0.6, 0.95), st.booleans(), st.integers(0, 2**32))
def test_large_samples_are_close_to_the_formula(n, beta, dependent, seed):
    r = ranks(Sample(*pairs(n, Mixture(dependent * n**-beta, 1), seed)))
    found = rank_oracle.errors(r, n**-beta)
    assert max(abs(found[part]) for part in rank_oracle.PARTS) < 0.05
    assert log_ratio(r, n**-beta) == pytest.approx(found["log L"] + found["Total"])


def test_a_ratio_beyond_the_range_of_floats():
    found = rank_oracle.errors(ranks(Sample(*pairs(1000, Mixture(0.45, 1)))), 0.45)
    assert found["log L"] > 1000
    assert abs(found["Total"]) < 0.05


def test_identical_columns_give_the_closed_form():
    # Every subset is a chain. The sum is dominated by those that leave out a few rows.
    n, epsilon = 50_000, 0.2
    whole_chain = n * math.log(epsilon) + special.gammaln(n + 1)
    assert log_ratio(np.arange(n), epsilon) == pytest.approx(whole_chain, rel=1e-4)


@pytest.mark.parametrize("rho", [0.5, 1 - 1e-12, 0, 1.5, None])
def test_any_other_rho_is_refused(rho):
    for call in (statistic, dependence_test):
        with pytest.raises(ValueError, match="lrt_rank needs rho"):
            call(*pairs(50), "lrt_rank", epsilon=0.1, rho=rho)


def test_the_oracle_sees_only_ranks():
    x, y = pairs(1000, Mixture(0.02, 1))
    expected = log_ratio(ranks(Sample(x, y)), 0.02)
    for other in ((np.exp(x)[::-1], y[::-1] ** 3), (y, x)):
        assert statistic(*other, "lrt_rank", epsilon=0.02, rho=1) == pytest.approx(expected)


def test_no_dependent_rows_give_a_ratio_of_one():
    procedure = Procedure("lrt_rank", "greater", Mixture(0, 1))
    assert procedure.score(Sample(*pairs(300))) == 0
    assert not numerical_scores(procedure, 100_000, 3, stream(0)).any()


def test_the_chain_test_finds_copies_that_hc_rank_misses():
    n, found = 10_000, {}
    samples = [Sample(*copies.draw(n, stream(0, "copies", k), beta=0.65)) for k in range(200)]
    for test in ("chain_rank", "hc_rank"):
        procedure = Procedure(test, "greater")
        null = null_scores(procedure, n, 500, stream(0, test), centred=False)
        found[test] = np.mean([procedure.score(s) for s in samples] > np.quantile(null, 0.95))
    assert found["chain_rank"] > found["hc_rank"] + 0.1


@pytest.mark.parametrize("n", [300, 2000])
def test_the_tail_bound_allows_for_the_errors(n):
    # The null mean of the computed L is the mixture's mean of (computed L)/(true L).
    epsilon = chain_rank.epsilon(n)
    samples = (ranks(Sample(*pairs(n, Mixture(epsilon, 1), seed))) for seed in range(30))
    mean = np.mean([math.exp(rank_oracle.errors(r, epsilon)["Total"]) for r in samples])
    assert 0.97 < mean < chain_rank.tail_bound(0, n)


def test_the_model_copies_a_binomial_number_of_rows():
    n, rng = 400, stream(0, "copies")
    counts = [np.sum(np.equal(*copies.draw(n, rng, beta=0.5))) for _ in range(300)]
    assert stats.binomtest(int(sum(counts)), 300 * n, 0.05).pvalue > UNLIKELY
    assert np.var(counts) == pytest.approx(n * 0.05 * 0.95, rel=0.35)


def shifted_pvalues(shifts, replicates, draws, rng):
    """Three tests of a normal shift, on the same replicates. Each has its own null draws."""
    noise = rng.standard_normal(replicates)
    return pd.DataFrame(
        {
            test: resampled_pvalues(noise + shift, rng.standard_normal(draws))
            for test, shift in zip(recovery.NEEDS, shifts, strict=True)
        }
    )


def recovered(folder, pvalues, draws):
    results = results_of(folder, {test: pvalues[[test]] for test in pvalues}, draws)
    return recovery.share(results, pd.concat(map(results.decisions, recovery.NEEDS)))


def test_the_share_recovered(tmp_path):
    rejected = np.arange(1000)[:, None] < [800, 700, 400]
    pvalues = pd.DataFrame(np.where(rejected, 0.001, 0.5), columns=recovery.NEEDS)
    found = recovered(tmp_path, pvalues, 999)
    # No critical value is in doubt, so 300 of 400 replicates are recovered, as a binomial count.
    assert found.value == pytest.approx(0.75)
    assert (found.lower, found.upper) == pytest.approx(wilson(300, 400), abs=0.006)
    assert recovered(tmp_path, pvalues.assign(hc_rank=pvalues.lrt_rank), 999) is None


@pytest.mark.filterwarnings("ignore:some intervals owe more")
def test_the_interval_of_the_share_counts_the_noise_of_the_critical_values(tmp_path):
    rng, shifts = stream(0, "share"), np.array([2.1, 2.0, 0.5])
    best, ours, old = stats.norm.sf(stats.norm.isf(0.05) - shifts)
    truth, covered = (ours - old) / (best - old), Counter()
    for _ in range(40):
        pvalues = shifted_pvalues(shifts, 300, 499, rng)
        for draws in (499, 10**9):
            found = recovered(tmp_path, pvalues, draws)
            covered[draws] += found.lower <= truth <= found.upper
    assert stats.binomtest(int(covered[499]), 40, 0.95, "less").pvalue > UNLIKELY
    assert stats.binomtest(int(covered[10**9]), 40, 0.95, "less").pvalue < UNLIKELY


def test_null_points_are_part_of_a_uniform_permutation():
    n, rng = 2000, stream(0, "points")
    drawn = [chains.null_points(n, rng) for _ in range(500)]
    real = [chains.near_diagonal(rng.permutation(n).astype(np.int32)) for _ in range(500)]
    assert all(len(set(r)) == len(set(s)) == r.size for r, s in drawn)
    for feature in (lambda r, s: r.size, lambda r, s: np.abs(r - s).sum(), lambda r, s: r.sum()):
        both = ([feature(*points) for points in each] for each in (drawn, real))
        assert stats.ks_2samp(*both).pvalue > UNLIKELY


@pytest.mark.parametrize(
    ("test", "alternative", "mixture"),
    [
        ("lrt_rank", "greater", Mixture(0.004, 1)),
        ("chain_rank", "two-sided", None),
        ("lrt_both", "greater", Mixture(0.2, 0.4)),
        ("lrt_both", "two-sided", Mixture(0.003, 1 - 1e-5)),
    ],
)
def test_the_numerical_laws_are_those_of_real_samples(test, alternative, mixture):
    procedure, rng = Procedure(test, alternative, mixture), stream(0, test, alternative)
    real = null_scores(procedure, 2000, 1000, rng, centred=False)
    assert stats.ks_2samp(real, numerical_scores(procedure, 2000, 1000, rng)).pvalue > UNLIKELY


@pytest.mark.parametrize("rho", [0.3, 0.9999])
def test_the_oracle_of_both_signs_is_a_ratio_of_densities(rho):
    x, y = draw_pairs(500, Mixture(0.1, rho), both_signs=True, rng=0)
    null, plus, minus = (
        stats.multivariate_normal(cov=[[1, c], [c, 1]]).pdf(np.c_[x, y]) for c in (0, rho, -rho)
    )
    found = Procedure("lrt_both", "two-sided", Mixture(0.1, rho)).score(Sample(x, y))
    assert found == pytest.approx(np.log(0.9 + 0.05 * (plus + minus) / null).sum())


def test_the_square_grid_has_the_law_of_the_mixture_with_both_signs():
    grid, mixture, n = adaptive_both.grid(100), Mixture(0.3, 0.99), 400_000
    counts = grid.count(Sample(*draw_pairs(n, mixture, both_signs=True, rng=0)))
    expected = n * grid.null * (0.7 + 0.3 * grid.ratios(np.array([mixture.gap]))[0])
    large = expected > 10
    assert expected.sum() == pytest.approx(n)
    chi2 = np.sum((counts - expected)[large] ** 2 / expected[large])
    assert stats.chi2.sf(chi2, large.sum()) > UNLIKELY


@pytest.mark.filterwarnings("ignore:Rows that are far from")
def test_adaptive_both_ignores_the_sign_and_finds_both():
    x, y = draw_pairs(5000, Mixture(0.4, 0.6), both_signs=True, rng=0)
    assert statistic(x, y, "adaptive_both") == pytest.approx(statistic(x, -y, "adaptive_both"))
    assert dependence_test(x, y, "adaptive_both", n_resamples=99, rng=0).pvalue == 0.01


def test_the_check_makes_its_tables():
    errors, laws = rank_oracle.tables(rank_oracle.measure(0, 0.002))
    assert all(len(row) == len(table.header) for table in (errors, laws) for row in table.rows)
    assert [row[0] for row in laws.rows] == ["lrt_rank", "chain_rank"]
    assert len(errors.rows) == 6
