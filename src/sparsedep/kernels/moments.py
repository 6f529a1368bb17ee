"""Means, variances and sums of products."""

import math

import numpy as np

from sparsedep.kernels.jit import kernel, summing_kernel
from sparsedep.sample import BaseSample, ContaminatedSample, Floats, Sample, read_only

# A scale and a centre that make value × scale − centre small, and near zero on average.
Frame = tuple[float, float]
# A frame, and then a mean to subtract and a factor.
Change = tuple[float, float, float, float]
NO_CHANGE = (1.0, 0.0, 0.0, 1.0)


def standardised(values: Floats) -> Floats:
    """Return (values − mean)/sd, with divisor n in the variance, for values of any magnitude."""
    values = read_only(values)
    return _rescale(values, standardising_y(Sample(values, values)), np.empty(values.size))


def standardised_y(sample: Sample) -> Floats:
    """Return `standardised(sample.y)`, which users' copies of hc_plugin.py may import."""
    return _rescale(sample.y, standardising_y(sample), np.empty(sample.n))


def standardising_y(sample: Sample) -> Change:
    """Give the change that standardises y, for a kernel to apply as it reads each value."""
    frame = (sample.base or sample).once(_frame_of_y)
    mean, square = sample.total(_powers_of_y, frame) / sample.n
    return *frame, float(mean), 1 / math.sqrt(square - mean**2)


def with_standardised_x(sample: Sample) -> Sample:
    """Standardise x, once for all the samples that share a base."""
    if sample.base:
        return ContaminatedSample(sample.base.once(_base_with_standardised_x), sample.moved.y)
    return Sample(standardised(sample.x), sample.y)


def _base_with_standardised_x(base: BaseSample) -> BaseSample:
    return BaseSample(standardised(base.x), base.y, base.moving)


def correlation(sample: Sample) -> float:
    """Return Pearson's correlation of x and y, which rounding can leave just outside [−1, 1]."""
    frames = sample.of_x(_frame), (sample.base or sample).once(_frame_of_y)
    x, y, xx, yy, xy = sample.total(_products, *frames) / sample.n
    return float((xy - x * y) / math.sqrt((xx - x * x) * (yy - y * y)))


def dot(x: Floats, y: Floats) -> float:
    """Return Σxy. Unlike that of BLAS, its rounding does not depend on the number of threads."""
    return _dot(read_only(x), read_only(y))


def _frame(values: Floats) -> Frame:
    # A power of two rescales without rounding, and keeps the squares from overflowing.
    scale = math.ldexp(1.0, min(-math.frexp(_largest_size(values))[1], 1000))
    return scale, _powers(values, (scale, 0.0))[0] / values.size


def _frame_of_y(sample: Sample) -> Frame:
    return _frame(sample.y)


def _powers_of_y(sample: Sample, frame: Frame) -> Floats:
    return np.array(_powers(sample.y, frame))


def _products(sample: Sample, x_frame: Frame, y_frame: Frame) -> Floats:
    return np.array(_five_sums(sample.x, sample.y, x_frame, y_frame))


@kernel
def _largest_size(values: Floats) -> float:
    bits, largest = values.view(np.int64), 0  # whole numbers compare in vectors; floats do not
    for i in range(bits.size):
        largest = max(largest, bits[i] & 0x7FFFFFFFFFFFFFFF)
    return np.array([largest]).view(np.float64)[0]


@kernel
def _deviation(value: float, frame: Frame) -> float:
    # Compiled apart, so that reordering a sum leaves it alone.
    return value * frame[0] - frame[1]


@summing_kernel
def _powers(values: Floats, frame: Frame) -> tuple[float, float]:
    first = second = 0.0
    for i in range(values.size):
        deviation = _deviation(values[i], frame)
        first += deviation
        second += deviation * deviation
    return first, second


@summing_kernel
def _five_sums(xs: Floats, ys: Floats, x_frame: Frame, y_frame: Frame) -> tuple[float, ...]:
    x = y = xx = yy = xy = 0.0
    for i in range(xs.size):
        a, b = _deviation(xs[i], x_frame), _deviation(ys[i], y_frame)
        x, y, xx, yy, xy = x + a, y + b, xx + a * a, yy + b * b, xy + a * b
    return x, y, xx, yy, xy


@kernel
def changed(value: float, change: Change) -> float:
    """Apply a change to one value."""
    return (value * change[0] - change[1] - change[2]) * change[3]


@kernel
def _rescale(values: Floats, change: Change, out: Floats) -> Floats:
    for i in range(values.size):
        out[i] = changed(values[i], change)
    return out


@summing_kernel
def _dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for i in range(x.size):
        total += x[i] * y[i]
    return total
