"""The priors that are tried, and the rule that picks one for each test."""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from priors import trials
from sparsedep.extensions.kernels.averaging import Prior

BETAS = np.round(np.arange(0.09, 0.87, 0.07), 2)  # evenly spaced, so a mean is one over β
REPLICATES = 8000  # at 2,000, a prior's deficit moved by 0.02 from one stream to the next

# No prior is best at both the mean and the worst case, so the worst case is capped.
CAPS = {
    "adaptive": {"worst": 0.25, "worst_sparsest": 0.30},
    "adaptive_rank": {"deficit": 0.025},
}
PRIORS = {
    "adaptive": {
        "strength": (2.0, 2.5, 3.0, 4.0),
        "dense": (0.15, 0.2, 0.25, 0.3, 0.35, 0.4),
        "decay": (0.0, 0.2, 0.4, 0.6),
        "tilt": (-0.25, 0.0, 0.25),
        "fade": (0.0, 1.0, 3.0, 10.0),
    },
    "adaptive_rank": {
        "strength": (2.0, 2.5, 3.0, 4.0, 5.0),
        "dense": (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.975),
        "decay": (0.0, 0.2, 0.4),
        "tilt": (0.0, 0.5, 1.0, 1.5, 2.0),
    },
}


def search() -> pd.DataFrame:
    """Tabulate every prior's shortfalls from the oracle's power, with each test's best first.

    The sample sizes for `adaptive` lie on both sides of the 10⁶ at which it is reported.
    """
    strengths = {test: values["strength"] for test, values in PRIORS.items()}
    normal = (
        trials.of_adaptive(n, list(BETAS), strengths["adaptive"], REPLICATES)
        for n in (400_000, 2_500_000)
    )
    tables = [ranked("adaptive", normal)]
    betas = [beta for beta in BETAS[1::2] if beta < 0.75]  # fewer: ranks need whole samples
    rank = trials.of_adaptive_rank(250_000, betas, strengths["adaptive_rank"], REPLICATES)
    return pd.concat([*tables, ranked("adaptive_rank", [rank])], ignore_index=True)


def ranked(test: str, runs: Iterable[trials.Trial]) -> pd.DataFrame:
    """Sort the test's priors by mean shortfall, and mark the first within its caps as `chosen`."""
    settings = PRIORS[test]
    priors = [
        Prior(**dict(zip(settings, values, strict=True)))
        for values in itertools.product(*settings.values())
    ]
    powers = pd.concat(_powers(trial, priors) for trial in runs)
    cells = powers.groupby(["prior", "beta", "shift"]).mean()  # over the sizes
    shortfall, beta = cells.oracle - cells.power, cells.index.get_level_values("beta")

    table = pd.DataFrame([{"test": test, **vars(prior)} for prior in priors])
    table["mean"] = shortfall.groupby("prior").mean()
    table["worst"] = shortfall[beta < 0.85].groupby("prior").max()
    table["worst_sparsest"] = shortfall[beta >= 0.85].groupby("prior").max()
    if "rival" in cells:
        table["deficit"] = (cells.rival - cells.power).groupby("prior").max()
    table = table.sort_values("mean", kind="stable")
    allowed = (table[list(CAPS[test])] <= pd.Series(CAPS[test])).all(axis=1)
    return table.assign(chosen=allowed & (allowed.cumsum() == 1))


def _powers(trial: trials.Trial, priors: Sequence[Prior]) -> pd.DataFrame:
    cells = trial.cells.drop(columns="mixture")
    return pd.concat(cells.assign(prior=k, power=trial.power(p)) for k, p in enumerate(priors))
