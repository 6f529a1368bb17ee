"""Each statistic against its formula and against SciPy."""

import numpy as np
import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st
from library_cases import MIXTURE, RANK_TESTS, mixture_for, options, pairs, with_base
from multitest import MultiTest
from scipy import integrate, special, stats

from sparsedep import Mixture, dependence_test, statistic
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import centring
from sparsedep.extensions.kernels import averaging, cells
from sparsedep.extensions.methods import adaptive, adaptive_rank
from sparsedep.kernels import ranks
from sparsedep.plugins import catalog
from sparsedep.sample import BaseSample, ContaminatedSample, Sample

sizes = st.integers(20, 3000)
seeds = st.integers(0, 2**32)
mixtures = st.builds(
    lambda epsilon, gap: Mixture(epsilon, 1 - gap, gap),
    st.floats(1e-4, 0.49),
    st.floats(-13, -0.001).map(lambda power: 10**power),
)


@pytest.mark.parametrize("method", plain.STATISTICS)
@given(st.integers(3, 3000), mixtures, seeds)
def test_matches_the_plain_version(method, n, mixture, seed):
    x, y = pairs(n, mixture, seed)
    found = Procedure(method, "greater", mixture).evaluate(Sample(x, y))
    assert found == pytest.approx(plain.STATISTICS[method](x, y, mixture), rel=1e-6, abs=1e-11)


@pytest.mark.parametrize("method", plain.STATISTICS)
@pytest.mark.parametrize(("beta", "gamma"), [(0.2, 0.15), (0.6, 0.9), (0.8, 2.3)])
def test_matches_the_plain_version_on_a_large_sample(method, beta, gamma):
    mixture = Mixture.from_exponents(200_000, beta, gamma)
    x, y = pairs(200_000, mixture)
    found = Procedure(method, "greater", mixture).evaluate(Sample(x, y))
    assert found == pytest.approx(plain.STATISTICS[method](x, y, mixture), rel=1e-8)


@pytest.mark.parametrize("method", catalog.all_names())
@pytest.mark.parametrize("alternative", catalog.ALTERNATIVES)
@pytest.mark.parametrize("moved", [0, 1, 7, 400, 1000])
def test_the_workflow_shortcuts_change_nothing(method, alternative, moved):
    x, y = pairs(1000)
    rows = np.sort(np.random.default_rng(1).choice(1000, moved, replace=False))
    procedure = Procedure(method, alternative, mixture_for(method))
    shortcut, scratch = ContaminatedSample(with_base(x, y, rows).base, y[rows]), Sample(x, y)
    assert procedure.score(shortcut) == pytest.approx(procedure.score(scratch), rel=1e-10, abs=0)
    assert centring(procedure, shortcut) == pytest.approx(centring(procedure, scratch), rel=1e-10)


@pytest.mark.parametrize("method", plain.STATISTICS)
@given(sizes, mixtures, seeds)
def test_samples_that_share_a_base_match_the_plain_version(method, n, mixture, seed):
    rng = np.random.default_rng(seed)
    x, z = rng.standard_normal((2, n))
    rows = rng.choice(n, rng.binomial(n, mixture.epsilon), replace=False)
    base, y = BaseSample(x, z, rows, ranks.orders(x, z)), z.copy()
    for cell in (mixture, MIXTURE):
        y[rows] = cell.rho * x[rows] + np.sqrt(cell.gap) * z[rows]
        found = Procedure(method, "greater", cell).evaluate(ContaminatedSample(base, y[rows]))
        assert found == pytest.approx(plain.STATISTICS[method](x, y, cell), rel=1e-6, abs=1e-11)


@pytest.mark.parametrize("method", ["spearman", "hc_rank", "adaptive_rank"])
@pytest.mark.parametrize("column", [0, 1])
@pytest.mark.parametrize("tied", [(0, 1), (0, 999), (998, 999)])
def test_a_base_hides_no_tie(method, column, tied):
    both = np.array(pairs(1000))
    both[column, tied[0]] = both[column, tied[1]]
    shortcut, procedure = with_base(*both, np.arange(50)), Procedure(method, "greater")
    assert ranks.has_ties(shortcut)
    assert procedure.score(shortcut) == procedure.score(Sample(*both))


