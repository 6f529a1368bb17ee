"""The rows counted on a grid of ranks that is finest at the ends of both columns.

One pass over the rows fills the grid, and the checks of scale, direction and tail read only that.
Tied rows share a bin, so nothing here is random, and no increasing function of a column changes it.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparsedep.api.data_warnings.linked_rows import MOST_COPIES
from sparsedep.sample import Floats

CUTS_PER_END = 16  # at 10⁶ rows, each cut then leaves about twice as many rows as the last
END_SHARE = 0.25  # an end of a column is its outer quarter
STRONG = 0.001  # the p-value of strong evidence, and so the rate of false alarms that it allows


@dataclass(frozen=True)
class Overlap:
    """The `rows` that are among `x_rows` at one end of x and `y_rows` at one end of y.

    `chance` is their mean number under independence. `evidence` is the log likelihood ratio of
    the 2 × 2 table. The hypergeometric p-value is roughly exp(−evidence), and at most √(8k) times
    that, where k is the lesser of `x_rows` and `y_rows`.
    """

    rows: int
    x_rows: int
    y_rows: int
    chance: float
    evidence: float


class RankGrid:
    """`counts[i, j]` is the number of rows in bin i of x and bin j of y, from the low ends."""

    def __init__(self, x: Floats, y: Floats) -> None:
        self.n = x.size
        (x_bins, height), (y_bins, width) = _bins(x), _bins(y)
        self.bins = x_bins, y_bins  # row by row
        cells = x_bins.astype(np.uint16) * np.uint16(width) + y_bins
        self.counts = np.bincount(cells, minlength=height * width).reshape(height, width)
        self.margins = self.counts.sum(axis=1), self.counts.sum(axis=0)

    @property
    def cut_pairs(self) -> int:
        """The number of ways to cut both columns, which is how many overlaps a scan tries."""
        return (self.counts.shape[0] - 1) * (self.counts.shape[1] - 1)

    @cached_property
    def positions(self) -> tuple[Floats, Floats]:
        """For x and for y, the middle rank of each bin, as a share of the rows."""
        x_middles, y_middles = ((each.cumsum() - each / 2) / self.n for each in self.margins)
        return x_middles, y_middles

    def correlation(self, x_scores: Floats, y_scores: Floats) -> float:
        """Correlate the rows' scores, given one score for each bin of x and of y."""
        a = x_scores - x_scores @ self.margins[0] / self.n
        b = y_scores - y_scores @ self.margins[1] / self.n
        spread = math.sqrt((a**2 @ self.margins[0]) * (b**2 @ self.margins[1]))
        return float(a @ self.counts @ b) / spread if spread > 1e-9 else 0.0

    def strongest_overlap(self, x_end: int, y_end: int, share: float = END_SHARE) -> Overlap:
        """Find the overlap that is furthest beyond chance, between an end of x and one of y.

        An end is +1 for high and −1 for low. At most `share` of a column's rows count as its end,
        unless more than that are tied there.
        """
        from scipy.special import xlogy

        n = self.n
        inside = self.counts[::-x_end, ::-y_end].cumsum(axis=0).cumsum(axis=1).astype(float)
        x_sizes, y_sizes = inside[:, -1], inside[-1]
        height, width = (max(1, np.sum(sizes[:-1] <= share * n)) for sizes in (x_sizes, y_sizes))
        a, b, both = x_sizes[:height, None], y_sizes[:width], inside[:height, :width]
        cells = (
            (both, a * b),
            (a - both, a * (n - b)),
            (b - both, (n - a) * b),
            (n - a - b + both, (n - a) * (n - b)),
        )
        ratios = sum(xlogy(rows, n * rows / np.maximum(product, 1)) for rows, product in cells)
        evidence = np.where(both > a * b / n, np.maximum(ratios, 0), 0)
        i, j = np.unravel_index(evidence.argmax(), evidence.shape)
        x_rows, y_rows = int(x_sizes[i]), int(y_sizes[j])
        return Overlap(int(both[i, j]), x_rows, y_rows, x_rows * y_rows / n, float(evidence[i, j]))


def is_strong(log_p: float, dependent_noise: bool) -> bool:
    """Whether a p-value from the grid is small enough to warn of.

    Linked rows or a shared scale make it too small. They are then allowed to have raised the
    evidence as much as `MOST_COPIES` copies of each row would.
    """
    return log_p / (MOST_COPIES if dependent_noise else 1) < math.log(STRONG)


def _bins(values: Floats) -> tuple[np.ndarray, int]:
    """Return each row's bin and the number of bins, none of which is empty."""
    n, ordered = values.size, np.sort(values)
    depths = np.rint((n / 2) ** np.linspace(0, 1, CUTS_PER_END + 1)[1:]).astype(int)
    # A cut inside a run of ties moves towards the middle, so the tied rows stay at their end.
    above_low_cuts = np.searchsorted(ordered, ordered[depths - 1], side="right")
    starts = np.unique(ordered[np.concatenate([above_low_cuts[above_low_cuts < n], n - depths])])
    starts = starts[starts > ordered[0]]
    bins = np.zeros(n, np.uint8)
    for start in starts:  # on a long column, this is faster than a binary search
        bins += (values >= start).view(np.uint8)
    return bins, starts.size + 1
