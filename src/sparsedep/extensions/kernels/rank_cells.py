"""How the n² pairs of ranks fall into the cells of a grid, once each rank is a normal score."""

import math

import numpy as np
from scipy.special import ndtri

from sparsedep.extensions.kernels.cells import V_BINS, Grid
from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats

PARITY = np.array([1, -1, 1, -1])  # h(−z)/h(z) for the polynomials h of degrees 0 to 3


def cell_matrix(grid: Grid) -> np.ndarray:
    """List the cell of each pair of ranks, in an n × n matrix."""
    z, (u_edges, v_edges) = _scores(grid.n), grid.edges
    u = np.searchsorted(u_edges, np.abs(z[:, None] - z) * math.sqrt(0.5), "right") - 1
    v = np.searchsorted(v_edges, np.abs(z[:, None] + z) * math.sqrt(0.5), "right") - 1
    return u * V_BINS + v


def cell_sums(grid: Grid) -> Floats:
    """Sum h(x) h(y) over the pairs of scores (x, y) in each cell, in a time proportional to n.

    There is a row for each cell, and a column for each of the orthonormal polynomials h in the
    scores, of degrees 0 to 3. The first is the constant 1/√n, so it counts the pairs.
    """
    z = _scores(grid.n)
    second, fourth, sixth = _moments(z)
    shape = second, fourth / second
    squared_norms = grid.n * np.array([1, second, fourth - second**2, sixth - fourth**2 / second])

    # First sum over the rectangles |x − y| < a, |x + y| < b. Swapping or negating x and y changes
    # nothing, so the quarter |y| ≤ x is enough. There, y runs from max(x − a, −x) to min(b − x, x),
    # and the part above y = 0 is the mirror image of the part below, with a and b exchanged.
    a, b = (edges[1:] * math.sqrt(2) for edges in grid.edges)
    stops = np.searchsorted(z, (a[:, None] + b) / 2)  # the first x beyond each rectangle
    below = np.array([_half_sums(z, edge, row, *shape) for edge, row in zip(a, stops, strict=True)])
    above = np.array(
        [_half_sums(z, edge, row, *shape) for edge, row in zip(b, stops.T.copy(), strict=True)]
    )
    rectangles = 4 * (below + PARITY * above.swapaxes(0, 1))
    if grid.n % 2:  # the pair (0, 0) is in every rectangle, and in no quarter
        rectangles += np.square(_polynomials(0.0, *shape))
    cells = np.diff(np.diff(rectangles, axis=0, prepend=0), axis=1, prepend=0)
    return cells.reshape(-1, PARITY.size) / squared_norms


def _scores(n: int) -> Floats:
    return ndtri((np.arange(n) + 0.5) / n)


def _moments(z: Floats) -> tuple[float, float, float]:
    """The means of z², z⁴ and z⁶."""
    square = z * z
    # Unlike a product of arrays, these sums need no more memory.
    fourth, sixth = np.einsum("i,i", square, square), np.einsum("i,i,i", square, square, square)
    return square.mean(), fourth / z.size, sixth / z.size


@kernel
def _polynomials(z: float, variance: float, ratio: float) -> tuple[float, float, float, float]:
    """They are orthogonal over the scores if `ratio` is the mean of z⁴ over the `variance`."""
    return 1.0, z, z * z - variance, z * (z * z - ratio)


@kernel
def _half_sums(z: Floats, edge: float, stops: np.ndarray, variance: float, ratio: float) -> Floats:
    """For each of the rising `stops`, sum h(x) t(x) over the positive scores x that come before it.

    t(x) sums h(y) from y = max(x − edge, −x) up to 0, and counts backwards if that start is above
    0. The scores y = 0 and y = −x count half, as each lies on the border of two parts.
    """
    n = z.size
    sums = np.empty((stops.size, 4))
    s0 = s1 = s2 = s3 = t0 = t1 = t2 = t3 = 0.0  # one for each degree: scalars stay in registers
    if n % 2:
        t0, t2 = 0.5, -variance / 2
    i, j = (n + 1) // 2, n // 2  # the places of x, and of the first y in t(x)
    for k, stop in enumerate(stops):
        while i < stop:
            x = z[i]
            _, h1, h2, h3 = _polynomials(x, variance, ratio)
            if 2 * x < edge:
                j -= 1
                t0, t1, t2, t3 = t0 + 1, t1 - h1, t2 + h2, t3 - h3
                s0, s1, s2, s3 = s0 - 0.5, s1 + h1 * h1 / 2, s2 - h2 * h2 / 2, s3 + h3 * h3 / 2
            else:
                while x - z[j] >= edge:
                    _, g1, g2, g3 = _polynomials(z[j], variance, ratio)
                    t0, t1, t2, t3 = t0 - 1, t1 - g1, t2 - g2, t3 - g3
                    j += 1
            s0, s1, s2, s3 = s0 + t0, s1 + h1 * t1, s2 + h2 * t2, s3 + h3 * t3
            i += 1
        sums[k] = s0, s1, s2, s3
    return sums
