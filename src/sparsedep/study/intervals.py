"""The 95% intervals of the study. Each counts the replicates' error, and that of any null law.

All the replicates of a test are compared with one set of draws from its null law. So their true
level is off by one common amount, which more replicates do not average away.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sparsedep.sample import Floats

Z = 1.959963984540054  # the normal 97.5% point
ANGLES = np.linspace(0, np.pi / 2, 13)[1:]  # the ways to divide Z between a law and the rest


def rounded(value: float, places: int) -> float:
    """Round a half away from 0, on whichever side of it the nearest float lies. Never give −0.

    >>> rounded(0.475, 2), rounded(0.675, 2), rounded(-0.125, 2), rounded(-0.001, 2)
    (0.48, 0.68, -0.13, 0.0)
    """
    return round(float(value) + math.copysign(1e-12, value), places) + 0.0


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval. As text, f"{estimate:3}" has three decimal places."""

    value: float
    lower: float
    upper: float

    def __format__(self, digits: str) -> str:
        places = int(digits or 2)
        value, lower, upper = (f"{rounded(x, places):.{places}f}" for x in vars(self).values())
        return f"{value} [{lower}, {upper}]".replace("-", "−")

    def within(self, least: float, most: float) -> "Estimate":
        """Cut the interval to the values that are possible."""
        return Estimate(self.value, max(self.lower, least), min(self.upper, most))


class Law(NamedTuple):
    """One set of so many null `draws`, with the places of the p-values that were found from it."""

    test: str
    draws: int
    places: np.ndarray


def wilson(hits: ArrayLike, trials: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Give the ends of Wilson's 95% interval for a proportion. It keeps its width at 0 and 1."""
    k, n = np.asarray(hits), np.asarray(trials)
    centre = (k + Z**2 / 2) / (n + Z**2)
    half = Z * np.sqrt(k * (n - k) / n + Z**2 / 4) / (n + Z**2)
    return np.maximum(centre - half, 0), np.minimum(centre + half, 1)


def power(pvalues: Floats, level: float, law: Law | None) -> tuple[Estimate, str | None]:
    """Estimate the power in one cell, as `with_law_error` does. With no law, that is Wilson's.

    With a law, Wilson's ends are corrected for continuity. They run short where rejections are few,
    and a count's law would leave no slack for that.
    """

    def share(each: Floats) -> float:
        return int(np.count_nonzero(each <= level)) / each.size

    def alone(each: Floats) -> Estimate:
        hits, half = np.count_nonzero(each <= level), 0.5 if law else 0
        lower, upper = wilson(np.clip([hits - half, hits + half], 0, each.size), each.size)
        return Estimate(share(each), float(lower[0]), float(upper[1]))

    found, larger = with_law_error(pvalues, level, [law] if law else [], share, alone)
    return found.within(0, 1), larger


def with_law_error(
    pvalues: Floats,
    level: float,
    laws: Sequence[Law],
    value: Callable[[Floats], float],
    alone: Callable[[Floats], Estimate],
    z: float = Z,
) -> tuple[Estimate, str | None]:
    """Widen the interval of any `value` of the p-values by the error of their independent `laws`.

    `alone` gives that value with the replicates' interval, which spans `z` standard errors. If the
    laws outweigh the replicates, the second result names the test whose law weighs most.

    Each law is put off by z standard errors either way, and the moves of the value add to the
    replicates' error in squares. Squares would misjudge a jump, as a count's power has. So the law
    that moves the value most is put off by z sin θ, all else by z cos θ, and the interval ends
    at the farthest value over θ. Where the power changes smoothly, that gives the squares again.
    Just beyond a step that is larger than all the other error, that error counts in full.
    """
    found = alone(pvalues)
    if not laws or not math.isfinite(found.value):
        return found, None

    def moved(law: Law, errors: float) -> Floats:
        result = pvalues.copy()
        result[law.places] *= level / _true_critical(level, law.draws, errors)
        return result

    ways = (-z, z)
    moves = np.array([[value(moved(law, way)) - found.value for way in ways] for law in laws])
    ends, squares = [], []
    for side, end in ((-1, "lower"), (1, "upper")):
        reach = np.maximum(side * moves, 0).max(axis=1)
        squares.append(reach**2)
        most, way = laws[reach.argmax()], ways[(side * moves[reach.argmax()]).argmax()]
        others = math.hypot(*np.delete(reach, reach.argmax()))

        def rest(estimate: Estimate, end: str = end, others: float = others) -> float:
            if not math.isfinite(estimate.value):
                return 0.0
            return math.hypot(getattr(estimate, end) - estimate.value, others)

        far = side * found.value + rest(found)
        if reach.max() > 0 and math.isfinite(far):
            tried = [moved(most, way * math.sin(angle)) for angle in ANGLES]
            values = side * np.array([found.value, *map(value, tried)])
            best = np.argmax(values[1:] + np.cos(ANGLES) * rest(found))
            there = alone(tried[best])  # the replicates' error may differ beyond a jump
            share, error = math.cos(ANGLES[best]), rest(there)
            step = min(max(values[best + 1] - values[best], 0), error)
            far = max(far, side * there.value + share * error + (1 - share) * step)
        ends.append(float(side * far) + 0.0)  # which turns −0.0 into 0.0
    of_laws = np.sqrt(np.sum(squares, axis=1)).sum()
    larger = math.isfinite(of_laws) and of_laws > found.upper - found.lower
    name = laws[np.sum(squares, axis=0).argmax()].test if larger else None
    return Estimate(found.value, *ends), name


def advise(test: str | None) -> None:
    """Tell the user if a test's null law, and not the replicates, keeps an interval wide."""
    if test:
        warnings.warn(
            f"some intervals owe more to the null law of {test} than to the replicates; to narrow "
            "them, raise its `draws` rather than `replicates`",
            stacklevel=1,
        )


def _true_critical(level: float, draws: int, errors: float) -> float:
    """Give the p-value of the exact critical value, if the draws are off by so many `errors`.

    The number of draws beyond that value is binomial, and its square root is nearly normal.
    """
    beyond = max(math.sqrt(level * draws) + errors * math.sqrt(1 - level) / 2, 0) ** 2
    return (beyond + (1 if errors > 0 else 0.5)) / (draws + 1)
