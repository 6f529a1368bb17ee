"""Columns that the user declares to be z-scores, p-values or −log₁₀ p, and their noise."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from sparsedep.api import validation
from sparsedep.sample import Floats

SCORES = ("z", "p", "log10p", "signed-log10p")
# The command's --sign makes one more kind, "signed-p": a p-value that carries its effect's sign.
WORDS = {"z": "z-scores", "p": "p-values", "log10p": "−log10 p"}
WORDS |= {f"signed-{kind}": f"signed {WORDS[kind]}" for kind in ("p", "log10p")}
RANGES = {"p": (0, 1), "log10p": (0, np.inf)}  # the other kinds have signs
MOST_CORRELATION = 0.99

NoiseOptions = tuple[float | None, tuple[float, float] | None]


@dataclass(frozen=True)
class Scores:
    """What two columns hold, and what follows from that for the tests."""

    kinds: tuple[str, str]
    signed: bool  # both have their signs; otherwise only sizes count
    tail: str  # the end of the oriented columns that holds the hits
    correlation: float | None = 0  # of the noise, or None if it is to be fitted
    widths: tuple[float, float] | None = (1, 1)  # of the noise, or None if they are to be fitted

    @property
    def plain_kinds(self) -> tuple[str, str]:
        """The kinds, with "z" for each that has signs."""
        x, y = (kind if kind in RANGES else "z" for kind in self.kinds)
        return x, y

    def tested(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return the columns as the tests take them: oriented, and signed ones as z-scores."""
        pairs = zip((x, y), self.kinds, strict=True)
        return self.oriented(
            *(each if kind in RANGES else as_z(each, kind) for each, kind in pairs)
        )

    def oriented(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return the columns with their hits at the same end, the one that `tail` names.

        Two signed columns, or two of p-values, are left as they are. In a mixed pair, signs are
        dropped and p-values are negated, which keeps the order of even the smallest.
        """
        if self.signed or self.kinds == ("p", "p"):
            return x, y
        turn: dict[str, Any] = {"p": np.negative, "log10p": np.asarray}
        return turn.get(self.kinds[0], np.abs)(x), turn.get(self.kinds[1], np.abs)(y)


def checked_kinds(scores: Any) -> tuple[str, str]:
    """Return the kind of score in x and in y, given one name or a sequence of one or two."""
    kinds = _for_each_column("scores takes one kind", scores)
    for kind in kinds:
        validation.check_choice("scores", kind, SCORES)
    return kinds


def checked_noise(correlation: Any, width: Any, declared: bool) -> NoiseOptions:
    """Return the noise's correlation and widths as the user gave them, with None for "fit".

    By default the correlation is fitted and the widths are 1. Without `declared` scores, neither
    has a meaning.
    """
    if not declared and (correlation is not None or width is not None):
        raise ValueError(
            "the noise's correlation and width are those of z-scores, so declare the scores too"
        )
    if correlation is None or (isinstance(correlation, str) and correlation == "fit"):
        correlation = None
    else:
        correlation = _number("correlation", correlation, -MOST_CORRELATION, MOST_CORRELATION)
    x, y = _for_each_column("the noise's width takes one value", 1 if width is None else width)
    if "fit" in (str(x), str(y)):
        if str(x) != str(y):
            raise ValueError("the noise's width is fitted in both columns or in neither")
        return correlation, None
    return correlation, (_number("width", x, 1, 1000), _number("width", y, 1, 1000))


def _for_each_column(rule: str, given: Any) -> tuple[Any, Any]:
    values = list(given) if isinstance(given, list | tuple) else [given]
    if len(values) not in (1, 2):
        raise ValueError(f"{rule}, or one for each column, not {len(values)}")
    return values[0], values[-1]


def _number(name: str, value: Any, low: float, high: float) -> float:
    if isinstance(value, bool) or not (
        isinstance(value, numbers.Real) and low <= float(value) <= high
    ):
        raise ValueError(
            f"the noise's {name} must be a number from {low} to {high}, or 'fit', not {value!r}"
        )
    return float(value)


def declared_scores(
    x: Floats,
    y: Floats,
    scores: Any,
    tail: str = "both",
    alternative: str = "greater",
    names: tuple[str, str] = ("x", "y"),
    noise: NoiseOptions = (None, (1, 1)),
) -> Scores:
    """Check the columns and the options against `scores`, and raise ValueError if they conflict.

    The default tail, "both", leaves the choice to the scores. A column of z-scores without a
    negative value is taken to hold absolute ones. Errors call the columns by their `names`.
    """
    kinds = _for_each_column("scores takes one kind", scores)
    correlation, widths = noise
    for column, kind, name in zip((x, y), kinds, names, strict=True):
        check_range(column, kind, name)
    if x.min(initial=0) < 0 and y.min(initial=0) < 0:
        return Scores(kinds, True, tail, correlation, widths)
    if correlation:
        raise ValueError(
            "the noise's correlation can be allowed for only in two columns of signed scores. "
            "Give z-scores, or give the p-values the signs of their effects"
        )
    for kind, name in zip(kinds, names, strict=True):
        end = "low" if kind == "p" else "high"
        if tail not in ("both", end):
            held = WORDS[kind] + ("" if kind in RANGES else " that count by their size")
            raise ValueError(
                f"tail {tail!r} contradicts the scores: {name} holds {held}, whose hits are "
                f"{end}. Leave the tail out, as the scores settle it"
            )
    if alternative == "less":
        raise ValueError(
            "alternative 'less' contradicts the scores: it asks for opposite signs, which only "
            "two columns of signed scores have. Leave it out, as the scores settle the direction"
        )
    return Scores(kinds, False, "low" if kinds == ("p", "p") else "high", 0, widths)


def check_range(column: Floats, kind: str, name: str) -> None:
    """Refuse a column whose values cannot be scores of this kind."""
    low, high = RANGES.get(kind, (-np.inf, np.inf))
    outside = column[(column < low) | (column > high)]
    if outside.size:
        allowed = "lie between 0 and 1" if kind == "p" else "cannot be negative"
        cure = ""
        if column.max() <= 0:
            cure = ". If it holds log10 p, change its sign"
        elif kind == "log10p":
            cure = ". If it holds −log10 p with the effect's sign, declare it as 'signed-log10p'"
        raise ValueError(
            f"{name} does not fit the scores {kind!r}: {WORDS[kind]} {allowed}, but it holds "
            f"{outside[0]:g} ({outside.size:,} of its {column.size:,} values do not fit){cure}"
        )
    # Noise alone puts a tenth of either other score above 1, so 100 rows lack one once in 30,000.
    if (
        kind not in ("p", "signed-p")
        and column.size >= 100
        and column.min() >= 0
        and column.max() <= 1
    ):
        raise ValueError(
            f"{name} does not fit the scores {kind!r}: all its {column.size:,} values lie between "
            f"0 and 1, which raw {WORDS[kind]} would not. If it holds p-values, declare it as 'p'"
        )


def with_signs(column: Floats, signs: np.ndarray, kind: str) -> tuple[Floats, str]:
    """Give these signs to a column of scores, and return it with its new kind.

    A row whose sign is 0 is evidence for neither direction, so it gets the score of no effect.
    """
    signed = np.where(signs, np.copysign(column, signs), 1.0 if kind == "p" else 0.0)
    return signed, f"signed-{kind}" if kind in RANGES else kind


def as_z(column: Floats, kind: str) -> Floats:
    """Convert scores to z-scores. P-values count as two-sided, and unsigned ones give sizes."""
    from scipy.special import ndtri, ndtri_exp

    if kind == "z":
        return column
    if kind.startswith("signed-"):
        return np.copysign(as_z(np.abs(column), kind.removeprefix("signed-")), column)
    if kind == "p":
        return -ndtri(column / 2)
    return -ndtri_exp(-np.log(10) * column - np.log(2))


def from_z(z: Floats, kind: str) -> Floats:
    """Convert z-scores to scores of the given kind, as the inverse of `as_z`."""
    from scipy.special import log_ndtr, ndtr

    if kind == "z":
        return z
    if kind.startswith("signed-"):
        return np.copysign(from_z(np.abs(z), kind.removeprefix("signed-")), z)
    return 2 * ndtr(-z) if kind == "p" else -(log_ndtr(-z) + np.log(2)) / np.log(10)
