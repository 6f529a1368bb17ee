"""The search for priors measures real power, and the chosen priors hold up at another n."""

import numpy as np
import pandas as pd
import pytest
from library_cases import pairs
from priors import search, trials
from scipy import stats

from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores
from sparsedep.extensions.kernels.averaging import Prior
from sparsedep.extensions.methods import adaptive, adaptive_rank
from sparsedep.sample import Sample
from sparsedep.streams import stream

N, BETAS, SIZE = 5000, (0.27, 0.61), 500
ERROR = 4 * np.sqrt(2 * 0.25 / SIZE)  # four standard errors of a difference of two powers


@pytest.fixture(scope="module")
def runs():
    return {
        "adaptive": trials.of_adaptive(N, BETAS, [adaptive.PRIOR.strength], SIZE),
        "adaptive_rank": trials.of_adaptive_rank(N, BETAS, [adaptive_rank.PRIOR.strength], SIZE),
    }


def test_a_dense_cell_is_as_hard_as_its_normal_shift(runs):
    cells = runs["adaptive"].cells.query("beta < 0.5")
    assert cells.oracle.to_numpy() == pytest.approx(
        stats.norm.cdf(cells["shift"] - 1.645), abs=0.08
    )


@pytest.mark.parametrize("test", ["adaptive", "adaptive_rank"])
@pytest.mark.parametrize("cell", [1, 6])
def test_a_trial_gives_the_power_on_real_pairs(runs, test, cell):
    procedure, mixture = Procedure(test, "greater"), runs[test].cells.mixture[cell]
    critical = np.quantile(null_scores(procedure, N, 2000, stream(0, test), False), 0.95)
    scores = [procedure.score(Sample(*pairs(N, mixture, seed))) for seed in range(SIZE)]
    simulated = runs[test].power(
        {"adaptive": adaptive, "adaptive_rank": adaptive_rank}[test].PRIOR
    )[cell]
    assert np.mean(scores > critical) == pytest.approx(simulated, abs=ERROR)


def test_adaptive_stays_near_the_oracle(runs):
    shortfall = runs["adaptive"].cells.oracle - runs["adaptive"].power(adaptive.PRIOR)
    assert shortfall.max() < search.CAPS["adaptive"]["worst"]


def test_adaptive_rank_keeps_up_with_both_rivals(runs):
    trial = runs["adaptive_rank"]
    lead = trial.power(adaptive_rank.PRIOR) - trial.cells.rival
    assert lead.min() > -ERROR / 2  # half, as the samples are shared


def test_the_weights_follow_their_formula():
    z = np.arctanh([0.5, 0.9, 0.99])
    rest = z**2 * [0.5 / 0.53, 0.1 / 0.13, 0.01 / 0.04]
    expected = 0.7 * np.array([4, 2, 1]) / 7 + 0.3 * rest / rest.sum()
    assert Prior(3, dense=0.7, decay=0.5, tilt=2, fade=3).weights(z, 10) == pytest.approx(expected)


class StubTrial:
    """More dense weight lowers the mean shortfall and raises the worst."""

    cells = pd.DataFrame({"beta": [0.2, 0.7, 0.86], "shift": 2, "mixture": None, "oracle": 0.9})

    def __init__(self, handicap):
        self.handicap = handicap

    def power(self, prior):
        return 0.9 - np.array([0.4 - 2 * prior.dense, prior.dense + self.handicap, 0.1])


@pytest.mark.parametrize(
    ("handicaps", "dense"), [([-0.01], [0.25]), ([-0.01, -0.11], [0.3]), ([0.5], [])]
)
def test_the_least_mean_within_the_caps_is_chosen(handicaps, dense):
    table = search.ranked("adaptive", map(StubTrial, handicaps))
    assert table.dense[table.chosen].tolist() == dense
