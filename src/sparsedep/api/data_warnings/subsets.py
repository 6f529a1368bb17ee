"""Small parts of long columns, and their ranks, for the checks that do not need every row."""

import math

import numpy as np

from sparsedep.kernels.ranks import mid_ranks
from sparsedep.sample import Floats

# These 8,192 rows give a correlation to within 0.02, and take under a millisecond to sort.
RUNS, RUN_LENGTH = 16, 512


def spaced_rows(values: Floats, most: int = RUNS * RUN_LENGTH) -> Floats:
    """Take at `most` so many evenly spaced rows of a long column, or all of a short one."""
    return values[:: math.ceil(values.size / most)]


def neighbouring_rows(values: Floats) -> Floats:
    """Take evenly spaced runs of neighbours from a long column, or all of a short one."""
    if values.size <= RUNS * RUN_LENGTH:
        return values
    starts = np.linspace(0, values.size - RUN_LENGTH, RUNS).astype(int)
    return values[(starts[:, None] + np.arange(RUN_LENGTH)).ravel()]


def slice_by_x(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Take a narrow range of x from long columns, which keeps equal rows together, or all rows."""
    share = RUNS * RUN_LENGTH / x.size
    if share > 0.25:
        return x, y
    # The middle of a column is where rows with next to no data tie, so the range starts above it.
    low, high = np.quantile(spaced_rows(x), [0.7, 0.7 + share], method="nearest")
    rows = np.flatnonzero((low < x) & (x <= high))
    return x[rows], y[rows]


def centred_ranks(values: Floats) -> Floats:
    """Give the mid-ranks less their mean."""
    return mid_ranks(np.asarray(values, float)) - (values.size - 1) / 2


def rank_correlation(x: Floats, y: Floats) -> float:
    """Return Spearman's correlation, or 0 where it is not defined."""
    if x.size < 3:
        return 0.0
    r, s = centred_ranks(x), centred_ranks(y)
    return float(r @ s) / (math.sqrt(float(r @ r) * float(s @ s)) or math.inf)
