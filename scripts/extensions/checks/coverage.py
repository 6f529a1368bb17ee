"""How often the study's 95% intervals hold the true value, where that is known exactly.

A test's scores are simulated directly, from a law whose exact critical value gives the true power.
As in the study, the cells share each replicate's noise, and the replicates share the null draws.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.extensions.differences import paired
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study import intervals, summaries
from sparsedep.study.intervals import Estimate, Law

LEVEL, STUDIES = 0.05, 4000
SIZES = ((200, 10_000), (200, 500), (1000, 5000), (2000, 1000))  # replicates and draws
POWERS = np.array([0.2, 0.35, 0.5, 0.65, 0.8])
LEAST, MOST = 0.93, 0.98  # the aims: for every coverage, and for the mean over the smooth laws


@dataclass(frozen=True)
class Test:
    """The law of a test's score under the null, and in each cell."""

    null: Any
    cells: Any
    smooth: bool = True

    def power(self, law: Any) -> Floats:
        """Give the chance that the exact test rejects, for scores with this law."""
        return law.sf(self.null.isf(LEVEL))


def normal(spread: float) -> Test:
    """A small `spread` makes the power steep in the level, as it is for HC."""
    centres = stats.norm.isf(LEVEL) + spread * stats.norm.ppf(POWERS)
    return Test(stats.norm(), stats.norm(centres, spread))


def count(tail: float) -> Test:
    """A count that reaches 3 with the chance `tail` under the null."""
    null, cells = (stats.poisson(stats.gamma.ppf(each, 3)) for each in (tail, POWERS))
    return Test(null, cells, smooth=False)


TESTS = {
    "normal": normal(1),
    "steep": normal(0.3),
    "count, an atom just inside the level": count(0.0499),
    "count, an atom just outside it": count(0.052),
}


def measure(seed: int, effort: float) -> pd.DataFrame:
    """Count for each law, size and quantity the studies whose interval holds the truth."""
    rows, studies = [], max(20, round(STUDIES * effort))
    for (name, test), (replicates, draws) in product(TESTS.items(), SIZES):
        found = covered(test, replicates, draws, studies, stream(seed, name, replicates, draws))
        setting = {"law": name, "smooth": test.smooth, "replicates": replicates, "draws": draws}
        rows += [setting | {"studies": studies} | each for each in found]
    return pd.DataFrame(rows)


def covered(
    test: Test, replicates: int, draws: int, studies: int, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """Give each quantity's coverage, and what it would be without the null law's error."""
    hits: dict[str, list[list[bool]]] = {}
    for _ in range(studies):
        for name, truth, *found in _quantities(test, replicates, draws, rng):
            hits.setdefault(name, []).append([e.lower <= truth <= e.upper for e in found])
    shares = {name: np.mean(each, axis=0) for name, each in hits.items()}
    return [{"quantity": k, "coverage": v[0], "replicates_alone": v[1]} for k, v in shares.items()]


def _quantities(
    test: Test, replicates: int, draws: int, rng: np.random.Generator
) -> Iterator[tuple[str, float, Estimate, Estimate]]:
    """Simulate one study of a test, of its twin, and of a rival that sees other noise."""
    noise = rng.random((2, replicates, 1))
    scores, other = test.cells.ppf(noise) if test.smooth else _counts(test, noise)
    laws = test.null.rvs((3, draws), random_state=rng).astype(float)
    own, twin, rival = map(resampled_pvalues, (scores, scores, other), laws)
    size = resampled_pvalues(test.null.rvs(replicates, random_state=rng).astype(float), laws[0])
    truth, one_law = test.power(test.cells), Law("", draws, np.arange(replicates))

    for name, true, pvalues in (
        ("size", test.power(test.null), size),
        ("power", truth[2], own[:, 2]),
    ):
        found, alone = (intervals.power(pvalues, LEVEL, law)[0] for law in (one_law, None))
        yield name, float(true), found, alone
    yield "mean power", truth.mean(), *_mean([own], draws, lambda t: summaries.mean(t[:, None]))
    yield "difference", 0, *_mean([own[:, 2:3], rival[:, 2:3]], draws, paired)
    yield "mean difference of twins", 0, *_mean([own, twin], draws, paired)


def _counts(test: Test, noise: Floats) -> Floats:
    """Invert each cell's distribution function, which is quicker than SciPy's `ppf`."""
    steps = test.cells.cdf(np.arange(25)[:, None]).T
    return np.concatenate([np.searchsorted(each, noise) for each in steps], axis=2).astype(float)


def _mean(
    tests: list[Floats], draws: int, alone: Callable[[Floats], Estimate]
) -> tuple[Estimate, Estimate]:
    """Estimate the mean power of the first test, less that of any second, with and without laws."""
    pvalues = np.ravel(tests)
    laws = [Law("", draws, each) for each in np.split(np.arange(pvalues.size), len(tests))]

    def by_replicate(each: Floats) -> Floats:
        first, *rest = (each <= LEVEL).reshape(np.shape(tests)).mean(axis=2)
        return first - sum(rest)

    def value(each: Floats) -> float:
        first, *rest = map(np.count_nonzero, (each <= LEVEL).reshape(len(tests), -1))
        return (first - sum(rest)) / tests[0].size

    found, _ = intervals.with_law_error(
        pvalues, LEVEL, laws, value, lambda each: alone(by_replicate(each))
    )
    return found, alone(by_replicate(pvalues))


def tables(found: pd.DataFrame) -> Iterator[Table | str]:
    studies, least = found.studies.iloc[0], found.coverage.min()
    mean = found.coverage[found.smooth].mean()
    yield (
        f"The least coverage is {least:.3f}, where the aim is at least {LEAST}. Over the smooth "
        f"laws its mean is {mean:.3f}, where the aim is at most {MOST}. Each figure is from "
        f"{studies:,} studies, so its standard error is about {np.sqrt(0.95 * 0.05 / studies):.3f}."
    )
    cells = found.coverage.map("{:.3f}".format) + found.replicates_alone.map(" ({:.2f})".format)
    groups = cells.groupby([found.law, found.replicates, found.draws], sort=False)
    yield Table(
        f"The coverage of 95% intervals at level {LEVEL}, and in brackets that of the replicates' "
        "intervals alone. Power and difference are in the cell where the power is meant to be 1/2, "
        "and the means are over five cells. Twins have one statistic, but each its own null draws.",
        ["Law", "Replicates", "Draws", *(name.capitalize() for name in found.quantity.unique())],
        [[law, f"{many:,}", f"{draws:,}", *each] for (law, many, draws), each in groups],
        keys=3,
    )
