"""Which rows are hits in both columns, at a chosen false discovery rate."""

import numbers
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparsedep.api import effect_mixture, rank_rule, validation
from sparsedep.api.data_warnings import DataWarning, column_warnings
from sparsedep.api.scores import WORDS, Scores, declared_scores, null_fault
from sparsedep.plugins import catalog
from sparsedep.sample import Floats

ENDS = {"both": (1, -1), "high": (1,), "low": (-1,)}
SIGNS = {"greater": (1,), "less": (-1,), "two-sided": (1, -1)}
# These kinds of warning doubt the question that was asked, and not the rate of its answer.
HINTS = ("other_direction", "wrong_tail")


def shared_rows(
    x: ArrayLike,
    y: ArrayLike,
    fdr: float = 0.05,
    tail: str = "both",
    *,
    alternative: str = "greater",
    scores: str | Sequence[str] | None = None,
) -> NDArray[np.bool_]:
    """Mark the rows that are hits in both columns, with a false discovery rate of `fdr`.

    By default only ranks are used, and `tail` says which end holds the hits: "low" for p-values,
    "high" for absolute z-scores, and "both" for signed ones. With `alternative="less"`, y's hits
    are at the other end from x's. Dependent rows of ordinary size, as in the paper's model, mostly
    cannot be named.

    `scores` declares that the columns are calibrated: "z", "p" or "log10p" (for −log₁₀ p), or a
    pair of these for x and y. It settles the tail, and often finds many more rows. A row is then
    truly shared if neither of its effects is zero and, for two columns of signed z-scores, their
    signs agree as `alternative` asks. This rule trusts the scores: if their null law is too wide,
    more of the named rows are false than `fdr` says.

    Examples
    --------
    >>> x, y = np.random.default_rng(0).normal(size=(2, 1000))
    >>> x[:3] = y[:3] = 5, 6, -5
    >>> shared_rows(x, y)[:5].tolist()
    [True, True, True, False, False]
    >>> np.flatnonzero(shared_rows(x, y, scores="z")).tolist()
    [0, 1, 2]
    """
    if not (isinstance(fdr, numbers.Real) and 0 < float(fdr) < 1):
        raise ValueError(f"fdr must be between 0 and 1, not {fdr!r}")
    validation.check_choice("tail", tail, catalog.TAILS)
    validation.check_choice("alternative", alternative, catalog.ALTERNATIVES)
    columns = validation.checked_columns(x, y)
    declared = None if scores is None else declared_scores(*columns, scores, tail, alternative)
    rates = row_rates(*columns, tail, alternative, declared)
    doubts = column_warnings(
        x,
        y,
        "permutation",
        alternative=alternative,
        tail=tail,
        naming_rows=True,
        scores=declared.kinds if declared else None,
    )
    for doubt in doubts:
        opening = "" if doubt.kind in HINTS else "The false discovery rate may not hold. "
        warnings.warn(opening + doubt.message, stacklevel=2)
    for doubt in rates.warnings:
        warnings.warn(doubt.message, stacklevel=2)
    return rates.qvalues <= fdr


@dataclass(frozen=True)
class RowRates:
    """How likely the rows are to be falsely named, and any reasons to doubt those figures."""

    qvalues: Floats  # for each row, the least false discovery rate at which it is named
    chances: Floats | None  # each row's own chance of being false, which only scores can give
    warnings: tuple[DataWarning, ...]  # all of the kind rows_unreliable


def row_rates(
    x: Floats,
    y: Floats,
    tail: str,
    alternative: str,
    scores: Scores | None = None,
    names: tuple[str, str] | None = None,
) -> RowRates:
    """Rate every row, by the mixture rule if the columns are `scores`, and otherwise by ranks.

    Scores are passed as the user gave them, not oriented. Given the columns' `names` in their
    files, the warnings use them, and their cures are options of the command.
    """
    if x.size == 0:
        return RowRates(np.empty(0), np.empty(0) if scores else None, ())
    corners = corners_of(tail, alternative)
    option = "--scores" if names else "scores"
    if scores is None:
        crowded = rank_rule.bands_hold_shared_rows(x, y, corners)
        doubts = [_crowded_band(option)] if crowded else []
        return RowRates(rank_rule.qvalues(x, y, corners), None, tuple(doubts))
    labels = (f"x ({names[0]})", f"y ({names[1]})") if names else ("x", "y")
    doubts = [
        _unreliable(
            f"{label} is declared to hold {WORDS[kind]}, but it {fault}. Give raw z-scores or "
            f"p-values for all the rows tested, or leave out {option} to use ranks alone."
        )
        for column, kind, label in zip((x, y), scores.kinds, labels, strict=True)
        if (fault := null_fault(column, kind))
    ]
    return RowRates(*effect_mixture.rates(x, y, scores, corners), tuple(doubts))


def corners_of(tail: str, alternative: str) -> rank_rule.Corners:
    """List the pairs of ends, of x and of y, where shared hits are sought: 1 is high, −1 low."""
    return [(end, end * sign) for end in ENDS[tail] for sign in SIGNS[alternative]]


def _crowded_band(option: str) -> DataWarning:
    return _unreliable(
        "The rule learns what chance looks like from the rows of middling rank, but x and y are "
        "dependent even there, as when a third of the rows are shared. It may name too many rows, "
        f"or miss plain ones. If the columns are z-scores or p-values, give {option}."
    )


def _unreliable(reason: str) -> DataWarning:
    return DataWarning("rows_unreliable", f"The false discovery rate may not hold. {reason}")
