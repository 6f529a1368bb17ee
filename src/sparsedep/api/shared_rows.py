"""Which rows are hits in both columns, at a chosen false discovery rate."""

import numbers
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparsedep.api import validation
from sparsedep.api.data_warnings import column_warnings
from sparsedep.api.row_rates import RowRates, row_rates
from sparsedep.api.scores import checked_kinds, checked_noise, declared_scores
from sparsedep.plugins import catalog

if TYPE_CHECKING:
    import pandas as pd

# These kinds of warning doubt the question that was asked, and not the rate of its answer.
HINTS = ("other_direction", "wrong_tail", "misaligned", "equal_values", "opposite_scales")


def shared_rows(
    x: ArrayLike,
    y: ArrayLike,
    fdr: float = 0.05,
    tail: str = "both",
    *,
    alternative: str = "greater",
    scores: str | Sequence[str] | None = None,
    noise_correlation: float | str | None = None,
    noise_width: float | str | Sequence[float] | None = None,
) -> NDArray[np.bool_]:
    """Mark the rows that are hits in both columns, with a false discovery rate of `fdr`.

    By default only ranks are used, and `tail` says which end holds the hits: "low" for p-values,
    "high" for absolute z-scores, and "both" for signed ones. With `alternative="less"`, y's hits
    are at the other end from x's. Dependent rows of ordinary size, as in the paper's model, mostly
    cannot be named.

    `scores` declares that the columns are calibrated: "z", "p", "log10p" (for −log₁₀ p) or
    "signed-log10p" (the same with the effect's sign), or a pair of these for x and y. It settles
    the tail, and often finds many more rows. A row is then truly shared if neither of its effects
    is zero and, for two signed columns, their signs agree as `alternative` asks.

    The noise in two signed columns may be correlated, as it is with a common control. Its
    correlation is fitted, unless `noise_correlation` gives it. The noise is taken to have the
    standard deviation 1, unless `noise_width` is a larger number, a pair of them, or "fit".

    Examples
    --------
    >>> x, y = np.random.default_rng(0).normal(size=(2, 1000))
    >>> x[:3], y[:3] = (5, 6, -5), (6, 5, -6)
    >>> shared_rows(x, y)[:5].tolist()
    [True, True, True, False, False]
    >>> np.flatnonzero(shared_rows(x, y, scores="z")).tolist()
    [0, 1, 2]
    """
    rates = _rates(x, y, fdr, tail, alternative, scores, noise_correlation, noise_width)
    return rates.qvalues <= fdr


def shared_rows_table(
    x: ArrayLike,
    y: ArrayLike,
    fdr: float = 0.05,
    tail: str = "both",
    *,
    alternative: str = "greater",
    scores: str | Sequence[str] | None = None,
    noise_correlation: float | str | None = None,
    noise_width: float | str | Sequence[float] | None = None,
) -> "pd.DataFrame":
    """Rate every row as `shared_rows` does, and return a table in the order of the input.

    The column `q` is the least false discovery rate at which a row is named, and `named` marks the
    rows with q ≤ `fdr`. Those have a `direction`, such as "high_low" for high in x and low in y.
    With `scores`, `chance_false` is a row's own chance of not being shared, and the table's `attrs`
    hold the `noise_correlation` and `noise_width` that were used. A Series x lends its index.

    Examples
    --------
    >>> x, y = np.random.default_rng(0).normal(size=(2, 1000))
    >>> x[:2], y[:2] = (5, -5), (6, -6)
    >>> shared_rows_table(x, y, scores="z").query("named")["direction"].tolist()
    ['high_high', 'low_low']
    """
    import pandas as pd

    rates = _rates(x, y, fdr, tail, alternative, scores, noise_correlation, noise_width)
    directions = np.full(rates.qvalues.size, None)
    directions[rates.rows] = rates.directions.tolist()
    columns = {"x": np.asarray(x, float), "y": np.asarray(y, float), "q": rates.qvalues}
    if rates.chances is not None:
        columns["chance_false"] = rates.chances
    columns |= {"direction": directions, "named": rates.qvalues <= fdr}
    table = pd.DataFrame(columns, index=x.index if isinstance(x, pd.Series) else None)
    if rates.noise:
        table.attrs = rates.noise.as_options()
    return table


def _rates(
    x: Any, y: Any, fdr: Any, tail: str, alternative: str, scores: Any, correlation: Any, width: Any
) -> RowRates:
    """Check the arguments, rate the rows, and issue any warnings to the caller's caller."""
    if not (isinstance(fdr, numbers.Real) and 0 < float(fdr) < 1):
        raise ValueError(f"fdr must be between 0 and 1, not {fdr!r}")
    validation.check_choice("tail", tail, catalog.TAILS)
    validation.check_choice("alternative", alternative, catalog.ALTERNATIVES)
    noise = checked_noise(correlation, width, declared=scores is not None)
    columns, declared = validation.checked_columns(x, y), None
    if scores is not None:
        declared = declared_scores(*columns, checked_kinds(scores), tail, alternative, noise=noise)
    rates = row_rates(*columns, tail, alternative, declared, fdr=float(fdr))
    doubts = column_warnings(
        x,
        y,
        "permutation",
        alternative=alternative,
        tail=tail,
        naming_rows=True,
        scores=declared.plain_kinds if declared else None,
    )
    for doubt in doubts:
        opening = "" if doubt.kind in HINTS else "The false discovery rate may not hold. "
        warnings.warn(opening + doubt.message, stacklevel=3)
    for doubt in rates.warnings:
        warnings.warn(doubt.message, stacklevel=3)
    return rates
