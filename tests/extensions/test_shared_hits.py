"""The tests for shared hits, against plain versions and real permutations, and their model."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from library_cases import UNLIKELY, assert_level, pairs
from made_up import results_of
from scipy import special, stats

from sparsedep import Mixture, dependence_test, statistic
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores, numerical_scores
from sparsedep.extensions.kernels import rank_table
from sparsedep.extensions.methods import d_hat, max_rank, omnibus, overlap
from sparsedep.extensions.models.shared_hits import draw
from sparsedep.extensions.tables import omnibus as table
from sparsedep.plugins import catalog
from sparsedep.sample import Sample
from sparsedep.streams import stream

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
sizes, seeds = st.integers(20, 300), st.integers(0, 2**32)
tails = st.sampled_from(catalog.TAILS)
PUBLIC = ["max_rank", "overlap", "omnibus"]


def hits(n, *arguments, seed=0):
    return draw(n, np.random.default_rng(seed), *arguments)


def from_the_ends(x, y, tail):
    """The ranks, from 1, counted from each end of the tail."""
    signs = {"high": [-1], "low": [1], "both": [-1, 1]}[tail]
    return [(stats.rankdata(sign * x), stats.rankdata(sign * y)) for sign in signs]


@given(sizes, seeds, tails)
def test_max_rank_is_the_first_overlap(n, seed, tail):
    x, y = pairs(n, seed=seed)
    ends = from_the_ends(x, y, tail)
    first = next(k for k in range(n) if any(np.any((r <= k) & (s <= k)) for r, s in ends))
    assert statistic(x, y, "max_rank", tail=tail) == first


@pytest.mark.parametrize("n", [3, 4, 7, 8])
@pytest.mark.parametrize("tail", catalog.TAILS)
def test_max_rank_has_the_law_of_all_permutations(n, tail):
    r, s = np.array(list(itertools.permutations(range(1, n + 1)))), np.arange(1, n + 1)
    low, high = np.maximum(r, s).min(axis=1), n + 1 - np.minimum(r, s).max(axis=1)
    least = {"low": low, "high": high, "both": np.minimum(low, high)}[tail]
    for k in s:
        assert max_rank.pvalue(k, n, tail) == pytest.approx(np.mean(least <= k))


@pytest.mark.parametrize(("k", "n"), [(1, 10**8), (160, 10**6), (30, 500)])
def test_max_rank_s_law_at_large_n(k, n):
    one = stats.hypergeom.sf(0, n, k, k)
    assert max_rank.pvalue(k, n, "high") == pytest.approx(one, rel=1e-6)
    assert max_rank.pvalue(k, n, "both") == pytest.approx(1 - (1 - one) ** 2, rel=0.01)


@given(sizes, seeds, tails)
def test_overlap_is_an_average_of_products_over_the_rows(n, seed, tail):
    x, y = hits(n, 3, 2.0, 2, "signed", seed=seed)
    edges, (terms, _, log_weights) = rank_table.edges(n), overlap.components(n)
    padded = np.pad(terms, ((0, 0), (0, 1), (0, 1)))  # rows beyond n/4 count for nothing
    every = np.searchsorted(edges[1:], np.arange(1, n + 1))
    expected = np.expm1(padded[:, every[:, None], every]).sum(axis=(1, 2)) / n
    logs = [
        padded[:, every[s.astype(int) - 1], every[r.astype(int) - 1]].sum(axis=1) - expected
        for r, s in from_the_ends(x, y, tail)
    ]
    logs += [sum(logs)] * (tail == "both")
    plain = special.logsumexp(np.array(logs) + log_weights) - np.log(len(logs))
    assert statistic(x, y, "overlap", tail=tail) == pytest.approx(plain)


@pytest.mark.parametrize("n", [20, 1000, 10**6, 10**8])
def test_each_soft_cut_is_just_detectable(n):
    terms, _, log_weights = overlap.components(n)
    widths = np.diff(rank_table.edges(n))
    distance = (np.outer(widths, widths) / n * np.expm1(terms / 2) ** 2).sum(axis=(1, 2))
    assert 2 * np.sqrt(distance) == pytest.approx(overlap.STRENGTH, rel=1e-3)
    assert np.exp(log_weights).sum() == pytest.approx(1)


@given(sizes, seeds, tails)
def test_omnibus_is_its_formula(n, seed, tail):
    x, y = pairs(n, seed=seed)
    a, o = np.exp([statistic(x, y, "adaptive_rank"), statistic(x, y, "overlap", tail=tail)])
    m = np.sqrt(n / (2 if tail == "both" else 1)) / statistic(x, y, "max_rank", tail=tail)
    plain = np.log((np.log(n) / 21 * a) ** 1.5 + o**1.5 + (0.3 * m) ** 1.5) / 1.5
    assert statistic(x, y, "omnibus", tail=tail) == pytest.approx(plain)


@pytest.mark.parametrize("n", [30, 1500, 20_000])
@pytest.mark.parametrize("tail", catalog.TAILS)
def test_d_hat_misses_no_cut(n, tail):
    x, y = hits(n, 5, 2.0, 0, "signed")
    cuts, largest = np.arange(min(n, 1000)) + 0.5, []
    uv = np.outer(cuts[1:] - 0.5, cuts[1:] - 0.5) / n**2
    for r, s in from_the_ends(x, y, tail):
        shares = np.histogram2d(r, s, [cuts, cuts])[0].cumsum(axis=0).cumsum(axis=1) / n
        largest.append(np.max(np.sqrt(n) * abs(shares - uv) / np.sqrt(uv - uv**2)))
    assert d_hat.statistic(Sample(x, y), tail) == pytest.approx(max(largest))


@given(sizes, seeds)
def test_hard_cuts_are_g_tests(n, seed):
    x, y = hits(n, 6, 3.0, seed=seed)
    (r, s), cuts = from_the_ends(x, y, "high")[0], rank_table.edges(n)[1:]
    evidence, rows = (each[-1, -2] for each in overlap.hard_cuts(Sample(x, y), "high"))
    counts = stats.contingency.crosstab(r > cuts[-2], s > cuts[-1]).count
    g = stats.chi2_contingency(counts, correction=False, lambda_="log-likelihood").statistic
    assert evidence == pytest.approx(g / 2 if rows > 0 else 0, abs=1e-9)
    assert (counts[0, 0] - rows) * counts[1, 1] == pytest.approx(counts[0, 1] * counts[1, 0])


@pytest.mark.parametrize(
    "urn", [(5, 20, 12), (30, 10, 35), (40, 10**5, 900), (10**5, 10**6, 10**4)]
)
def test_the_hypergeometric_sampler(urn):
    (good, bad, draws), rng = urn, stream(0, *urn)
    found = np.array([rank_table._hypergeometric(*urn, rng) for _ in range(3000)])
    values, places = np.unique(found, return_inverse=True)
    law = stats.hypergeom(good + bad, good, draws)
    spread = law.cdf(values)[places] - rng.random(found.size) * law.pmf(values)[places]
    assert stats.kstest(spread, "uniform").pvalue > UNLIKELY


@pytest.mark.parametrize("n", [20, 10**6])
def test_drawn_tables_keep_their_margins_and_their_means(n):
    tables, ends = rank_table.null_tables(n, 400, stream(0, n)), rank_table.edges(n)
    widths = np.diff([*ends, *(n - ends[::-1])])
    assert tables.min() == 0
    assert np.all(tables.sum(axis=1) == widths)
    assert np.all(tables.sum(axis=2) == widths)
    means = np.outer(widths, widths) / n
    variances = means * np.outer(n - widths, n - widths) / (n * (n - 1))
    z = ((tables.mean(axis=0) - means) / np.sqrt(variances / 400))[means > 0.1]
    assert abs(z).max() < stats.norm.isf(UNLIKELY / z.size)


@pytest.mark.parametrize("tail", ["high", "both"])
@pytest.mark.parametrize("n", [1000, 10**6])
def test_first_overlaps_drawn_from_tables_have_the_law_of_max_rank(n, tail):
    def first(tables):
        return rank_table.first_overlaps(rank_table.corners(tables, tail), n, rng)

    rng = stream(0, n, tail)
    drawn = rank_table.score_null_tables(first, n, 5000, rng, two_sided=False)
    for k in np.round(np.array([0.1, 0.2, 0.5, 1, 1.5]) * n**0.5):
        law = max_rank.pvalue(k, n, tail)
        assert stats.binomtest(np.sum(drawn <= k), drawn.size, law).pvalue > UNLIKELY


@pytest.mark.parametrize("n", [20, 10**6])
def test_pooling_the_crossed_corners_keeps_the_law_of_the_others(n):
    whole, pooled = (
        rank_table.corners(rank_table.null_tables(n, 2000, stream(0, n, crossed), crossed), "both")
        for crossed in (True, False)
    )
    for sign in (1, -1):  # the two ends are dependent, which their sum and difference show
        totals = [(high + sign * low).sum(axis=(1, 2)) for high, low in (whole, pooled)]
        assert stats.ks_2samp(*totals, method="asymp").pvalue > UNLIKELY


@pytest.mark.parametrize(
    ("method", "n", "alternative", "tail", "size"),
    [
        ("overlap", 20, "greater", "both", 2000),
        ("overlap", 3000, "two-sided", "low", 2000),
        ("d_hat", 30_000, "two-sided", "high", 300),
    ],
)
def test_numerical_laws_are_those_of_permutations(method, n, alternative, tail, size):
    procedure, rng = Procedure(method, alternative, tail=tail), stream(0, method, n)
    real = null_scores(procedure, n, size, rng, centred=False)
    drawn = numerical_scores(procedure, n, 2 * size, rng)
    assert stats.ks_2samp(real.round(9), drawn.round(9), method="asymp").pvalue > UNLIKELY
    if bound := procedure.file.tail_bound:
        for score in np.quantile(real, [0.9, 0.99]):
            assert np.mean(real >= score) < len(procedure.sides(Sample(real, real))) * bound(
                score, n
            )


@pytest.mark.parametrize(
    ("n", "alternative", "tail", "size"),
    [(1000, "greater", "both", 3000), (5000, "two-sided", "high", 1500)],
)
def test_the_numerical_law_of_omnibus(n, alternative, tail, size):
    """The law takes the statistic's two parts to be independent, which they nearly are."""
    procedure, rng = Procedure("omnibus", alternative, tail=tail), stream(0, "omnibus", n)
    samples = (procedure.sides(omnibus.null_sample(n, rng)) for _ in range(size))
    typical, at_ends = np.array([[omnibus._parts(s, tail) for s in sides] for sides in samples]).T
    real = omnibus._joined(typical, at_ends).max(axis=0)
    drawn = numerical_scores(procedure, n, 2 * size, rng)

    # Parts from different permutations are independent, so the whole law must fit them.
    crossed = omnibus._joined(typical.max(axis=0), np.roll(at_ends.max(axis=0), 1))
    assert stats.ks_2samp(crossed, drawn, method="asymp").pvalue > UNLIKELY
    # For the real statistic, small p-values must be right, and no p-value may be too small.
    for level in (0.01, 0.05, 0.1, 0.2, 0.5, 0.8):
        share = np.mean(real >= np.quantile(drawn, 1 - level))
        z = (share - level) / np.sqrt(level * (1 - level) * (1 / real.size + 1 / drawn.size))
        assert (abs(z) if level <= 0.2 else z) < stats.norm.isf(UNLIKELY)
    for score in np.quantile(real, [0.9, 0.99]):
        assert np.mean(real >= score) < len(typical) * omnibus.tail_bound(score, n)


