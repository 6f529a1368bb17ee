"""Pairs of columns as analysts have them, for the checks of the nulls and of the warnings."""

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter
from scipy.special import ndtr

from sparsedep.sample import Floats


def noise(n: int, rng: Generator) -> Floats:
    return rng.standard_normal((2, n))


def mixture(n: int, rng: Generator, epsilon: float, rho: float) -> Floats:
    """The paper's model."""
    z = noise(n, rng)
    rows = rng.random(n) < epsilon
    z[1, rows] = rho * z[0, rows] + np.sqrt(1 - rho**2) * z[1, rows]
    return z


def hits(n: int, rng: Generator, shared: int, own: int, size: float) -> Floats:
    """Effects of random sign: the first rows' in both columns, the next in one column each."""
    z = noise(n, rng)
    effects = size * rng.choice([-1, 1], shared + 2 * own)
    z[0, : shared + own] += effects[: shared + own]
    z[1, :shared] += effects[:shared]
    z[1, shared + own : effects.size] += effects[shared + own :]
    return z


def scattered_hits(n: int, rng: Generator, shared: int, own: int, size: float) -> Floats:
    return rng.permutation(hits(n, rng, shared, own, size), axis=1)


def lognormal_errors(n: int, rng: Generator, spread: float) -> Floats:
    return noise(n, rng) * rng.lognormal(0, spread, n)


def allele_errors(n: int, rng: Generator) -> Floats:
    """Betas whose standard errors follow the allele's frequency."""
    frequency = rng.uniform(0.01, 0.5, n)
    return noise(n, rng) / np.sqrt(frequency * (1 - frequency))


def rare_errors(n: int, rng: Generator, rows: int, factor: float) -> Floats:
    return noise(n, rng) * rng.permutation(np.where(np.arange(n) < rows, factor, 1))


def blocks(n: int, rng: Generator, length: int, correlation: float) -> Floats:
    common = noise(-(-n // length), rng).repeat(length, axis=1)[:, :n]
    return np.sqrt(correlation) * common + np.sqrt(1 - correlation) * noise(n, rng)


def series(n: int, rng: Generator, memory: float) -> Floats:
    """Stationary autoregressions of order 1."""
    steps = noise(n, rng)
    steps[:, 1:] *= np.sqrt(1 - memory**2)
    return lfilter([1], [1, -memory], steps)


def recoded_blocks(n: int, rng: Generator, length: int, correlation: float) -> Floats:
    """Linked SNPs whose effect alleles are arbitrary, but the same in both studies."""
    return blocks(n, rng, length, correlation) * rng.choice([-1, 1], n)


def pvalues(z: Floats) -> Floats:
    return 2 * ndtr(-np.abs(z))


def filled(z: Floats, rng: Generator, value: float, both: float, alone: float = 0) -> Floats:
    """`value` in a share `both` of the rows, and in a further share `alone` of each column."""
    return np.where((rng.random(z.shape[1]) < both) | (rng.random(z.shape) < alone), value, z)


def sorted_by(z: Floats, key: Floats) -> Floats:
    return z[:, np.argsort(key, kind="stable")]
