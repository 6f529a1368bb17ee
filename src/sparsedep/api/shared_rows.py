"""Which rows are hits in both columns, at a chosen false discovery rate.

A row is falsely named if it is no hit in at least one column. Let u be the share of larger x among
the rows whose y is unremarkable, and v the same for y. Those rows hold x's noise and x's own hits
but few shared ones, so about n t² false rows have max(u, v) ≤ t. Benjamini and Hochberg's rule is
applied to max(u, v)².
"""

import numbers
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparsedep.api import effect_mixture, validation
from sparsedep.api.data_warnings import DataWarning, column_warnings
from sparsedep.api.scores import Scores, declared_scores
from sparsedep.plugins import catalog
from sparsedep.sample import Floats

ENDS = {"both": (1, -1), "high": (1,), "low": (-1,)}
SIGNS = {"greater": (1,), "less": (-1,), "two-sided": (1, -1)}


def shared_rows(
    x: ArrayLike,
    y: ArrayLike,
    fdr: float = 0.05,
    tail: str = "both",
    *,
    alternative: str = "greater",
    scores: str | Sequence[str] | None = None,
) -> NDArray[np.bool_]:
    """Mark the rows that are extreme in both columns, with a false discovery rate of `fdr`.

    `tail` says which end holds the hits: "low" for p-values, "high" for absolute z-scores, and
    "both" for signed ones. With `alternative="less"`, y's hits are at the other end from x's.
    Dependent rows of ordinary size, as in the paper's model, mostly cannot be named.

    Examples
    --------
    >>> x, y = np.random.default_rng(0).normal(size=(2, 1000))
    >>> x[:3] = y[:3] = 5, 6, -5
    >>> shared_rows(x, y)[:5].tolist()
    [True, True, True, False, False]
    """
    if not (isinstance(fdr, numbers.Real) and 0 < float(fdr) < 1):
        raise ValueError(f"fdr must be between 0 and 1, not {fdr!r}")
    validation.check_choice("tail", tail, catalog.TAILS)
    validation.check_choice("alternative", alternative, catalog.ALTERNATIVES)
    columns = validation.checked_columns(x, y)
    for caution in column_warnings(x, y, "permutation"):
        warnings.warn(f"The false discovery rate may not hold. {caution.message}", stacklevel=2)
    declared = None if scores is None else declared_scores(*columns, scores, tail, alternative)
    return row_rates(*columns, tail, alternative, declared).qvalues <= fdr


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
    if scores is None:
        return RowRates(qvalues(x, y, tail, alternative), None, ())
    corners = [(end, end * sign) for end in ENDS[scores.tail] for sign in SIGNS[alternative]]
    return RowRates(*effect_mixture.rates(x, y, scores, corners), ())


def qvalues(x: Floats, y: Floats, tail: str, alternative: str) -> Floats:
    """For each row, the least false discovery rate at which it is named. Tied rows get the same."""
    corners = [(end, end * sign) for end in ENDS[tail] for sign in SIGNS[alternative]]
    # The unremarkable half keeps clear of the far end too, where hits of the other sign may be.
    skipped = 0.25 if tail == "both" or alternative == "two-sided" else 0.15
    p = np.min([_pvalues(a * x, b * y, skipped) for a, b in corners], axis=0)
    rows = np.flatnonzero(p < 1)
    rows = rows[np.argsort(p[rows])]
    rates = len(corners) * x.size * p[rows] / np.arange(1, rows.size + 1)
    q = np.ones(x.size)
    q[rows] = np.minimum(1, np.minimum.accumulate(rates[::-1])[::-1])
    return q


def _pvalues(x: Floats, y: Floats, skipped: float) -> Floats:
    """max(u, v)² for the rows above both columns' unremarkable halves, and 1 for the rest."""
    ends = [int(share * x.size) for share in (skipped, skipped + 0.5)]
    (x_low, x_high), (y_low, y_high) = (np.partition(column, ends)[ends] for column in (x, y))
    above = (x > x_high) & (y > y_high)
    u = _share_above(x[above], x[(y_low <= y) & (y <= y_high)])
    v = _share_above(y[above], y[(x_low <= x) & (x <= x_high)])
    p = np.ones(x.size)
    p[above] = np.maximum(u, v) ** 2
    return p


def _share_above(values: Floats, reference: Floats) -> Floats:
    return (1 + reference.size - np.searchsorted(np.sort(reference), values)) / (1 + reference.size)
