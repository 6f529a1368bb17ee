"""Power, its intervals, and the verdicts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from sparsedep.study import nulls, result_tables, tasks
from sparsedep.study.claims import Check, overall
from sparsedep.study.intervals import Estimate, wilson
from sparsedep.study.summaries import mean

STORED = Path(__file__).parents[1] / "released/b73ac56"


@given(st.integers(1, 500).flatmap(lambda n: st.tuples(st.integers(0, n), st.just(n))))
def test_wilson_equals_scipy(counts):
    expected = stats.binomtest(*counts).proportion_ci(method="wilson")
    assert wilson(*counts) == pytest.approx(tuple(expected), abs=1e-12)


def test_stored_tables_of_format_1_open_whole(tmp_path):
    pvalues = result_tables.read(STORED / "pvalues.tsv")
    for name, table in {
        "pvalues.tsv": pvalues,
        "power.tsv": result_tables.power(pvalues, 0.05, {}),
    }.items():
        result_tables.write(tmp_path / name, table)
        assert (tmp_path / name).read_bytes() == (STORED / name).read_bytes()


def test_a_pvalue_at_the_level_rejects():
    pvalues = result_tables.read(STORED / "pvalues.tsv").head(2).assign(pvalue=[0.05, 0.050001])
    assert result_tables.power(pvalues, 0.05, {}).rejections.tolist() == [1]


def test_null_draws_do_not_depend_on_how_they_are_cut():
    law = tasks.NullLaw("hc", "shared", n=100, seed=1)
    whole, *parts = (next(nulls.simulate(law, range(*r))) for r in [(170,), (100,), (100, 170)])
    assert np.array_equal(whole, np.hstack(parts))
    assert np.unique(whole).size == 170


def test_the_interval_of_a_mean_allows_for_shared_replicates():
    column = (np.arange(400) < 200).astype(float)
    found = mean(np.column_stack([column] * 10))  # ten cells, but no more information
    assert found.value == 0.5
    assert found.upper - found.lower == pytest.approx(2 * 1.96 * 0.025, rel=0.1)
    assert mean(np.ones((100, 1))) == Estimate(1, 0.97, 1)


def test_verdicts():
    check = Check("hc", (0.2,), above=0.1, below=0.5)
    intervals = [(0.2, 0.4), (0.0, 0.1), (0.5, 0.6), (0.05, 0.2), (0.4, 0.6)]
    verdicts = [check.verdict(Estimate(sum(ends) / 2, *ends)) for ends in intervals]
    assert verdicts == ["confirmed", *["not confirmed"] * 2, *["inconclusive"] * 2]
    assert check.verdict(None) == "inconclusive"
    assert [overall(verdicts[k]) for k in (slice(1), slice(None), slice(None, None, 3))] == [
        "confirmed",
        "not confirmed",
        "inconclusive",
    ]


def test_a_formula_is_stored_as_text_and_older_tables_read_as_they_did(tmp_path):
    shapes = ["=1+1", "'=1+1", "@a", "-b", "+", "-1.5", "plain"]
    table = pd.DataFrame({"test": "t", "shape": shapes, "shift": -1.5})
    result_tables.write(file := tmp_path / "table.tsv", table)
    cells = [line.split("\t")[1] for line in file.read_text().splitlines()[1:]]
    assert cells == ["'=1+1", "''=1+1", "'@a", "'-b", "+", "-1.5", "plain"]
    assert result_tables.read(file).to_dict("list") == table.to_dict("list")
    table.to_csv(file, sep="\t", index=False)
    assert result_tables.read(file).to_dict("list") == table.to_dict("list")
