"""The power of a test against a mixture, and the number of pairs that it needs."""

import math
import numbers
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import ndtri

from sparsedep.api import validation
from sparsedep.api.reach import ReachWarning, reach_warnings
from sparsedep.calibration.choice import PvalueSource, in_study
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Function, Procedure
from sparsedep.calibration.shared import centring, null_scores, numerical_scores
from sparsedep.calibration.shortcuts import misfit
from sparsedep.drawing import draw_pairs
from sparsedep.mixture import Mixture
from sparsedep.plugins import catalog
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream
from sparsedep.study import intervals

Progress = Callable[[str, int, int], None]  # what is being drawn, how many are done, and the total
LARGEST_N = 10**8
LEAST_LEVEL, MOST_DRAWS = 1e-4, 500_000  # for a null law that must be drawn


@dataclass(frozen=True)
class Power:
    """The power at `n`, and its 95% interval, which counts the error of a drawn null law too."""

    n: int
    power: float
    lower: float
    upper: float
    replicates: int


@dataclass(frozen=True)
class SampleSize:
    """The n at which the power is reached, and its 95% interval. None stands for "beyond max_n".

    `curve` holds the power at each n that was tried.
    """

    n: int | None
    lower: int | None
    upper: int | None
    curve: tuple[Power, ...]


def power(
    n: int,
    mixture: Mixture,
    method: str | Function = "hc_rank",
    *,
    level: float = 0.05,
    replicates: int = 1000,
    alternative: str = "greater",
    rng: Any = None,
    progress: Progress | None = None,
) -> Power:
    """Estimate the chance that a test rejects at this level, on n pairs from the mixture.

    The estimate is for a test with ample resamples. A warning says how many `dependence_test`
    needs, if it takes too few by default.

    >>> round(power(100, Mixture(0.4, 0.9), "pearson", rng=1).power, 1)
    1.0
    """
    trial = _Trial(mixture, method, level, alternative, rng, progress)
    found = trial.power(trial.checked_size("n", n), _whole("replicates", replicates, 1))
    _warn_of_reach(method, level, found.n)
    return found


