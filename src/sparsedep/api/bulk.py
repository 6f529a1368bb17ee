"""Whether the bulk of a column could be standard normal noise plus some hits.

Hits may be most of the rows, so only what no share of hits would plausibly give counts as a fault.
Each fault is worded to follow the column's name. The allowances for chance are about 3.5
standard errors.
"""

import math

import numpy as np

from sparsedep.api.noise_fit import fitted_width, median_width
from sparsedep.api.scores import RANGES, as_z
from sparsedep.sample import Floats

LEAST_ROWS = 20
LEVELS = np.array([0.2, 0.4, 0.6, 0.8])
NULL_QUANTILES = np.array([0.2533, 0.5244, 0.8416, 1.2816])  # of a standard normal's size


def likely_scores(x: Floats, y: Floats) -> tuple[str, str] | None:
    """Return the kinds of calibrated score that x and y look like, or None if either does not."""
    found = [_likely_kind(column) for column in (x, y)]
    return (found[0], found[1]) if found[0] and found[1] else None


def _likely_kind(column: Floats) -> str | None:
    if column.size < 100:  # too few to show a law
        return None
    for kind in ("p", "z", "log10p"):
        low, high = RANGES.get(kind, (-np.inf, np.inf))
        in_range = low <= column.min() and column.max() <= high
        if in_range and not (null_fault(column, kind) or excess_width(column, kind)):
            return kind
    return None


def null_fault(column: Floats, kind: str, width: float = 1) -> str | None:
    """Say how the column's bulk plainly differs from noise of this kind and width, if it does."""
    some, sizes_kind = _thinned(column), kind.removeprefix("signed-")
    fault = _shape_fault(as_z(some, kind), width)
    if sizes_kind == "log10p":
        fault = fault or _base_fault(np.abs(some))
    if fault or kind == "z":
        return fault
    # Above p = 0.4 raw p-values tie too, as those of genes with very low counts do.
    low, high = (0.1, 0.4) if sizes_kind == "p" else (0.4, 1)
    sizes = np.abs(column)
    return _tie_fault(sizes[(low < sizes) & (sizes < high)])


def excess_width(column: Floats, kind: str, width: float = 1) -> float | None:
    """Return the fitted width of the column's noise, if it is plainly more than `width`."""
    some = _thinned(column)
    # Effects of about 1 in a fifth of the rows add a tenth to the fitted width.
    limit = width * (1.12 + 4 / math.sqrt(some.size))
    if some.size < LEAST_ROWS or median_width(some, kind) <= limit:
        return None
    return fitted if (fitted := fitted_width(some, kind)) > limit else None


def _thinned(column: Floats) -> Floats:
    """Some tens of thousands of rows show a column's law well enough."""
    return column[:: 1 + column.size // 50_000]


def _shape_fault(z: Floats, width: float) -> str | None:
    n, sizes = z.size, np.abs(z)
    if n < LEAST_ROWS:
        return None
    # Each width is 1 for pure noise, and hits can only raise it.
    widths = np.quantile(sizes, LEVELS, method="nearest") / NULL_QUANTILES
    allowances = 3.5 * np.sqrt((1 - LEVELS) / (LEVELS * n))
    if np.any(widths < 0.75 * (1 - allowances)):
        return (
            "has far more unremarkable values than noise alone would give, as adjusted p-values, "
            "log fold changes and fillers such as p = 1 do"
        )
    # A fifth of the null rows have p above 0.8, so this means that under a fifth are null.
    if np.count_nonzero(sizes < width * NULL_QUANTILES[0]) < 0.04 * n - 2:
        return (
            "has almost no unremarkable values, as with ratios, scores on another scale, or a "
            "list of significant rows"
        )
    central = z[(sizes > 0) & (sizes < width)]
    # A shift of the null by 0.45 puts 60% of these on one side. Hits of one sign add few.
    lead = abs(np.sign(central).sum())
    if z.min() < 0 and lead > 0.2 * central.size + 3.5 * math.sqrt(central.size):
        return "is not centred at 0"
    return None


def _base_fault(values: Floats) -> str | None:
    """Say so if these −log p give uniform p-values to the base e, but not to the base 10."""
    if abs(_slope(np.exp(-values))) < 3.5 and _slope(10.0**-values) < -3.5:
        return "looks like −ln p, which must first be divided by 2.3026"
    return None


def _slope(pvalues: Floats) -> float:
    """Return a z-score that is negative if the p-values thin out from 0.2 to 1. Few are hits."""
    places = (pvalues[pvalues > 0.2] - 0.6) / 0.8
    return float(places.sum() * math.sqrt(12 / max(1, places.size)))


def _tie_fault(values: Floats) -> str | None:
    """Describe the runs of equal values that adjusting leaves, given the p from 0.1 to 0.4.

    Where hits are many, such runs are all that tells adjusted p-values from raw ones.
    """
    gaps = np.diff(np.unique(values))
    if gaps.size < 100 or gaps.size > 0.9 * values.size:
        return None
    # Rounding that ties a tenth of the values leaves no gap below a sixth of the mean gap.
    if np.quantile(gaps, 0.05) > gaps.mean() / 10:
        return None
    return "repeats many values that are not rounded, as adjusted p-values and discrete tests do"
