"""The warning `shared_scale`: the same rows are noisy in both columns.

A row's size is its distance from the column's median, in ranks, and its side is whether it lies
above or below. So ratios, their logs and shifted columns all give the same answer. Dependence of
either sign relates the sizes only where the sides agree, or only where they differ. A shared scale
relates them in both groups of rows, and leaves the sides themselves unrelated.
"""

import math

import numpy as np

from sparsedep.api.data_warnings.rank_grid import RankGrid
from sparsedep.api.data_warnings.warning import DataWarning, option

# Shared hits already relate the sizes in one group, so false alarms are those of the other group
# alone. A normal z-score passes this 1.4% of the time.
LEAST_Z = 2.2
# Under a shared scale the sides are unrelated, and their z-score passes this 0.5% of the time.
SIDES_Z = 2.8
# Sizes below this, the inner 40% of a column, count alike. Dependent rows near both medians often
# fall on different sides, and would look like a shared small scale.
LEAST_SIZE = 0.5


def has_shared_scale(grid: RankGrid) -> bool:
    """Whether sizes are related in both groups of rows, and more clearly than the sides are."""
    x_sides, y_sides = (np.sign(each - 0.5) for each in grid.positions)
    agreement = np.outer(x_sides, y_sides)
    groups = (np.where(agreement == sign, grid.counts, 0) for sign in (1, -1))
    related = min(_related_sizes(grid, counts) for counts in groups)
    if related < LEAST_Z:
        return False
    all_sides = abs(grid.correlation(x_sides, y_sides)) * math.sqrt(grid.n)
    # A few shared hits show only in the sides of the rows that are large in both columns. A size
    # of 1 marks the outer 37% of a column.
    weights = agreement * np.maximum(np.minimum.outer(*_sizes(grid)) - 1, 0)
    large_sides = abs(np.sum(weights * grid.counts)) / math.sqrt(
        np.sum(weights**2 * grid.counts) + 1e-9
    )
    # The factors are from simulations: they keep most shared scales, and turn most hits away.
    return all_sides < max(SIDES_Z, related / 2) and bool(large_sides < 0.7 * related)


def shared_scale_warning(centred: bool, for_command: bool) -> DataWarning:
    """Word the warning. The signs null is a cure as it stands only for `centred` columns."""
    signs = option("null", "signs", for_command)
    preparation = "" if centred else "centre both columns on 0 (take logs of ratios) and "
    message = (
        "Rows that are far from the centre of x are also far from the centre of y, on either side, "
        "as when two studies share their standard errors. That alone can make p-values small. "
        f"Test z-scores, or {preparation}use {signs}. Real effects look the same if their signs "
        "were reversed in some of the rows, as by swapped alleles."
    )
    return DataWarning("shared_scale", message)


def _sizes(grid: RankGrid) -> list[np.ndarray]:
    """Score each bin of x and of y by −log of the share of rows further from the median."""
    return [-np.log(1 - abs(2 * each - 1)) for each in grid.positions]


def _related_sizes(grid: RankGrid, counts: np.ndarray) -> float:
    """Return a z-score for the rows in `counts`: from all of them, or from the largest few."""
    if counts.sum() < 10:  # too few for a normal approximation
        return 0.0
    return max(_size_correlation(grid, counts), _largest_rows(grid, counts))


def _size_correlation(grid: RankGrid, counts: np.ndarray) -> float:
    """Correlate the sizes of the rows in `counts`, and return a z-score."""
    rows, x_counts, y_counts = counts.sum(), counts.sum(axis=1), counts.sum(axis=0)
    a, b = (np.maximum(each, LEAST_SIZE) for each in _sizes(grid))
    a, b = a - a @ x_counts / rows, b - b @ y_counts / rows
    spread = math.sqrt((a**2 @ x_counts) * (b**2 @ y_counts) / rows)
    return float(a @ counts @ b) / spread if spread > 1e-9 else 0.0


def _largest_rows(grid: RankGrid, counts: np.ndarray) -> float:
    """Return a z-score for a few rows that are among the largest of both columns."""
    from scipy.special import gammainc, ndtri

    x_depths, y_depths = (
        np.minimum(each.cumsum(), each[::-1].cumsum()[::-1]) / grid.n for each in grid.margins
    )
    # By chance, a share (2d)² of the rows is within d of an end in both columns.
    expected = counts.sum() * (2 * np.maximum.outer(x_depths, y_depths)) ** 2
    # Beyond ten rows, or the outer tenth at each end, the correlation does as well.
    cells = (counts > 0) & (expected < min(10, 0.04 * counts.sum()))
    order = np.argsort(expected[cells], kind="stable")
    poisson_tails = gammainc(counts[cells][order].cumsum(), expected[cells][order])
    # The nested counts are so alike that, in simulations, they act as four separate tries.
    return float(-ndtri(np.clip(4 * poisson_tails.min(initial=1), 1e-300, 0.5)))
