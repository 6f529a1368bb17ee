"""Scores counted in bins of z, and the chance of each bin when an effect is added to the noise."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sparsedep.api.scores import as_z, from_z
from sparsedep.sample import Floats

LARGEST_Z, BINS_PER_UNIT = 10, 16
POOLED_BINS = 8  # a fit pools this many neighbouring bins, which costs it little precision


@dataclass(frozen=True)
class Bins:
    """One column's bins. Their edges are z-scores in units of the noise's width."""

    of_rows: NDArray[np.intp]
    edges: Floats
    signed: bool  # otherwise the bins hold absolute values

    @classmethod
    def of(
        cls, column: Floats, kind: str, signed: bool, width: float = 1, listed: bool = False
    ) -> "Bins":
        """Put each score in its bin. If `listed`, a z of 0 stands for any row that a list omits."""
        given = (as_z(column, kind) if signed else np.abs(as_z(column, kind))) / width
        z = _finite(given)
        first, last = -LARGEST_Z * BINS_PER_UNIT if signed else 0, LARGEST_Z * BINS_PER_UNIT
        bins = np.floor(z.clip(-LARGEST_Z, LARGEST_Z) * BINS_PER_UNIT).astype(np.intp)
        bins = bins.clip(max=last - 1) - first

        edges = np.arange(first, last + 1) / BINS_PER_UNIT
        if steps := _rounding_steps(column):
            edges = _unrounded(edges * width, kind, steps, signed) / width
        if listed:
            cut = np.abs(z).min(where=z != 0, initial=LARGEST_Z)
            edges = np.where(np.abs(edges) < cut, np.where(edges > 0, cut, -cut * signed), edges)
        edges[[0, -1]] = -np.inf if signed else 0, np.inf
        # A column that is cut off at a limit, such as p = 0.0001, piles up there.
        ends = given.min(), given.max()
        low, high = (bool(np.isinf(end) or np.sum(given == end) > 2) for end in ends)
        return cls(bins, edges, signed).opened(low, high)

    def opened(self, low: bool = True, high: bool = True) -> "Bins":
        """Let the lowest and the highest bin that holds a row reach to the end of the scale."""
        edges = self.edges.copy()
        if low:
            edges[: self.of_rows.min() + 1] = edges[0]
        if high:
            edges[self.of_rows.max() + 1 :] = np.inf
        return replace(self, edges=edges)

    def __len__(self) -> int:
        return self.edges.size - 1

    def pooled(self, size: int = POOLED_BINS, reach: int = LARGEST_Z) -> "Bins":
        """Join each `size` bins, and all those beyond ±`reach` with the last one within it."""
        skipped = (LARGEST_Z - reach) * BINS_PER_UNIT
        first, last = skipped if self.signed else 0, len(self) - skipped
        edges = np.r_[self.edges[0], self.edges[first:last:size][1:], np.inf]
        bins = (self.of_rows.clip(first, last - 1) - first) // size
        return replace(self, of_rows=bins, edges=edges)

    def chances(self, means: Floats, spread: float | Floats = 1) -> Floats:
        """Return each bin's chance under normal laws. The bins are the last axis but one."""
        edges, means = self.edges[:, None], means[..., None, :]
        chances = _normal_chances((edges - means) / spread)
        if not self.signed:
            chances += _normal_chances((edges + means) / spread)
        return chances.clip(1e-30)  # so that no product of four of them underflows


def cell_counts(x: Bins, y: Bins) -> NDArray[np.intp]:
    """Count the rows in each cell, which is a bin of x together with a bin of y."""
    return np.bincount(x.of_rows * len(y) + y.of_rows, minlength=len(x) * len(y)).reshape(
        -1, len(y)
    )


def kernels(x: Bins, y: Bins, effects: Floats, correlation: float) -> tuple[Floats, Floats]:
    """Return a and b: under the k-th and l-th effects, cell (i, j) has the chance Σₜ aₜᵢₖ bₜⱼₗ.

    Noise with the correlation r is a common part √|r| t, plus independent parts of variance
    1 − |r|. Given t the columns are independent, and the sum is a quadrature over t.
    """
    size, common = abs(correlation), np.zeros(1)
    if size:
        # Given a cell, t has the variance under this root. The rule's relative error is 0.1%.
        step = 1.6 * np.sqrt((1 - size) / (1 + size))
        common = step * np.arange(-(6.5 // step), 6.5 // step + 1)
    weights = np.exp(-(common**2) / 2)[:, None, None]
    shifts, spread = np.sqrt(size) * common[:, None], np.sqrt(1 - size)
    a = x.chances(effects + shifts, spread) * (weights / weights.sum())
    return a, y.chances(effects + np.sign(correlation) * shifts, spread)


def _normal_chances(edges: Floats) -> Floats:
    """Return the standard normal's chances between successive rows, accurate in both tails."""
    from scipy.special import ndtr

    tails, above = ndtr(-np.abs(edges)), edges > 0
    return np.diff(np.where(above, -tails, tails), axis=-2) + np.diff(above, axis=-2)


def _unrounded(edges: Floats, kind: str, steps: int, signed: bool) -> Floats:
    """Move the edges to the half steps between which an exact value is rounded into each bin."""
    if kind == "signed-p":  # not monotone in z, so each side is done by itself
        sizes = _unrounded(np.abs(edges), "p", steps, False)
        return np.where(edges > 0, sizes, -sizes)
    halves = (np.ceil(from_z(edges, kind) * steps) - 0.5) / steps
    return as_z(halves if signed else halves.clip(0), kind)


def _finite(z: Floats) -> Floats:
    """Put infinite scores in the bin beyond the finite ones, which is all that p = 0 tells."""
    finite = np.isfinite(z)
    if finite.all():
        return z
    low, high = z.min(where=finite, initial=0), z.max(where=finite, initial=0)
    return z.clip(low - 1 / BINS_PER_UNIT, high + 1 / BINS_PER_UNIT)


def _rounding_steps(column: Floats) -> int | None:
    """Return 10ᵈ if the column is rounded to d decimals, for a d of at most 8."""
    for decimals in range(9):
        # The first rows settle most cases. The tolerance lets single precision pass.
        parts = (part.clip(-1e9, 1e9) for part in (column[:100], column))
        if all(np.all(abs(part.round(decimals) - part) <= 2e-7 * abs(part)) for part in parts):
            return 10**decimals
    return None
