"""The warnings `equal_values` and `same_column`: y is an exact copy of x in some rows, or in all.

This is the paper's mixture with ρ = 1. Ranks cannot show a few such rows, but the values can.
Each value counts once, however many rows hold it in both columns, so that a filler, a floor or a
common count is no evidence.
"""

import numpy as np

from sparsedep.api.data_warnings.warning import DataWarning
from sparsedep.sample import Floats

LEAST_COPIES = 3
LEAST_VALUES = 200  # a long column with fewer is so coarse that close values are often equal
# The copies must be this many times what chance gives, and have a Poisson p-value this small.
TIMES_CHANCE, PVALUE = 3, 1e-5

SAME_COLUMN = DataWarning(
    "same_column",
    "x and y hold the same value in every row, so a column seems to be tested against itself. "
    "Check the files and the names of the columns. If one table lists both studies, one below the "
    "other, split it into two files.",
)


def equal_values_warnings(x: Floats, y: Floats, listing: str) -> list[DataWarning]:
    """Warn if x = y far too often. `listing` is the code that lists those rows."""
    copies = np.unique(x[x == y])
    if copies.size < LEAST_COPIES:
        return []
    tallies = [np.unique(column, return_counts=True) for column in (x, y)]
    (x_values, x_counts), (y_values, y_counts) = tallies

    def shuffled(in_x: Floats, in_y: Floats) -> Floats:
        """For each of these pairs of values, the mean number of rows that hold it by chance."""
        i = np.searchsorted(x_values, in_x).clip(max=x_values.size - 1)
        j = np.searchsorted(y_values, in_y).clip(max=y_values.size - 1)
        present = (x_values[i] == in_x) & (y_values[j] == in_y)
        return np.where(present, x_counts[i] * y_counts[j] / x.size, 0)

    rows = shuffled(x_values, x_values)
    chance = -np.expm1(-rows).sum()
    if not _far_too_many(copies.size, chance):
        return []
    # Dependent columns that are rounded are often equal too, but then as often one step apart.
    values = np.union1d(x_values, y_values)
    with np.errstate(invalid="ignore", over="ignore"):  # only close rows need be ranked
        close = np.abs(x - y) <= np.quantile(np.diff(values), 0.99, method="higher")
    r, s = np.searchsorted(values, x[close]), np.searchsorted(values, y[close])
    near = sum(np.unique(r[s - r == step]).size for step in (1, -1))
    steps = np.r_[shuffled(values[:-1], values[1:]), shuffled(values[1:], values[:-1])]
    closeness = max(1, near / max(-np.expm1(-steps).sum(), 1e-9))
    if values.size < min(LEAST_VALUES, x.size) or not _far_too_many(
        copies.size, chance * closeness
    ):
        return []
    example = float(copies[shuffled(copies, copies).argmin()])
    expected = f"{rows.sum():,.2f}" if rows.sum() >= 0.01 else "under 0.01"
    message = (
        f"{np.count_nonzero(x == y):,} rows hold exactly the same value in x and y, such as "
        f"{example!r}, where shuffling gives {expected}. They look copied. Rank tests can miss "
        f"such rows, or name others. List them with {listing}. If you are looking for copies, "
        "those rows are the answer. If they are a mistake, drop them and test again."
    )
    return [DataWarning("equal_values", message)]


def _far_too_many(count: int, chance: float) -> bool:
    from scipy.special import gammainc

    return count > TIMES_CHANCE * chance and bool(gammainc(count, chance) < PVALUE)