@pytest.mark.parametrize("scale", [1, 30])
def test_likelihood_ratios_are_ratios_of_densities(scale):
    x, y = (scale * column for column in pairs(500))
    epsilon, rho = MIXTURE.epsilon, MIXTURE.rho
    u, v, both = (x - y) / np.sqrt(2), (x + y) / np.sqrt(2), np.column_stack([x, y])
    normal = stats.multivariate_normal
    log_ratios = {
        "lrt": normal(cov=[[1, rho], [rho, 1]]).logpdf(both) - normal(cov=np.eye(2)).logpdf(both),
        "lrt_u": stats.norm.logpdf(u, scale=np.sqrt(1 - rho)) - stats.norm.logpdf(u),
        "lrt_v": stats.norm.logpdf(v, scale=np.sqrt(1 + rho)) - stats.norm.logpdf(v),
    }
    for method, log_ratio in log_ratios.items():
        expected = np.logaddexp(np.log(1 - epsilon), np.log(epsilon) + log_ratio).sum()
        assert statistic(x, y, method, **options(method)) == pytest.approx(expected)


def test_hc_rank_by_counting_every_pair():
    x, y = pairs(41)
    distance = np.abs(stats.rankdata(x) - stats.rankdata(y))
    every = np.abs(np.subtract.outer(range(41), range(41)))
    u = np.array([np.mean(every <= t) for t in range(21)])
    delta = np.array([np.sum(distance <= t) for t in range(21)])
    assert statistic(x, y) == pytest.approx(np.max((delta - 41 * u) / np.sqrt(41 * u * (1 - u))))


def test_hc_agrees_with_another_package():
    x, y = pairs(20_000)
    theirs = MultiTest(special.erf(np.abs(x - y) / 2)).hc_dj2004(gamma=1)
    assert statistic(x, y, "hc") == pytest.approx(theirs)


@given(sizes, mixtures, seeds)
def test_the_relatives_of_hc(n, mixture, seed):
    x, y = pairs(n, mixture, seed)
    psi, f = np.sort(special.erf(np.abs(x - y) / 2)), np.arange(1, n + 1) / n

    def restricted(psi, top):
        thresholds = np.append(1 / n, psi[(psi >= 1 / n) & (psi <= top)])
        share = np.searchsorted(psi, thresholds, side="right") / n
        excess = np.sqrt(n) * (share - thresholds) / np.sqrt(thresholds * (1 - thresholds))
        return max(excess.max(), 0)

    divergence = special.xlogy(f, f / psi) + special.xlogy(1 - f, (1 - f) / (1 - psi))
    scores = [special.ndtri((stats.rankdata(column) - 0.5) / n) for column in (x, y)]
    expected = {
        "hc_plus": restricted(psi, 1),
        "berk_jones": n * divergence[f > psi].max(),
        "hc_range": restricted(psi, 0.75),
        "hc_scores": restricted(np.sort(special.erf(np.abs(scores[0] - scores[1]) / 2)), 0.75),
        "hc_uniform": restricted(
            np.sort(1 - (1 - abs(special.ndtr(x) - special.ndtr(y))) ** 2), 0.75
        ),
    }
    for method, value in expected.items():
        assert Procedure(method, "greater").evaluate(Sample(x, y)) == pytest.approx(value), method


def test_cells_count_the_pairs_and_have_the_model_law():
    grid, mixture, n = adaptive.grid(100), Mixture(0.3, 0.99), 400_000
    x, y = pairs(n, mixture)
    inner = [m * 2.0**e for e in range(-20, 3) for m in (1, 1.25, 1.5, 1.75)]
    inner = [edge for edge in inner if np.sqrt(grid.smallest_gap) / 4 < edge <= cells.U_TOP]
    edges = [[0, *inner, np.inf], [*np.arange(cells.V_BINS) * cells.V_STEP, np.inf]]
    counts = np.histogram2d(abs(x - y) / np.sqrt(2), abs(x + y) / np.sqrt(2), edges)[0].ravel()
    assert np.array_equal(grid.count(Sample(x, y)), counts)
    expected = n * grid.null * (0.7 + 0.3 * grid.ratios(np.array([mixture.gap]))[0])
    large = expected > 10
    assert (
        stats.chi2.sf(np.sum((counts - expected)[large] ** 2 / expected[large]), large.sum()) > 1e-4
    )


