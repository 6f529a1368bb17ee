"""Inputs that are easy to get wrong, through the command."""

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import csv
from scipy import stats

from sparsedep.plugins import catalog


def test_huge_values(command):
    command.columns([f"{v}e200" for v in (1, 2, 3, 4)], [f"{v}e200" for v in (1, 3, 2, 4)])
    assert command.result("pearson")["statistic"] == pytest.approx(0.8)


def test_four_million_reversed_rows(command):
    x = np.arange(4_000_000)
    csv.write_csv(pa.table({"x": x, "y": x[::-1]}), "data.csv")
    result = command.result("spearman", "data.csv --resamples 1")
    assert result["statistic"] == pytest.approx(-1, abs=1e-12)


def test_no_counter_wraps_when_every_rank_agrees(command):
    n = 100_000
    command.columns(range(n), range(n))
    result = command.result("hc_rank", "data.csv --resamples 19")
    # All n rows at distance 0, where 1 is expected.
    assert result["statistic"] == pytest.approx((n - 1) / np.sqrt(1 - 1 / n))
    assert result["pvalue"] == pytest.approx(1 / 20)


def test_missing_value_and_tie(command):
    command.columns([1, 2, 2, 3, "NA"], [1, 3, 4, 2, 7])
    found = command.json()
    assert (found["n"], found["dropped"]) == (4, 1)
    assert found["results"][-1]["statistic"] == pytest.approx(0.316228, abs=1e-6)


@pytest.mark.parametrize("args", ["", "--method pearson", "--method hc"])
def test_constant_column(command, args):
    command.columns([0.1, 0.1, 0.1], [1, 2, 3])
    assert "constant" in command.error(f"data.csv {args}")


def test_negative_dependence_is_no_evidence_for_greater(command):
    command.columns([1, 2, 3, 4, 5], [5, 3, 4, 2, 1])
    result = command.result("pearson", "data.csv --alternative greater --resamples 9999")
    assert result["statistic"] == pytest.approx(-0.9)
    assert result["pvalue"] > 0.95
    assert command.result("pearson", "data.csv --alternative less")["pvalue"] < 0.1


def test_pvalue_at_the_floor_of_the_draws_is_not_zero(command):
    command.columns(range(1, 31), range(1, 31))
    result = command.result("hc_rank")
    assert (result["pvalue"], result["pvalue_is_bound"]) == (0.01, False)
    assert "0.01 " in command.text("data.csv --method hc_rank")


def test_balanced_ties(command):
    command.columns([0, 0, 0, 0, 1, 1, 1, 1], [0, 0, 1, 1, 0, 0, 1, 1])
    assert command.result("spearman")["statistic"] == pytest.approx(0, abs=1e-15)


def test_pvalues_below_floating_point_keep_their_order(command):
    command.columns(["1e-400", "1e-500", "0", "NA", "1e-450", "0.5"], [4, 2, 1, 9, 3, 5])
    found = command.json("data.csv --method spearman")
    assert found["results"][0]["statistic"] == pytest.approx(1)
    assert any("keep their order" in note for note in found["notes"])


def test_values_beyond_a_limit_are_ranked_and_other_tests_refuse_them(command):
    command.columns(["<.0001", "<.0001", "0.0001", "0.5", "0.9"], [1, 1, 2, 10, ">10"])
    assert command.result("spearman")["statistic"] == pytest.approx(1)
    assert "beyond a limit" in command.error("data.csv --method pearson")


def test_infinity_ranks_last_and_other_tests_refuse_it(command):
    command.columns([1, "inf", 1e308, "-Inf"], [2, 4, 3, 1])
    assert command.result("spearman")["statistic"] == pytest.approx(1)
    assert "inf" in command.error("data.csv --method pearson")


def test_unknown_alternative_lists_the_choices(command):
    command.columns([1, 2, 3], [1, 3, 2])
    message = command.error("data.csv --alternative two-tailed")
    assert all(choice in message for choice in catalog.ALTERNATIVES)


def test_infinite_statistic_is_explained_and_stays_strict_json(command):
    x = np.random.default_rng(0).normal(size=40)
    command.columns(x, x)
    found = command.json("data.csv --method hc")
    assert found["results"][0]["statistic"] == "Infinity"
    assert any("infinite" in note for note in found["notes"])


def test_tied_columns_in_any_row_order(command):
    rng = np.random.default_rng(1)
    x, y = np.maximum(rng.normal(size=(2, 400)), 0).round(1)
    command.columns(x, y)
    found = command.json()
    order = np.lexsort((y, x))
    command.columns(x[order], y[order])
    for result, reordered in zip(found["results"], command.json()["results"], strict=True):
        assert result == pytest.approx(reordered)
    assert found["results"][2]["statistic"] == pytest.approx(stats.spearmanr(x, y).statistic)
    assert any("tie" in note.lower() for note in found["notes"])


def test_columns_that_are_not_normal_draw_a_warning(command):
    command.columns(*np.random.default_rng(2).uniform(size=(2, 500)) ** 3)
    assert any("normal" in note for note in command.json("data.csv --method hc")["notes"])
    assert not any("normal" in note for note in command.json()["notes"])
