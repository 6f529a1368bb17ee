"""Spearman's p-value: exact where that is cheap, and permuted where ties spoil Student's law."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from library_cases import UNLIKELY, pairs
from scipy import stats

from sparsedep import Mixture, dependence_test
from sparsedep.methods import spearman
from sparsedep.sample import Sample

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("n", [3, 4, 8])
def test_few_rows_get_the_law_of_all_their_orders(n):
    orders = np.array(list(itertools.permutations(range(n))))
    sums = orders @ np.arange(n)
    for value, first in zip(*np.unique(sums, return_index=True), strict=True):
        greater, less = np.mean(sums >= value), np.mean(sums <= value)
        expected = {"greater": greater, "less": less, "two-sided": min(1, 2 * min(greater, less))}
        for alternative, pvalue in expected.items():
            result = dependence_test(range(n), orders[first], "spearman", alternative=alternative)
            assert (result.pvalue, result.notes) == (pytest.approx(pvalue), ())


def test_the_far_tail_at_the_largest_exact_size():
    # One swap of neighbours is matched by the n − 1 such swaps, and beaten by the identity alone.
    n = spearman.EXACT_TO
    found = dependence_test(range(n), [1, 0, *range(2, n)], "spearman").pvalue
    assert found * math.factorial(n) == pytest.approx(n)


@pytest.mark.parametrize("n", [spearman.EXACT_TO + 1, 20, 99])
def test_more_rows_get_student_s_law_with_a_note_in_its_far_tail(n):
    x, noise = pairs(n, Mixture(0, 0.5))
    for y, notes in ((noise, 0), (x + noise / 2, 1)):
        result = dependence_test(x, y, "spearman")
        assert result.pvalue == pytest.approx(stats.spearmanr(x, y, alternative="greater").pvalue)
        assert sum("approximation" in note for note in result.notes) == notes
        assert not spearman.law_is_exact(Sample(x, y))


@settings(max_examples=25)
@given(st.lists(st.integers(1, 300), min_size=4, max_size=4), st.sampled_from(["greater", "less"]))
def test_two_binary_columns_get_fisher_s_exact_test(counts, alternative):
    x, y = np.repeat([0, 0, 1, 1], counts), np.repeat([-2.5, 7, -2.5, 7], counts)
    result = dependence_test(x, y, "spearman", alternative=alternative)
    expected = stats.fisher_exact(np.reshape(counts, (2, 2)), alternative).pvalue
    assert result.pvalue == pytest.approx(expected, rel=1e-8, abs=0)
    assert spearman.law_is_exact(Sample(x, y))


def test_rare_ones_that_meet_once_are_no_evidence():
    x, y = np.zeros((2, 200))
    x[:4], y[3:7] = 1, 1
    assert stats.spearmanr(x, y).pvalue < 0.001
    assert dependence_test(x, y, "spearman").pvalue == pytest.approx(
        1 - math.comb(196, 4) / math.comb(200, 4)
    )


def test_it_permutes_on_symmetric_ties():
    x = np.repeat([1.0, -1.0, 0.0], [5, 5, 990])
    y = np.append(1.0, np.roll(x, 500)[1:])  # one row agrees
    assert stats.spearmanr(x, y).pvalue < 0.01
    assert dependence_test(x, y, "spearman", n_resamples=999, rng=0).pvalue > 0.02


def test_it_permutes_where_the_statistic_has_few_values():
    x, y = np.repeat([0, 1], 30), np.repeat([0, 1, 2, 0, 1, 2], [13, 9, 8, 7, 11, 12])
    # The statistic rises with the 2s less the 0s in the second half, of which there are 5.
    law = stats.multivariate_hypergeom([20, 20, 20], 30)
    exact = sum(
        law.pmf([a, 30 - a - c, c]) for a in range(16) for c in range(a + 5, min(21, 31 - a))
    )
    assert stats.spearmanr(x, y, alternative="greater").pvalue < 0.8 * exact
    result = dependence_test(x, y, "spearman", n_resamples=4999, rng=0)
    assert result.calibration == "permutation"
    assert stats.binomtest(round(5000 * result.pvalue) - 1, 4999, exact).pvalue > UNLIKELY


def test_which_ties_keep_the_formula():
    x, y = pairs(1000)
    assert spearman.law_holds(Sample(np.maximum(x, 0), np.maximum(y, 0)))
    assert spearman.law_holds(Sample(np.sign(x), y))
    assert not spearman.law_holds(Sample(np.append(x[0], x[:9]), y[:10]))
