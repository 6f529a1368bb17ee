"""Sums of log(1 − ε + ε exp(constant + a U² + b V²)): the log-likelihood ratios."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from sparsedep.kernels import projection
from sparsedep.kernels.jit import kernel
from sparsedep.sample import BaseSample, Floats, Sample

NEGLIGIBLE = -45.0  # below this exponent, a term is log(1 − ε) to the last bit
LARGE = 40.0  # once ε exp(z) passes exp(LARGE), a term rises exactly as z does
LANES = 512
NEAR, BULK = 1 / 128, 16.0  # a row is near the diagonal if |x − y| ≤ NEAR max(|x + y|, BULK)
ROUNDER = 1.5 * 2**52 + 1023  # adding it rounds to a whole k, and leaves 2^k's exponent bits

fused_kernel = partial(kernel, fastmath={"contract"})  # a * b + c in one instruction


@dataclass(frozen=True)
class Term:
    """One pair's log-likelihood ratio, log(1 − ε + ε exp(constant + u2 U² + v2 V²))."""

    epsilon: float
    constant: float
    u2: float = 0.0
    v2: float = 0.0

    def __call__(self, u: Floats, v: Floats) -> Floats:
        exponent = self.constant + self.u2 * u**2 + self.v2 * v**2
        return np.log1p(self.epsilon * np.expm1(np.maximum(exponent, NEGLIGIBLE)))

    @property
    def width(self) -> float:
        """The width of the term's peak at U = 0."""
        return 1 / math.sqrt(1 - 2 * self.u2)

    def total(self, sample: Sample) -> float:
        """Sum the term over the sample's pairs, which gives the log-likelihood ratio."""
        if not self.epsilon:
            return 0.0
        parts, slope = [sample], self.u2 * NEAR**2 + max(self.v2, 0)
        if sample.base:
            narrow = slope < 0 and self.constant + slope * BULK**2 / 2 < NEGLIGIBLE
            parts = [sample.base.once(_still, narrow), sample.moved]  # no other row counts
        factors = (self.epsilon, self.constant, self.u2 / 2, self.v2 / 2)
        total = sum(_total(part.x, part.y, *factors) for part in parts)
        if not math.isfinite(total):
            raise ValueError("x or y is too large for a likelihood ratio of standard normals")
        return total + (sample.n - sum(part.n for part in parts)) * math.log1p(-self.epsilon)

    def projection(self, sample: Sample) -> float:
        """Return the part of `total` that depends on each column alone: see projection.py."""
        return projection.total(self, sample)

    def null_totals(self, n: int, size: int, rng: np.random.Generator, centred: bool) -> Floats:
        """Draw `size` values of `total` under the null, less their projection if `centred`."""
        return projection.null_totals(self, n, size, rng, centred)


def _still(base: BaseSample, near_only: bool) -> Sample:
    """Return the base's rows that do not move, or only those of them near the diagonal."""
    kept = _near(base.x, base.y) if near_only else np.ones(base.n, np.bool_)
    kept[base.moving] = False
    return Sample(_kept(base.x, kept), _kept(base.y, kept))


@kernel
def _kept(values: Floats, kept: np.ndarray) -> Floats:
    """Return values[kept], by a loop that has no branch for the processor to mispredict."""
    out, size = np.empty(values.size), np.uint64(0)
    for i in range(values.size):
        out[size] = values[i]
        size += np.uint64(kept[i])
    return out[:size]


@kernel
def _near(x: Floats, y: Floats) -> np.ndarray:
    near = np.empty(x.size, np.bool_)
    for i in range(x.size):
        near[i] = abs(x[i] - y[i]) <= NEAR * max(abs(x[i] + y[i]), BULK)
    return near


@fused_kernel
def _total(x: Floats, y: Floats, epsilon: float, constant: float, a: float, b: float) -> float:
    """Sum the terms, whose exponents are constant + a (x − y)² + b (x + y)².

    Logarithms are slow, so the rows' ratios are multiplied instead, in LANES products side by side.
    Their logarithms are taken only when one strays far from 1. Each lane holds its product less
    one, which keeps the digits of small terms.
    """
    total, top = 0.0, min(LARGE - math.log(epsilon), 700.0)
    exponents, excess = np.empty(LANES), np.zeros(LANES)
    for start in range(0, x.size, LANES):
        xs, ys, strays = x[start : start + LANES], y[start : start + LANES], 0
        for i in range(xs.size):
            exponents[i] = z = constant + a * (xs[i] - ys[i]) ** 2 + b * (xs[i] + ys[i]) ** 2
            clipped = z if z > NEGLIGIBLE else NEGLIGIBLE
            term = epsilon * _expm1(clipped if clipped < top else top)
            excess[i] = lane = excess[i] + (term + excess[i] * term)
            strays += (not z <= top) | (lane < -0.9) | (lane > 1e200)
        if strays or start + LANES >= x.size:
            logs = clipped_off = 0.0
            for i in range(LANES):
                logs += math.log1p(excess[i])
                excess[i] = 0
            for z in exponents[: xs.size]:
                clipped_off += 0.0 if z <= top else z - top
            total += logs + clipped_off
    return total


@partial(fused_kernel, forceinline=True)
def _expm1(z: float) -> float:
    """exp(z) − 1, for |z| ≤ 700. Unlike the C library's, it compiles to vector instructions.

    With z = k log 2 + r, exp(r) is (even + odd)/(even − odd) to 2e-19: Padé's ratio of degree 6.
    """
    rounded = z * (1 / math.log(2)) + ROUNDER
    r = z - (rounded - ROUNDER) * math.log(2)
    even = 665280 + r * r * (75600 + r * r * (840 + r * r))
    odd = r * (332640 + r * r * (10080 + r * r * 42))
    power = np.int64(np.float64(rounded).view(np.int64) << 52).view(np.float64)
    return power * (2 * odd / (even - odd)) + (power - 1)
