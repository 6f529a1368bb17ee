"""Whether a file's shortcuts to the null law still belong to its statistic.

`numerical_null`, `null_statistic` and `tail_bound` do not call `statistic`, so an edit to it would
leave them describing the old one. A file's SHORTCUTS_FOR therefore names the values, on six fixed
samples, of the statistic that they were written for.
"""

from functools import cache

import numpy as np

from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.mixture import Mixture
from sparsedep.plugins.catalog import Traits, of_file
from sparsedep.sample import Sample
from sparsedep.streams import stream

N = 1000  # rows in each sample
DRAWS = 2000  # null samples in the trial of a file that names no values
SIZE_ERROR = 0.03  # five standard errors of the size that the trial finds at level 0.05


def misfit(procedure: Procedure) -> str | None:
    """Give a note for the user if the test's shortcuts must go unused, and otherwise None."""
    name, traits = procedure.name, procedure.traits
    if not traits.path or traits.cellwise:  # the fixed samples belong to no cell
        return None
    if traits.constants and traits.shortcuts_for is not None:  # those are the file's own values
        return _misfit(traits.path.stem, of_file(traits.path))
    return _misfit(name, traits)


def fixed_values(name: str) -> tuple[float, ...]:
    """Give a test's statistic on six samples, which bring out different parts of a formula."""
    x, z = np.random.RandomState(0).standard_normal((2, N))  # NumPy never changes this stream
    columns = (
        z,
        z + x / 4,
        x + np.clip(z - x, -2.2, 2.2),  # no distant pairs
        np.where(np.arange(N) < 40, x + z / 100, z),  # a few close pairs
        np.where(np.arange(N) < 1, x + z / 10**5, z),  # a single very close one
        np.where(x > 2.3, z + 3, z),  # rows that are large in both columns
    )
    # The pairs have no density at ρ = 1, but the oracle among rank tests is known only there.
    test = Procedure(name, mixture=Mixture(0.04, 1 if Procedure(name).traits.is_rank_test else 0.9))
    return tuple(float(f"{test.evaluate(Sample(x, y)):.7g}") for y in columns)


@cache
def _misfit(name: str, traits: Traits) -> str | None:
    start = f"{name} finds its null law from whole samples, which is slower, because its statistic"
    if traits.shortcuts_for is None:
        if _passes_trial(Procedure(name)):
            return None
        return f"{start} does not fit its numerical_null. Mend that, or delete NUMERICAL_FROM."
    found = fixed_values(name)
    if len(found) == len(traits.shortcuts_for) and np.allclose(found, traits.shortcuts_for, 2e-6):
        return None
    return (
        f"{start} is not the one that the shortcuts in its file were written for. If you have "
        f"changed them to match, set SHORTCUTS_FOR = {found}."
    )


def _passes_trial(test: Procedure) -> bool:
    """Try a numerical law on small null samples, which finds only a gross misfit.

    An oracle is not tried, as its mixture belongs to another n. Nor is a law for larger samples.
    """
    least = test.traits.numerical_from
    if least is None or least > N or test.traits.oracle:
        return True
    rng = stream(0, "trial", test.name)  # whatever the study's seed, the answer is the same
    real = np.array([test.score(Sample(*rng.standard_normal((2, N)))) for _ in range(DRAWS)])
    law = test.file.numerical_null(N, 2 * DRAWS, rng, False)
    found, expected = (np.mean(resampled_pvalues(each, law) <= 0.05) for each in (real, law))
    return bool(abs(found - expected) < SIZE_ERROR)
