"""Kendall's τ, Hoeffding's D and Chatterjee's ξ against their plain formulas."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from project import ROOT, SHIPPED
from scipy import stats

from sparsedep import dependence_test, statistic
from sparsedep.study.config import resolve

tied_pairs = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=5, max_size=25)
tied_columns = tied_pairs.map(lambda pairs: np.array(pairs, float).T).filter(
    lambda columns: np.ptp(columns, axis=1).all()
)


@given(tied_columns)
def test_kendall(columns):
    a, b = (np.sign(column[:, None] - column) for column in columns)
    plain = (a * b).sum() / math.sqrt((a * a).sum() * (b * b).sum())
    assert statistic(*columns, "kendall") == pytest.approx(plain)


@pytest.mark.parametrize("slope", [0, 0.3, 0.6])
def test_kendall_s_normal_law_is_close_to_the_exact_one_at_its_least_n(slope):
    x, z = np.random.default_rng(0).standard_normal((2, 20))
    exact = stats.kendalltau(x, z + slope * x, method="exact", alternative="greater").pvalue
    assert dependence_test(x, z + slope * x, "kendall").pvalue == pytest.approx(exact, abs=0.002)


@given(tied_columns)
def test_hoeffding_with_ties(columns):
    n = columns.shape[1]
    a, b = ((np.sign(c[:, None] - c) + 1) / 2 * (1 - np.eye(n)) for c in columns)
    r, s, q = (1 + each.sum(axis=1) for each in (a, b, a * b))
    d1, d2 = np.sum((q - 1) * (q - 2)), np.sum((r - 1) * (r - 2) * (s - 1) * (s - 2))
    d3 = np.sum((r - 2) * (s - 2) * (q - 1))
    plain = 30 * ((n - 2) * (n - 3) * d1 + d2 - 2 * (n - 2) * d3) / math.perm(n, 5)
    assert statistic(*columns, "hoeffding") == pytest.approx(plain, abs=1e-12)


def test_hoeffding_is_his_mean_over_five_rows():
    def phi(c, i, j, k):
        return int(c[j] <= c[i]) - int(c[k] <= c[i])

    x, y = np.random.default_rng(0).standard_normal((2, 7))
    terms = [
        phi(x, i, j, k) * phi(x, i, m, o) * phi(y, i, j, k) * phi(y, i, m, o) / 4
        for i, j, k, m, o in itertools.permutations(range(7), 5)
    ]
    assert statistic(x, y, "hoeffding") == pytest.approx(30 * np.mean(terms))
    assert statistic(x, -x, "hoeffding") == pytest.approx(1)


def plain_xi(y):
    r, at_least = (y[:, None] >= y).sum(axis=1), (y[:, None] <= y).sum(axis=1)
    return 1 - y.size * np.abs(np.diff(r)).sum() / (2 * np.sum(at_least * (y.size - at_least)))


@given(tied_columns)
def test_chatterjee_with_ties_in_y(columns):
    y = columns[1]
    assert statistic(np.arange(y.size)[::-1], y[::-1], "chatterjee") == pytest.approx(plain_xi(y))


def test_chatterjee_takes_rows_that_are_tied_in_x_in_every_order():
    x, y = [0, 0, 0, 1, 1], np.array([1.0, 2, 4, 3, 5])
    orders = itertools.product(itertools.permutations([0, 1, 2]), itertools.permutations([3, 4]))
    possible = {round(plain_xi(y[[*first, *second]]), 9) for first, second in orders}
    assert {round(statistic(x, y, "chatterjee", rng=k), 9) for k in range(80)} == possible


@pytest.mark.parametrize("name", ["kendall", "hoeffding", "chatterjee"])
def test_a_user_s_file_of_the_same_name_is_the_one_that_runs(name, tmp_path, monkeypatch):
    x = np.arange(30.0)
    assert statistic(x, x, name) != 7
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # only so that sys.path is restored
    (tmp_path / "methods").mkdir()
    (tmp_path / f"methods/{name}.py").write_text('MARGINS = "any"\ndef statistic(s): return 7')
    found = dependence_test(x, x % 7, name, n_resamples=9)
    note = f"Your methods/{name}.py is used in place of the built-in test of that name."
    assert (found.statistic, found.notes) == (7, (note,))
    assert note in resolve(SHIPPED | {"tests": [name]}, ROOT).left_out.values()
