"""Margin-centring, and the null law, of a sum T = Σ a(U_i, V_i).

Permutation holds the margins fixed. A shared null does the same, to first order, for
T − Σg(x_i) − Σg(y_i), where g(x) = E a(x, Y) is Hoeffding's projection. See docs/calibration.md.
"""

import math
from functools import lru_cache
from typing import Protocol

import numpy as np

from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats, Sample

STEP = 1 / 128
GRID = np.arange(0, 8 + STEP, STEP)  # g is even, and interpolated on this grid of |x|
CLASSES = 256


class Summand(Protocol):
    """A function a(u, v), even in both, and smooth but for a peak of the given width at u = 0."""

    def __call__(self, u: Floats, v: Floats) -> Floats: ...

    def __hash__(self) -> int: ...

    @property
    def width(self) -> float: ...


def total(a: Summand, sample: Sample) -> float:
    """Return Σg(x_i) + Σg(y_i), the part of the sum T that depends on each column alone."""
    of_x, of_y = sample.of_x(_weights), sample.total(_weights_of_y)
    return float(np.sum((of_x + of_y) * table(a)))


def at(a: Summand, x: Floats) -> Floats:
    """Return the projection g at each x, by linear interpolation in `table`."""
    return np.interp(np.abs(x), GRID, table(a))


@lru_cache(maxsize=256)
def table(a: Summand) -> Floats:
    """Compute g on GRID, by quadrature over u, where y = x − √2 u and v = √2 x − u."""
    u, du = _nodes(a.width, reach=12)
    u, du = np.append(-u, u), np.append(du, du)
    parts = []
    for x in np.array_split(GRID[:, None], 64):
        density = _normal_density(x - math.sqrt(2) * u) * math.sqrt(2)
        parts.append(np.sum(a(u, math.sqrt(2) * x - u) * density * du, axis=1))
    return np.concatenate(parts)


def null_totals(a: Summand, n: int, size: int, rng: np.random.Generator, centred: bool) -> Floats:
    """Draw T under the null, less its projection if `centred`, in the same time at any n.

    A term's values are cut into narrow classes. The counts of the classes are multinomial, and
    the little that varies within a class is given a normal law with the right variance.
    """
    chance, mean, variance = _classes(a, centred)
    counts = rng.multinomial(n, chance, size)
    spread = np.sqrt(np.sum(counts * variance, axis=1))
    return np.sum(counts * mean, axis=1) + spread * rng.standard_normal(size)


@lru_cache(maxsize=4)
def _classes(a: Summand, centred: bool) -> tuple[np.ndarray, ...]:
    """Return the probability, mean and variance of each class of one term under the null."""
    (u, du), v = _nodes(a.width, reach=8), np.arange(0.0125, 8, 0.025)[:, None]
    mass = (_normal_density(u) * du * _normal_density(v)).ravel()
    mass /= mass.sum()
    values = a(u, v)
    if centred:
        for margin in (u + v, u - v):
            values -= at(a, margin / math.sqrt(2))
    values = values.ravel()

    # Classes widen in proportion to the distance from the mean, as rare large terms matter most.
    offset = values - np.sum(mass * values)
    position = np.arcsinh(offset / (0.01 * math.sqrt(np.sum(mass * offset**2))))
    classes = ((position - position.min()) / np.ptp(position) * (CLASSES - 1)).astype(np.intp)
    chance = np.bincount(classes, mass)
    divisor = np.maximum(chance, 1e-300)
    mean = np.bincount(classes, mass * values) / divisor
    variance = np.bincount(classes, mass * (values - mean[classes]) ** 2) / divisor
    order = np.argsort(chance, kind="stable")  # the multinomial's last class absorbs rounding
    return chance[order], mean[order], variance[order]


def _nodes(width: float, reach: float) -> tuple[Floats, Floats]:
    """Return the nodes and weights of a quadrature that is fine at the peak and coarse elsewhere.

    It is the midpoint rule in t > 0, where u = width · sinh(t), up to u = `reach`.
    """
    step = 0.02
    t = np.arange(step / 2, math.asinh(reach / width), step)
    return width * np.sinh(t), width * np.cosh(t) * step


def _normal_density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def _weights_of_y(sample: Sample) -> Floats:
    return _weights(sample.y)


@kernel
def _weights(values: Floats) -> Floats:
    """Find weights w such that, for any g, Σ w g(GRID) is the sum of the interpolated g(values)."""
    counts, beyond = np.zeros(GRID.size), np.zeros(GRID.size)
    lefts, parts = np.empty(512, np.int32), np.empty(512)
    for start in range(0, values.size, 512):
        block = values[start : start + 512]
        for i in range(block.size):  # a loop of its own, so that it can use vector instructions
            place = abs(block[i]) / STEP
            place = place if place < GRID.size - 1 else GRID.size - 1.0
            lefts[i] = np.int32(place)
            parts[i] = place - lefts[i]
        for i in range(block.size):
            counts[np.uint32(lefts[i])] += 1
            beyond[np.uint32(lefts[i])] += parts[i]
    for k in range(1, GRID.size):
        counts[k - 1] -= beyond[k - 1]
        counts[k] += beyond[k - 1]
    return counts