@pytest.mark.parametrize("method", PUBLIC)
@pytest.mark.parametrize("ties", [lambda z: z, np.round, lambda z: np.clip(z, 1, 2)])
def test_the_level_holds_with_own_signals_and_ties(method, ties):
    procedure, rng, n = Procedure(method, "greater"), stream(0, method), 1000
    columns = (ties(np.array(draw(n, rng, 0, 3.0, 50))) for _ in range(500))
    samples = [Sample(x, rng.permutation(y)) for x, y in columns]
    if procedure.traits.exact:
        pvalues = np.array([procedure.exact(sample)[1] for sample in samples])
    else:
        scores = np.array([procedure.score(sample) for sample in samples])
        pvalues = resampled_pvalues(scores, numerical_scores(procedure, n, 4000, rng))
    assert_level(pvalues)
    assert np.any(pvalues <= 0.05)


@pytest.mark.parametrize("method", PUBLIC)
def test_the_tail_says_where_to_look(method):
    x, y = hits(20_000, 10, 5.0)
    high, both, low, negated, opposed = (
        dependence_test(a, b, method, tail=tail, alternative=alternative, rng=0).pvalue
        for a, b, tail, alternative in [
            (x, y, "high", "greater"),
            (x, y, "both", "greater"),
            (x, y, "low", "greater"),
            (-x, -y, "low", "greater"),
            (x, -y, "high", "less"),
        ]
    )
    assert high < both < (0.002 if method == "max_rank" else 1e-10)
    assert low > both
    assert (negated, opposed) == pytest.approx((high, high))


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (hits(20_000, 12, 8.0), "about 12 rows high in both columns"),
        (hits(20_000, 1, -8.0), "about 1 row low in both columns"),
        (hits(20_000, 3000, -4.0), r"about (2,[6-9]|3,0)00 rows low in both columns"),
        (
            hits(20_000, 60, 6.0, 0, "signed"),
            r"about \d\d rows high .*, and about \d\d rows low .*",
        ),
        (pairs(20_000, Mixture(0.4, 0.3)), "agreement spread widely over the rows"),
        (pairs(20_000, Mixture(0.45, 0.999)), "agreement spread widely over the rows"),
        (pairs(20_000, Mixture(0.05, 0.999)), r"close agreement in about (1,[01]0|9\d)0 rows .*"),
    ],
)
def test_omnibus_says_what_drives_it(columns, words):
    assert re.fullmatch(words, omnibus.describe(Sample(*columns), "both"))