@pytest.mark.parametrize("module", [adaptive, adaptive_rank])
@pytest.mark.parametrize("n", [20, 5000])
def test_adaptive_is_an_average_of_likelihood_ratios(module, n):
    x, y = pairs(n)
    grid = module.grid(n)
    seen = [special.ndtri((stats.rankdata(c) - 0.5) / n) for c in (x, y)] if grid.ranked else (x, y)
    z, terms = averaging.mixtures(grid, module.PRIOR.strength)
    weights = module.PRIOR.weights(z, n)
    assert weights.sum() == pytest.approx(1)
    assert np.exp(terms) @ grid.null == pytest.approx(np.ones(z.size))
    expected = special.logsumexp(terms @ grid.count(Sample(*seen)), b=weights)
    assert module.statistic(Sample(x, y)) == pytest.approx(expected)


@pytest.mark.parametrize("method", ["adaptive", "adaptive_rank"])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_best_fit_finds_the_mixture(method, sign):
    x, y = pairs(100_000, Mixture(0.05, 0.99))
    result = dependence_test(x, sign * y, method, alternative="two-sided", n_resamples=9, rng=0)
    assert result.epsilon == pytest.approx(0.05, rel=0.2)
    assert 1 - sign * result.rho == pytest.approx(0.01, rel=0.3)


@pytest.mark.parametrize("alternative", catalog.ALTERNATIVES)
@pytest.mark.parametrize(
    ("method", "scipy"), [("pearson", stats.pearsonr), ("spearman", stats.spearmanr)]
)
@pytest.mark.parametrize("digits", [0, 12])
@pytest.mark.filterwarnings("ignore:.*plainly")
def test_correlations_equal_scipy(method, scipy, alternative, digits):
    x, y = (np.round(column, digits) for column in pairs(300))
    ours, theirs = (
        dependence_test(x, y, method, alternative=alternative),
        scipy(x, y, alternative=alternative),
    )
    assert (ours.statistic, ours.pvalue) == pytest.approx(tuple(theirs), rel=1e-9)


@pytest.mark.parametrize(("n", "total"), [(4, 3.0), (4, -1.0), (60, 25.0)])
def test_the_covariance_law_is_a_difference_of_chi_squares(n, total):
    law = stats.chi2(n)
    expected = integrate.quad(lambda q: law.pdf(q) * law.sf(q + 2 * total), 0, 10 * n + 80)[0]
    assert Procedure("covariance", "greater").file.pvalue(total, n) == pytest.approx(expected)


@pytest.mark.parametrize("method", RANK_TESTS)
@given(sizes, seeds, st.booleans())
def test_rank_tests_ignore_increasing_maps_and_row_order(method, n, seed, tied):
    x, y = (np.round(column, 0 if tied else 15) for column in pairs(n, seed=seed))
    rows = np.random.default_rng(seed).permutation(n)
    assert statistic(np.exp(x)[rows], (y**3)[rows], method) == pytest.approx(
        statistic(x, y, method)
    )


@pytest.mark.parametrize("method", catalog.names())
@pytest.mark.filterwarnings("ignore:.*not asked for")
def test_alternatives_mirror_each_other(method):
    x, y = pairs(2000, Mixture(0.4, 0.999))

    def run(y, alternative):
        return dependence_test(
            x, y, method, alternative=alternative, n_resamples=49, rng=1, **options(method)
        )

    greater, less = run(y, "greater"), run(-y, "less")
    assert less.statistic == pytest.approx(
        greater.statistic * (-1) ** catalog.traits(method).signed
    )
    if method != "extremes":  # one close pair is too little evidence here
        assert max(greater.pvalue, less.pvalue, run(-y, "two-sided").pvalue) <= 0.02
    if method not in ("adaptive_both", "hoeffding", "chatterjee"):  # blind to the sign by design
        assert run(y, "less").pvalue > greater.pvalue
