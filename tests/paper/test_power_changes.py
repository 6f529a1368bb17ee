"""The comparison of two runs, on p-values whose errors are as correlated as they can be."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.runs.power_changes import Table, changes
from sparsedep.streams import stream

SHIFTS = np.linspace(0, 3, 6)


def run(seed, replicates=200, draws=None, gain=0.0, law_seed=None):
    """One test of a normal mean. All cells share each replicate's noise, and any null law."""
    scores = stream(seed).standard_normal(replicates) + SHIFTS[:, None] + gain
    pvalues = stats.norm.sf(scores)
    if draws:
        pvalues = resampled_pvalues(scores, stream(law_seed or seed, "law").standard_normal(draws))
    table = pd.DataFrame(
        {"test": "t", "gamma": SHIFTS.repeat(replicates), "pvalue": pvalues.ravel()}
    )
    source = "shared" if draws else "known"
    return Table(table.assign(seed=seed, null_law=source, calibration=""), 0.05, {"t": draws or 1})


def different(a, b):
    return changes({"e": (a, b)}).beyond_error.any()


@pytest.mark.parametrize(
    "pair",
    [
        lambda k: (run(k), run(-k, replicates=20)),
        lambda k: (run(k, 2000, draws=200), run(-k, 2000, draws=200)),
        lambda k: (run(k, 2000, draws=500), run(k, 2000, draws=500, law_seed=-k)),
    ],
    ids=["unequal replicates", "few null draws", "only the null draws differ"],
)
def test_chance_alone_is_seldom_called_different(pair):
    alarms = sum(different(*pair(k)) for k in range(1, 101))
    assert stats.binomtest(int(alarms), 100, 0.05, "greater").pvalue > 0.01


def count(seed):
    """A count whose atom at 3 has a null tail of just 0.05, so that its power jumps by chance."""
    rng = stream(seed, "count")
    scores = rng.poisson([[0.8177], [1.5], [3]], (3, 1000)).astype(float)
    pvalues = resampled_pvalues(scores, rng.poisson(0.8177, 10_000).astype(float))
    table = pd.DataFrame(
        {"test": "t", "gamma": np.repeat([0, 1, 2], 1000), "pvalue": pvalues.ravel()}
    )
    return Table(table.assign(seed=seed, null_law="shared", calibration=""), 0.05, {"t": 10_000})


def test_honest_repeats_of_a_count_are_seldom_called_different():
    found = [changes({"e": (count(k), count(-k))}) for k in range(1, 61)]
    assert sum(each.change.abs().max() > 0.15 for each in found) > 15  # the jump is there
    alarms = sum(each.beyond_error.any() for each in found)
    assert stats.binomtest(int(alarms), 60, 0.05, "greater").pvalue > 0.01


def test_the_same_samples_show_a_change_that_other_samples_hide():
    assert all(different(run(k), run(k, gain=0.1)) for k in range(1, 11))
    assert sum(different(run(-k), run(k, gain=0.1)) for k in range(1, 11)) <= 3
    assert all(different(run(-k), run(k, gain=0.6)) for k in range(1, 11))


def test_more_replicates_of_the_same_seed_are_not_identical_but_agree():
    found = changes({"e": (run(1), run(1, replicates=300))})
    assert not found.identical.any()
    assert not found.change.any()
    assert changes({"e": (run(1), run(1))}).identical.all()
