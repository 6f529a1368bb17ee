"""Counts of the pairs on a grid of (|U|, |V|), and the grid's law under the mixture.

Here U = (X − Y)/√2 and V = (X + Y)/√2, and a cell is a bin of |U| crossed with a bin of |V|. The
grid has four bins of |U| to each doubling, so that it resolves every 1 − ρ equally well.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import erfc, ndtr

from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats, Sample

V_STEP, V_BINS = 1 / 8, 44  # the last bin of |V| has no upper end
U_TOP = 6.0  # the bin of |U| that starts here has none either
SHIFT = 50  # a float's sign, exponent and two leading bits number its quarter-octave


@dataclass(frozen=True)
class Grid:
    """The grid for n pairs, fine enough down to 1 − ρ = `smallest_gap`.

    `ranked` says that the pairs are normal scores of ranks, which blurs U.
    """

    n: int
    smallest_gap: float
    ranked: bool = False

    def count(self, sample: Sample) -> Floats:
        """Count the pairs in each cell. Bins u and v make the cell u × V_BINS + v."""
        return sample.total(_counts, *self._range)

    @cached_property
    def null(self) -> Floats:
        """Each cell's probability under independence."""
        return self._chances(1.0, 1.0)

    def ratios(self, gaps: Floats) -> Floats:
        """For each 1 − ρ, divide the cells' chances at correlation ρ by their null chances."""
        return np.array([self._chances(gap + self._blur(gap), 2 - gap) for gap in gaps]) / self.null

    @cached_property
    def both_ways(self) -> tuple[Floats, np.ndarray]:
        """Cut the cells into pieces that lie in one cell for (x, y), and in one for (x, −y).

        Negating y swaps |U| and |V|, so the grid is cut by its mirror image. The result holds each
        piece's probability under independence, and its two cells.
        """
        edges = np.union1d(*self.edges)
        u, v = (np.searchsorted(each, edges[:-1], "right") - 1 for each in self.edges)
        cells, widths = u[:, None] * V_BINS + v, -np.diff(erfc(edges / math.sqrt(2)))
        return np.outer(widths, widths).ravel(), np.array([cells.ravel(), cells.T.ravel()])

    @cached_property
    def edges(self) -> tuple[Floats, Floats]:
        """The edges of the bins of |U|, and those of the bins of |V|, from 0 to infinity."""
        first, last = self._range
        inner = (np.arange(first + 1, last + 1, dtype=np.int64) << SHIFT).view(np.float64)
        return np.concatenate([[0], inner, [np.inf]]), np.append(np.arange(V_BINS) * V_STEP, np.inf)

    @cached_property
    def _range(self) -> tuple[int, int]:
        """The numbers of the first and the last quarter-octave of |U|."""
        ends = np.array([math.sqrt(self.smallest_gap) / 4, U_TOP]).view(np.int64) >> SHIFT
        return int(ends[0]), int(ends[1])

    def _blur(self, gap: float) -> Floats | float:
        """The variance that ranking adds to U at each V: that of an empirical quantile."""
        if not self.ranked:
            return 0.0
        x = (np.arange(V_BINS) + 0.5) * V_STEP / math.sqrt(2)
        return (1 - gap) * ndtr(x) * ndtr(-x) * 2 * math.pi * np.exp(x**2) / self.n

    def _chances(self, u_variance: Floats | float, v_variance: float) -> Floats:
        u_edges, v_edges = self.edges
        u = -np.diff(erfc(u_edges[:, None] / np.sqrt(2 * np.minimum(u_variance, 1))), axis=0)
        v = -np.diff(erfc(v_edges / math.sqrt(2 * v_variance)))
        return (u * v).ravel()


def _counts(sample: Sample, first: int, last: int) -> Floats:
    return _count(sample.x, sample.y, first, last)


@kernel
def _count(x: Floats, y: Floats, first: int, last: int) -> Floats:
    counts = np.zeros((last - first + 1) * V_BINS, np.int32)
    size = 1024
    u, cells = np.empty(size), np.empty(size, np.uint32)
    bits = u.view(np.int64)
    for start in range(0, x.size, size):
        xs, ys = x[start : start + size], y[start : start + size]
        for i in range(xs.size):
            u[i] = abs(xs[i] - ys[i]) * math.sqrt(0.5)
            v = abs(xs[i] + ys[i]) * (math.sqrt(0.5) / V_STEP)
            cells[i] = np.int32(v if v < V_BINS - 1 else V_BINS - 1.0)
        for i in range(xs.size):
            cells[i] += (min(max(bits[i] >> SHIFT, first), last) - first) * V_BINS
        for i in range(xs.size):
            counts[cells[i]] += 1
    return counts.astype(np.float64)
