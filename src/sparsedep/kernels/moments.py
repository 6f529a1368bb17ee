"""Means, variances and sums of products."""

import math

import numpy as np

from sparsedep.kernels.jit import kernel, summing_kernel
from sparsedep.sample import Floats, read_only


def standardised(values: Floats) -> Floats:
    """(values − mean)/sd, with divisor n in the variance, at any scale that float64 holds."""
    values = read_only(values)
    # A power of two rescales without rounding, and keeps the squares from overflowing.
    scale = math.ldexp(1.0, min(-math.frexp(_largest_size(values))[1], 1000))
    mean = _sums(values, scale, 0.0)[0] / values.size
    first, second = _sums(values, scale, mean)
    rest = first / values.size  # what rounding took from the mean
    sd = math.sqrt(second / values.size - rest**2)
    return _rescale(values, scale, mean, rest, 1 / sd, np.empty(values.size))


def dot(x: Floats, y: Floats) -> float:
    """Σxy. Unlike BLAS, its rounding does not depend on the number of threads."""
    return _dot(read_only(x), read_only(y))


def standard_normals(n: int, rng: np.random.Generator) -> Floats:
    """The same values as rng.standard_normal(n), in half the time."""
    return _fill_normal(np.empty(n), rng)


@kernel
def _largest_size(values: Floats) -> float:
    bits, largest = values.view(np.int64), 0  # whole numbers compare in vectors; floats do not
    for i in range(bits.size):
        largest = max(largest, bits[i] & 0x7FFFFFFFFFFFFFFF)
    return np.array([largest]).view(np.float64)[0]


@kernel
def _deviation(value: float, scale: float, centre: float) -> float:
    return value * scale - centre  # compiled apart, so that reordering a sum leaves it alone


@summing_kernel
def _sums(values: Floats, scale: float, centre: float) -> tuple[float, float]:
    first = second = 0.0
    for i in range(values.size):
        deviation = _deviation(values[i], scale, centre)
        first += deviation
        second += deviation * deviation
    return first, second


@kernel
def _rescale(
    values: Floats, scale: float, mean: float, rest: float, factor: float, out: Floats
) -> Floats:
    for i in range(values.size):
        out[i] = (values[i] * scale - mean - rest) * factor
    return out


@summing_kernel
def _dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for i in range(x.size):
        total += x[i] * y[i]
    return total


@kernel
def _fill_normal(out: Floats, rng: np.random.Generator) -> Floats:
    for i in range(out.size):
        out[i] = rng.standard_normal()
    return out