@pytest.mark.parametrize(
    ("epsilon", "rho", "right", "wrong"),
    [
        (0.04, 0.85, "(close|loose) agreement", "spread widely"),
        (0.01, 0.999, "close agreement", "spread widely|loose"),
        (1, 0.08, "spread widely", "in about"),
        (1, 0.025, "do not show", "in about"),
    ],
)
def test_omnibus_calls_the_dependent_rows_few_or_many_only_if_they_are(epsilon, rho, right, wrong):
    rng, n, said = stream(0, epsilon, rho), 20_000, []
    for _ in range(6):
        x, y = rng.standard_normal((2, n))
        y = np.where(np.arange(n) < epsilon * n, rho * x + np.sqrt(1 - rho**2) * y, y)
        said.append(omnibus.describe(Sample(x, y), "both"))
    assert sum(bool(re.search(right, words)) for words in said) >= 4
    assert not any(re.search(wrong, words) for words in said)
    ranges = re.findall(r"\((\d+) to (\d+) would fit", " ".join(said).replace(",", ""))
    assert sum(not int(least) <= epsilon * n <= int(most) for least, most in ranges) <= 1


def test_hits_at_the_other_end_are_not_called_widespread():
    words = omnibus.describe(Sample(*hits(5000, 30, 8.0)), "low")
    assert re.fullmatch(
        r"about 3\d rows high in both columns, though the tail tested is low", words
    )


