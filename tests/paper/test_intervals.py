"""Every interval counts the error of a shared null law."""

import math
import shutil

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import results_of
from project import ROOT, SHIPPED
from scipy import stats

from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.extensions.differences import against_first, average
from sparsedep.extensions.half_power import half_power
from sparsedep.streams import stream
from sparsedep.study import intervals, result_tables
from sparsedep.study.config import resolve
from sparsedep.study.intervals import Estimate, Law, Z
from sparsedep.study.summaries import PERMUTED, Results

pytestmark = pytest.mark.filterwarnings("ignore:some intervals owe more")


def even(size, shift=0.0):
    """P-values of a normal shift, without any noise."""
    return stats.norm.sf(stats.norm.ppf((np.arange(size) + 0.5) / size) + shift)


def power(pvalues, draws):
    return intervals.power(pvalues, 0.05, Law("t", draws, np.arange(pvalues.size)))


@pytest.mark.parametrize(("shift", "draws"), [(0, 10_000), (1.6, 10_000), (1.6, 100_000)])
def test_on_a_smooth_law_the_two_errors_add_in_squares(shift, draws):
    found, _ = power(even(20_000, shift), draws)
    critical = stats.norm.isf(0.05)
    slope = stats.norm.pdf(critical - shift) / stats.norm.pdf(critical)
    variance = found.value * (1 - found.value) / 20_000 + slope**2 * 0.05 * 0.95 / draws
    assert found.upper - found.lower == pytest.approx(2 * Z * math.sqrt(variance), rel=0.05)


@given(st.lists(st.integers(1, 200), min_size=1, max_size=60), st.integers(19, 10**5))
def test_a_law_only_widens_wilson_s_interval(steps, draws):
    pvalues = np.array(steps) / 1000
    alone, note = intervals.power(pvalues, 0.05, None)
    assert (alone.lower, alone.upper) == intervals.wilson(np.sum(pvalues <= 0.05), len(steps))
    found, _ = power(pvalues, draws)
    assert math.copysign(1, found.lower) == 1
    assert (found.value, note) == (alone.value, None)
    assert 0 <= found.lower <= alone.lower + 1e-12 and alone.upper - 1e-12 <= found.upper <= 1


def test_beyond_a_jump_the_replicates_have_their_own_error():
    pvalues = np.repeat([0.001, 0.0501, 1], [10, 490, 500])
    found, larger = power(pvalues, 10_000)
    assert found.upper == pytest.approx(intervals.wilson(500, 1000)[1], abs=0.001)
    assert (found.value, larger) == (0.01, "t")


def test_the_power_table_says_when_to_raise_the_draws():
    table = pd.DataFrame({"pvalue": even(4000, 1.6), "replicate": range(4000), "statistic": 0})
    table = table.assign(test="t", null_law="numerical")
    with pytest.warns(UserWarning, match="null law of t .* raise its `draws` rather than"):
        wide = result_tables.power(table, 0.05, {"t": 1000})
    assert (wide.upper - wide.lower).item() > 0.1
    for source in ("known", "permutation"):
        own = result_tables.power(table.assign(null_law=source), 0.05, {"t": 1000}).iloc[0]
        assert (own.lower, own.upper) == pytest.approx(intervals.wilson(own.rejections, 4000), 1e-5)
    assert power(table.pvalue.to_numpy(), 10**6)[1] is None


def test_twins_seldom_differ(tmp_path):
    rng = stream(0, "twins")
    scores = rng.standard_normal((1000, 1)) + np.linspace(0.5, 2.5, 4)
    twins = {f"t{k}": resampled_pvalues(scores, rng.standard_normal(2000)) for k in range(24)}
    missed = 0
    for pair in np.reshape(list(twins), (-1, 2)):
        gaps = against_first(results_of(tmp_path, {name: twins[name] for name in pair}, 2000))
        found = average(gaps, gaps.pvalues)
        missed += not found.lower <= 0 <= found.upper
        assert found.upper - found.lower < 0.2
    assert stats.binomtest(missed, 12, 0.05, "greater").pvalue > 0.01


def test_the_laws_of_an_oracle_s_cells_average_out_and_a_shared_one_does_not(tmp_path):
    pvalues = {"t": np.column_stack([even(4000, 1.6)] * 4)}

    def width(draws, per_cell=False):
        results = results_of(tmp_path, pvalues, draws, per_cell)
        found = results.mean(results.decisions("t"))
        return found.upper - found.lower

    shared, own = (width(500, per_cell) ** 2 - width(10**9) ** 2 for per_cell in (False, True))
    assert shared / own == pytest.approx(4, rel=0.15)


def test_half_power_counts_the_law(tmp_path):
    pvalues = {"t": np.column_stack([even(2000, shift) for shift in (0.5, 1.25, 2, 2.75)])}
    few, many = (
        half_power(results, results.decisions("t"))
        for results in (results_of(tmp_path, pvalues, draws) for draws in (10**9, 500))
    )
    # The critical value has a standard error of 0.095, and γ moves by 0.1 for each 0.75 of it.
    expected = math.hypot(few.upper - few.lower, 2 * Z * 0.095 * 0.1 / 0.75)
    assert many.upper - many.lower == pytest.approx(expected, rel=0.1)


def test_the_prediction_for_permutations_is_what_real_draws_give(tmp_path):
    pvalues, rng = np.column_stack([even(5000, 2)] * 4), stream(0, "permuted")
    results = results_of(tmp_path, {"t": pvalues}, 10**9)
    for count in (19, 39, 200):
        real = np.mean((1 + rng.binomial(count, pvalues)) / (1 + count) <= 0.05)
        predicted = results.mean(results.decisions("t").assign(**{PERMUTED: count}))
        assert predicted.value == pytest.approx(real, abs=0.01)


def test_an_old_saved_run_gets_the_new_intervals(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "tests/released/saved-format-1", "runs/old")
    config = resolve(SHIPPED | {"run": "old"}, ROOT)
    entry = config.tables["power"]
    files = [[config.saved["old"].table(kind, "paper")] for kind in ("power", "pvalues")]
    stored, drawn = result_tables.read(files[0][0]), Results(entry, *files).power
    widened = (drawn.upper - drawn.lower) - (stored.upper - stored.lower)
    assert list(drawn.power) == list(stored.power)
    assert widened[stored.null_law == "known"].eq(0).all()
    assert widened.min() >= 0 < widened.max()


def test_an_estimate_is_cut_to_what_is_possible():
    assert f"{Estimate(0.99, -0.1, 1.2).within(0, 1)}" == "0.99 [0.00, 1.00]"
