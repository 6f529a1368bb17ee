"""Whether the bulk of a column could be standard normal noise plus some hits.

Hits may be most of the rows, so only what no share of hits would plausibly give counts as a fault.
Each fault is worded to follow the column's name. The allowances for chance are about 3.5
standard errors.
"""

import math

import numpy as np

from sparsedep.sample import Floats

LEVELS = np.array([0.2, 0.4, 0.6, 0.8])
NULL_QUANTILES = np.array([0.2533, 0.5244, 0.8416, 1.2816])  # of a standard normal's size


def shape_fault(z: Floats) -> str | None:
    """Describe what is plainly wrong with the law of these z-scores, or return None."""
    n, sizes = z.size, np.abs(z)
    if n < 20:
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
    if np.count_nonzero(sizes < NULL_QUANTILES[0]) < 0.04 * n - 2:
        return (
            "has almost no unremarkable values, as with ratios, scores on another scale, or a "
            "list of significant rows"
        )
    # Hits stretch the tail more than the centre. Noise that is too wide stretches both alike.
    if np.all(widths > 1.2 * (1 + allowances)) and widths.max() < 1.1 * widths.min() < math.inf:
        return (
            f"looks like noise that is {widths.mean():.1f} times too wide (though small effects "
            "in a third of the rows or more would look the same)"
        )
    central = z[(sizes > 0) & (sizes < 1)]
    # A shift of the null by 0.45 puts 60% of these on one side. Hits of one sign add few.
    lead = abs(np.sign(central).sum())
    if z.min() < 0 and lead > 0.2 * central.size + 3.5 * math.sqrt(central.size):
        return "is not centred at 0"
    return None


def base_fault(values: Floats) -> str | None:
    """Say so if these −log p give uniform p-values to the base e, but not to the base 10."""
    if abs(_slope(np.exp(-values))) < 3.5 and _slope(10.0**-values) < -3.5:
        return "looks like −ln p, which must first be divided by 2.3026"
    return None


def _slope(pvalues: Floats) -> float:
    """Return a z-score that is negative if the p-values thin out from 0.2 to 1. Few are hits."""
    places = (pvalues[pvalues > 0.2] - 0.6) / 0.8
    return float(places.sum() * math.sqrt(12 / max(1, places.size)))


def tie_fault(values: Floats) -> str | None:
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