def test_descriptions_of_opposite_columns():
    x, y = hits(2000, 5, 8.0)
    result = dependence_test(x, -y, "omnibus", alternative="two-sided")
    assert result.description == "about 5 rows high in x and low in y"
    assert overlap.describe(Sample(x, -x), "both") == "no more overlap than chance gives"


@pytest.mark.parametrize("effects", ["positive", "signed", "absolute"])
def test_the_model_moves_the_rows_that_it_says(effects):
    x, y = hits(5000, 40, 100.0, 70, effects)
    in_x, in_y = abs(x) > 50, abs(y) > 50
    assert (in_x.sum(), in_y.sum(), np.sum(in_x & in_y)) == (110, 110, 40)
    assert np.all((x * y)[in_x & in_y] > 0)
    assert (x[in_x].min() < 0, x.min() < 0) == (effects == "signed", effects != "absolute")
    assert stats.kstest(abs(x[~in_x]), "halfnorm").pvalue > UNLIKELY


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1.5, 1), "numbers of rows"),
        ((1, 1, -1), "numbers of rows"),
        (("many", 1), "numbers of rows"),
        ((1, 1, 50), "only n = 100"),
        ((1, 1, 0, "up"), "positive, signed, absolute"),
    ],
)
def test_the_model_refuses_bad_parameters(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        hits(100, *arguments)


def test_the_table_finds_the_worst_cell_and_its_rival(tmp_path):
    power = {
        "omnibus": (50, 60),
        "adaptive_rank": (55, 10),
        "max_rank": (5, 90),
        "overlap": (5, 70),
    }
    pvalues = {test: np.arange(100)[:, None] >= both for test, both in power.items()}
    results = results_of(tmp_path, {test: 1.0 * each for test, each in pvalues.items()}, 10_000)
    ours, others = table.build(results)
    *_, worst, held_out, where = ours.rows[0]
    assert (worst[:5], where) == ("0.300", "max_rank at β = 0.6, γ = 0.6")
    assert float(held_out) == pytest.approx(0.3, abs=0.02)
    assert others.rows[0][2:] == ["0.30", "0.80", "0.50", "0.50"]
