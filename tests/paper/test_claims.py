"""The rules of the claims, on made-up p-values whose power is known and differs in every cell."""

import copy

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sparsedep import Mixture, draw_pairs
from sparsedep.methods import extremes
from sparsedep.plugins.catalog import Style
from sparsedep.render import closed_form, markup, protocol, verdicts
from sparsedep.sample import Sample
from sparsedep.streams import stream
from sparsedep.study import result_tables
from sparsedep.study.claims import Check, alike, beats, powerless
from sparsedep.study.outputs import Output
from sparsedep.study.summaries import Results

# The boundaries are at γ = 0.1 when β = 0.4, and at γ = 0.4 when β = 0.6. The values are percents.
CELLS = [(0.4, 0.02), (0.4, 0.06), (0.4, 0.1), (0.4, 0.14), (0.4, 0.18)]
CELLS += [(0.6, 0.2), (0.6, 0.4), (0.6, 0.6), (0.6, 0.8), (0.6, 1.0)]
POWER = {
    "lrt": [100, 80, 40, 20, 8, 6, 30, 60, 90, 100],
    "lrt_u": [99, 78, 30, 15, 5, 5, 20, 58, 60, 100],
    "lrt_v": [60, 50, 20, 10, 4, 3, 4, 20, 25, 30],
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    rows = [
        (test, beta, gamma, replicate, 0.01 if replicate < 10 * percent else 0.5)
        for test, percents in POWER.items()
        for (beta, gamma), percent in zip(CELLS, percents, strict=True)
        for replicate in range(1000)
    ]
    table = pd.DataFrame(rows, columns=["test", "beta", "gamma", "replicate", "pvalue"]).assign(
        n=10**6, statistic=0, calibration="shared", alternative="greater", margins="normal"
    )
    files = [tmp_path_factory.mktemp("claims") / name for name in ("power", "pvalues")]
    result_tables.write(files[0], result_tables.power(table.assign(contaminated=True), 0.05, {}))
    result_tables.write(files[1], table.assign(contaminated=True))
    entry = Output("", ("paper",), tuple(POWER), tuple(map(Style, POWER)))
    return Results(entry, *([file] for file in files))


@pytest.mark.parametrize(
    ("check", "beta", "expected"),
    [
        (Check("lrt", ()), 0.4, 0.9),
        (Check("lrt", ()), 0.6, 2.5 / 3),
        (Check("lrt", (), cells="easiest"), 0.4, 1),
        (Check("lrt_v", (), cells="easiest"), 0.6, 0.3),
        (Check("lrt", (), cells="hardest"), 0.4, 0.08),
        (Check("lrt", (), cells="hardest"), 0.6, 0.06),
        (Check("lrt", (), cells="undetectable"), 0.4, 0.14),
        (Check("lrt", (), cells="undetectable", boundary=lambda beta: 0.8), 0.6, 0.32),
        (powerless("lrt_v", ()), 0.6, 0.2),
        (beats("lrt", "lrt_v", ()), 0.4, 0.35),
    ],
)
def test_each_rule_measures_its_own_cells(results, check, beta, expected):
    found = check.measure(results, check.decisions(results, beta))
    assert found.value == pytest.approx(expected)
    assert found.lower < expected <= found.upper
    assert found.upper - found.lower < 0.07


def test_a_mean_comes_with_its_worst_cell_and_the_cells_that_its_verdict_turns_on(results):
    cells, verdict = verdicts.line(results, alike("lrt", "lrt_u", ()), 0.6)
    assert (cells[3][:5], cells[4], verdict) == ("0.107", "0.300 at 0.8", "inconclusive")
    assert cells[5] == "not confirmed without 0.6 or 1; confirmed without 0.8"
    cells, verdict = verdicts.line(results, beats("lrt", "lrt_v", ()), 0.4)
    assert (*cells[4:], verdict) == ("0.300 at 0.06", "the same", "confirmed")
    assert verdicts.line(results, powerless("lrt_v", ()), 0.6)[0][4] == "0.250 at 1"


def test_the_page_gives_each_claim_its_verdict(results):
    page = markup.as_markdown(list(verdicts.page(results))).partition("## Figure 3")
    found = [line for line in page[2].splitlines() if line.startswith("Verdict")][:4]
    expected = ["not confirmed", "not confirmed", "inconclusive", "confirmed"]
    assert found == [f"Verdict: {verdict}." for verdict in expected]
    assert "not simulated" in page[0]


@pytest.mark.parametrize("gamma", [1.0, 1.8, 2.4])
def test_the_closed_form_is_the_extremes_test_s_power(gamma):
    mixture, rng = Mixture.from_exponents(200, 0.8, gamma), stream(0, "extremes", gamma)
    samples = (Sample(*draw_pairs(200, mixture, rng=rng)) for _ in range(4000))
    hits = sum(extremes.pvalue(extremes.statistic(each), 200) <= 0.05 for each in samples)
    exact = extremes.power(200, mixture.epsilon, mixture.gap, 0.05)
    assert stats.binomtest(hits, 4000, exact).pvalue > 1e-3


def test_the_turn_closes_in_on_twice_beta():
    turns = np.array([row[1:] for row in closed_form.turn_table(0.05).rows], float)
    assert (np.diff(turns, axis=0) < 0).all()
    assert turns[-1] == pytest.approx(1.6, abs=0.08)


def test_few_permutations_cost_power_and_can_change_a_verdict(results, monkeypatch):
    """A p-value of 0.01 rejects under 19 permutations with the chance 0.99^19, or 0.826."""
    shared = copy.copy(results)
    shared.power, shared.pvalues = (
        t.assign(null_law="shared") for t in (results.power, results.pvalues)
    )
    monkeypatch.setattr(protocol, "PERMUTATIONS", {"lrt": 19})
    assert protocol.gap_table(shared).rows == [
        ["lrt", "19", "0.4, 0.02", "1.000", "0.826", "−0.174"]
    ]
    claim = "When sparse, the U-LRT is plainly behind the full LRT."
    assert protocol.changes(shared)[claim] == "not confirmed"
    assert list(protocol.blocks(results)) == []