def sample_size(
    mixture: Mixture,
    method: str | Function = "hc_rank",
    *,
    power: float = 0.8,
    level: float = 0.05,
    replicates: int = 1000,
    max_n: int = 10**6,
    alternative: str = "greater",
    rng: Any = None,
    progress: Progress | None = None,
) -> SampleSize:
    """Find the number of pairs with which a test reaches this power, if power rises with n.

    The interval holds the n at which the power's own interval holds the target. As with `power`, a
    warning says how many resamples `dependence_test` needs, if it takes too few by default.
    """
    trial = _Trial(mixture, method, level, alternative, rng, progress)
    if not _between(level, power, 1):
        raise ValueError(f"power must be between the level, {level}, and 1, not {power!r}")
    least = math.ceil(10 / (1 - power) - 1e-6)  # or no interval could clear the target
    replicates = _whole(f"for a power of {power}, replicates", replicates, least)
    first, last = trial.procedure.traits.min_n, trial.checked_size("max_n", max_n)
    sizes = np.geomspace(first, last, 1 + math.ceil(2 * math.log2(last / first))).round()

    curve = []
    for n in map(int, np.unique(sizes)):  # a pilot passes cheaply over the n that are far too small
        pilot = trial.power(n, min(replicates, max(replicates // 10, 50)))
        curve.append(trial.power(n, replicates) if pilot.upper >= power else pilot)
        if curve[-1].lower >= power:
            break
    for k in reversed(range(len(curve) - 1)):  # but no crossing may rest on a pilot
        if curve[k + 1].upper >= power and curve[k].replicates < replicates:
            curve[k] = trial.power(curve[k].n, replicates)

    # Where noise gives several crossings, the interval takes the outermost.
    lower = min(_crossings(curve, "upper", power), default=None)
    found = max(_crossings(curve, "power", power)) if curve[-1].power >= power else None
    upper = max(_crossings(curve, "lower", power), default=None)
    _warn_of_reach(method, level, found)
    return SampleSize(found, lower, upper, tuple(curve))


def _warn_of_reach(method: str | Function, level: float, n: int | None) -> None:
    for message in reach_warnings(method, level, n):
        warnings.warn(message, ReachWarning, stacklevel=3)


def _crossings(curve: list[Power], field: str, target: float) -> Iterator[int]:
    """Yield each n at which this field of the curve rises to the target.

    Between two points, Φ⁻¹(power) is taken to be linear in √n.
    """
    if getattr(curve[0], field) >= target:
        yield curve[0].n
    for left, right in pairwise(curve):
        if (low := getattr(left, field)) < target <= (high := getattr(right, field)):
            z, *ends = ndtri(np.clip([target, low, high], 1e-9, 1 - 1e-9))
            yield math.ceil(np.interp(z, ends, np.sqrt([left.n, right.n])) ** 2 - 1e-6)


class _Trial:
    """A test against a mixture, calibrated as in the study: the replicates share one null law."""

    def __init__(
        self,
        mixture: Mixture,
        method: str | Function,
        level: float,
        alternative: str,
        rng: Any,
        progress: Progress | None,
    ) -> None:
        if not isinstance(mixture, Mixture):
            raise ValueError(f"mixture must be a sparsedep.Mixture, not {mixture!r}")
        if not callable(method):
            validation.check_choice("method", method, catalog.names())
        validation.check_choice("alternative", alternative, catalog.ALTERNATIVES)
        if not _between(0, level, 1):
            raise ValueError(f"level must be between 0 and 1, not {level!r}")
        if (test := Procedure(method)).traits.oracle:
            validation.checked_mixture(test, mixture.epsilon, mixture.rho)
        if level < LEAST_LEVEL and not test.traits.exact:
            raise ValueError(f"{test.name} draws its null law, so level must be ≥ {LEAST_LEVEL}")
        self.procedure = Procedure(method, alternative, mixture if test.traits.oracle else None)
        self.mixture, self.level, self.progress = mixture, level, progress
        self.seed = int(np.random.default_rng(rng).integers(2**63))

    def checked_size(self, name: str, n: int) -> int:
        return _whole(f"for {self.procedure.name}, {name}", n, self.procedure.traits.min_n)

    def power(self, n: int, replicates: int) -> Power:
        test, rng = self.procedure, stream(self.seed, "planning", n, replicates)
        source = in_study(test.traits, n, "shared", "standard normal")
        if source is not PvalueSource.KNOWN and (note := misfit(test)):
            warnings.warn(note, stacklevel=2)
            source = PvalueSource.SHARED
        samples = (
            Sample(*draw_pairs(n, self.mixture, rng=rng))
            for _ in self._steps(f"n = {n:,}", replicates, 1)
        )
        if source is PvalueSource.KNOWN:
            pvalues, law = np.array([test.exact(s)[1] for s in samples]), None
        else:
            scores = np.array([test.score(s) - centring(test, s) for s in samples])
            draws = self._null_size(n, source, replicates)
            pvalues = resampled_pvalues(scores, self._null(n, source, draws))
            law = intervals.Law(test.name, draws, np.arange(replicates))
        found, _ = intervals.power(pvalues, self.level, law)
        return Power(n, found.value, found.lower, found.upper, replicates)

    def _null_size(self, n: int, source: PvalueSource, replicates: int) -> int:
        """Choose how many null scores to draw, from the number that should fall in the tail."""
        test, in_tail = self.procedure, max(replicates / 4, 25)
        if source is PvalueSource.NUMERICAL or (test.term and test.alternative != "two-sided"):
            # Such draws cost the same at any n, so more of them fit into their share of the time.
            in_tail *= min(max(n / 10**4, 1), 20)
        return min(math.ceil(in_tail / self.level), MOST_DRAWS)

    def _null(self, n: int, source: PvalueSource, draws: int) -> Floats:
        test, rng = self.procedure, stream(self.seed, "planning", "null", n, draws)
        return np.concatenate(
            [
                numerical_scores(test, n, size, rng)
                if source is PvalueSource.NUMERICAL
                else null_scores(test, n, size, rng, test.traits.additive)
                for size in self._steps(f"null law at n = {n:,}", draws, 250)
            ]
        )

    def _steps(self, what: str, total: int, size: int) -> Iterator[int]:
        """Cut `total` into steps of at most `size`, and report the progress before each."""
        for done in range(0, total, size):
            if self.progress:
                self.progress(f"{self.procedure.name}, {what}", done, total)
            yield min(size, total - done)


def _between(low: float, value: Any, high: float) -> bool:
    return isinstance(value, numbers.Real) and low < float(value) < high


def _whole(name: str, value: Any, least: int) -> int:
    whole = isinstance(value, numbers.Real) and float(value).is_integer() and value is not True
    if not (whole and least <= value <= LARGEST_N):
        raise ValueError(
            f"{name} must be a whole number from {least} to {LARGEST_N:,}, not {value!r}"
        )
    return int(value)
