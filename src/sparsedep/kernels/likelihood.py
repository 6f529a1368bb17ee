"""Sums of log(1 − ε + ε exp(constant + a U² + b V²)): the log-likelihood ratios."""

import math
from dataclasses import dataclass

import numpy as np

from sparsedep.kernels import projection
from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats, Sample

BLOCK = 1 << 15
NEGLIGIBLE = -45.0  # below this exponent, a term is log(1 − ε) to the last bit
LARGE = 40.0  # below this one, a product of eight ratios cannot overflow


@dataclass(frozen=True)
class Term:
    """One pair's log-likelihood ratio. `u2` and `v2` are the factors of U² and V²."""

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
        """The sum over the pairs."""
        total, buffer = 0.0, np.empty(BLOCK)
        factors = (self.epsilon, self.constant, self.u2 / 2, self.v2 / 2)
        for start in range(0, sample.n, BLOCK):
            x, y = sample.x[start : start + BLOCK], sample.y[start : start + BLOCK]
            kept, settled = _exponents(x, y, *factors, buffer)
            ratios = np.exp(buffer[:kept], out=buffer[:kept])  # NumPy's exp is vectorised
            total += settled + float(np.log1p(_products(ratios, self.epsilon)).sum())
        if not math.isfinite(total):
            raise ValueError("x or y is too large for a likelihood ratio of standard normals")
        return total

    def projection(self, sample: Sample) -> float:
        return projection.total(self, sample)

    def null_totals(self, n: int, size: int, rng: np.random.Generator, centred: bool) -> Floats:
        return projection.null_totals(self, n, size, rng, centred)


@kernel
def _exponents(
    x: Floats, y: Floats, epsilon: float, constant: float, a: float, b: float, out: Floats
) -> tuple[int, float]:
    """Fill `out` with the ordinary exponents. Returns their count, and the other terms' sum."""
    ordinary = 0
    for i in range(x.size):
        out[i] = z = constant + a * (x[i] - y[i]) ** 2 + b * (x[i] + y[i]) ** 2
        ordinary += (z > NEGLIGIBLE) & (z < LARGE)
    if ordinary == x.size:
        return ordinary, 0.0
    kept, negligible, settled = 0, x.size - ordinary, 0.0
    for i in range(x.size):
        z = out[i]
        if z < LARGE:
            out[np.uint32(kept)] = z
            kept += z > NEGLIGIBLE
        else:
            settled += z + math.log(epsilon + (1 - epsilon) * math.exp(-z))
            negligible -= 1
    return kept, settled + negligible * math.log1p(-epsilon)


@kernel
def _products(ratios: Floats, epsilon: float) -> Floats:
    """Products of eight 1 + ε(ratio − 1), less one, which keeps the digits of small terms."""
    size = -(-ratios.size // 8)
    excess = np.zeros(size)
    for start in range(0, ratios.size, max(size, 1)):
        part = ratios[start : start + size]
        for i in range(part.size):
            term = epsilon * (part[i] - 1)
            excess[i] += term + excess[i] * term
    return excess
