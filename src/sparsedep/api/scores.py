"""Columns that the user declares to be z-scores, p-values or −log₁₀ p."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sparsedep.api import bulk, validation
from sparsedep.sample import Floats

SCORES = ("z", "p", "log10p")
WORDS = {"z": "z-scores", "p": "p-values", "log10p": "−log10 p"}
RANGES = {"z": (-np.inf, np.inf), "p": (0, 1), "log10p": (0, np.inf)}


@dataclass(frozen=True)
class Scores:
    """What two columns hold, and what follows from that for the tests."""

    kinds: tuple[str, str]
    signed: bool  # both are z-scores with their signs; otherwise only sizes count
    tail: str  # the end of the oriented columns that holds the hits

    def oriented(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Return the columns with their hits at the same end, the one that `tail` names.

        Columns of one kind are left as they are. In a mixed pair, z-scores lose their signs and
        p-values are negated, which keeps the order of even the smallest.
        """
        if self.signed or self.kinds == ("p", "p"):
            return x, y
        turn: dict[str, Any] = {"z": np.abs, "p": np.negative, "log10p": np.asarray}
        return turn[self.kinds[0]](x), turn[self.kinds[1]](y)


def checked_kinds(scores: Any) -> tuple[str, str]:
    """Return the kind of score in x and in y, given one name or a sequence of one or two."""
    kinds = list(scores) if isinstance(scores, list | tuple) else [scores]
    if len(kinds) not in (1, 2):
        raise ValueError(f"scores takes one kind, or one for each column, not {len(kinds)}")
    for kind in kinds:
        validation.check_choice("scores", kind, SCORES)
    return kinds[0], kinds[-1]


def declared_scores(
    x: Floats,
    y: Floats,
    scores: Any,
    tail: str = "both",
    alternative: str = "greater",
    names: tuple[str, str] = ("x", "y"),
) -> Scores:
    """Check the columns and the options against `scores`, and raise ValueError if they conflict.

    The default tail, "both", leaves the choice to the scores. A column of z-scores without a
    negative value is taken to hold absolute ones. Errors call the columns by their `names`.
    """
    kinds = checked_kinds(scores)
    for column, kind, name in zip((x, y), kinds, names, strict=True):
        _check_range(column, kind, name)
    if kinds == ("z", "z") and x.min(initial=0) < 0 and y.min(initial=0) < 0:
        return Scores(kinds, True, tail)
    for kind, name in zip(kinds, names, strict=True):
        end = "low" if kind == "p" else "high"
        if tail not in ("both", end):
            held = "z-scores that count by their size" if kind == "z" else WORDS[kind]
            raise ValueError(
                f"tail {tail!r} contradicts the scores: {name} holds {held}, whose hits are "
                f"{end}. Leave the tail out, as the scores settle it"
            )
    if alternative == "less":
        raise ValueError(
            "alternative 'less' contradicts the scores: it asks for opposite signs, which only "
            "two columns of signed z-scores have. Leave it out, as the scores settle the direction"
        )
    return Scores(kinds, False, "low" if kinds == ("p", "p") else "high")


def _check_range(column: Floats, kind: str, name: str) -> None:
    low, high = RANGES[kind]
    outside = column[(column < low) | (column > high)]
    if outside.size:
        allowed = "lie between 0 and 1" if kind == "p" else "cannot be negative"
        cure = ". If it holds log10 p, change its sign" if column.max() <= 0 else ""
        raise ValueError(
            f"{name} does not fit the scores {kind!r}: {WORDS[kind]} {allowed}, but it holds "
            f"{outside[0]:g} ({outside.size:,} of its {column.size:,} values do not fit){cure}"
        )
    # Noise alone puts a tenth of either other score above 1, so 100 rows lack one once in 30,000.
    if kind != "p" and column.size >= 100 and column.min() >= 0 and column.max() <= 1:
        raise ValueError(
            f"{name} does not fit the scores {kind!r}: all its {column.size:,} values lie between "
            f"0 and 1, which raw {WORDS[kind]} would not. If it holds p-values, declare it as 'p'"
        )


def as_z(column: Floats, kind: str) -> Floats:
    """Convert scores to z-scores. P-values count as two-sided, and give absolute ones."""
    from scipy.special import ndtri

    if kind == "z":
        return column
    return -ndtri((column if kind == "p" else 10.0**-column) / 2)


def from_z(z: Floats, kind: str) -> Floats:
    """Convert z-scores to scores of the given kind, as the inverse of `as_z`."""
    from scipy.special import ndtr

    if kind == "z":
        return z
    return 2 * ndtr(-z) if kind == "p" else -np.log10(2 * ndtr(-z))


def likely_scores(x: Floats, y: Floats) -> tuple[str, str] | None:
    """Return the kinds of calibrated score that x and y look like, or None if either does not."""
    found = [_likely_kind(column) for column in (x, y)]
    return (found[0], found[1]) if found[0] and found[1] else None


def _likely_kind(column: Floats) -> str | None:
    if column.size < 100:  # too few to show a law
        return None
    for kind in ("p", "z", "log10p"):
        low, high = RANGES[kind]
        if low <= column.min() and column.max() <= high and not null_fault(column, kind):
            return kind
    return None


def null_fault(column: Floats, kind: str) -> str | None:
    """Say how the column's bulk plainly differs from the null law of `kind`, if it does."""
    # Large columns are thinned, as some tens of thousands of rows show their law well enough.
    some = column[:: 1 + column.size // 50_000]
    fault = bulk.shape_fault(as_z(some, kind))
    if kind == "log10p":
        fault = fault or bulk.base_fault(some)
    if fault or kind == "z":
        return fault
    # Above p = 0.4 raw p-values tie too, as those of genes with very low counts do.
    low, high = (0.1, 0.4) if kind == "p" else (0.4, 1)
    return bulk.tie_fault(column[(low < column) & (column < high)])
