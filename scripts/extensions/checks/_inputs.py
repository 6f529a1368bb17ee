"""Pairs of columns as analysts have them, for the checks of the nulls and of the warnings."""

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter
from scipy.special import ndtr, ndtri

from sparsedep.sample import Floats


def noise(n: int, rng: Generator) -> Floats:
    """Two independent standard normal columns, as the two rows of an array."""
    return rng.standard_normal((2, n))


def mixture(n: int, rng: Generator, epsilon: float, rho: float) -> Floats:
    """The paper's model: a share `epsilon` of the rows has the correlation `rho`."""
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
    """The same as `hits`, in a random order of rows."""
    return rng.permutation(hits(n, rng, shared, own, size), axis=1)


def lognormal_errors(n: int, rng: Generator, spread: float) -> Floats:
    """Independent estimates that share standard errors, whose logs have the sd `spread`."""
    return noise(n, rng) * rng.lognormal(0, spread, n)


def allele_errors(n: int, rng: Generator) -> Floats:
    """Betas whose standard errors follow the allele's frequency."""
    frequency = rng.uniform(0.01, 0.5, n)
    return noise(n, rng) / np.sqrt(frequency * (1 - frequency))


def rare_errors(n: int, rng: Generator, rows: int, factor: float) -> Floats:
    """Independent estimates, of which the same few `rows` have `factor` times the error."""
    return noise(n, rng) * rng.permutation(np.where(np.arange(n) < rows, factor, 1))


def blocks(n: int, rng: Generator, length: int, correlation: float) -> Floats:
    """Independent columns, each with this `correlation` within the same blocks of rows."""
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
    """The two-sided p-values of z-scores."""
    return 2 * ndtr(-np.abs(z))


def filled(z: Floats, rng: Generator, value: float, both: float, alone: float = 0) -> Floats:
    """`value` in a share `both` of the rows, and in a further share `alone` of each column."""
    return np.where((rng.random(z.shape[1]) < both) | (rng.random(z.shape) < alone), value, z)


def sorted_by(z: Floats, key: Floats) -> Floats:
    """The same pairs, by increasing `key`."""
    return z[:, np.argsort(key, kind="stable")]


def studies(n: int, rng: Generator, shared: int, own: int, size: float) -> Floats:
    """Like `scattered_hits`, but with effects of varied size, and own hits that fall anywhere."""
    z = noise(n, rng)
    effects = rng.choice([-size, size], (3, n)) * rng.uniform(0.5, 1.5, (3, n))
    effects *= rng.random((3, n)) < np.array([[shared], [own], [own]]) / n
    return z + effects[0] + effects[1:]


def t_statistics(z: Floats, rng: Generator, freedom: int) -> Floats:
    """Divide z-scores by standard errors that each study has estimated for itself."""
    return z / np.sqrt(rng.chisquare(freedom, z.shape) / freedom)


def fold_changes(z: Floats, rng: Generator) -> Floats:
    """Turn z-scores into log fold changes, whose standard errors differ between the studies."""
    return z * rng.lognormal(-1, 0.4, z.shape)


def counts(z: Floats, rng: Generator) -> Floats:
    """Draw Poisson counts whose log means follow z. A few percent of them are 0."""
    return rng.poisson(np.exp(2.5 + np.minimum(z, 8))).astype(float)


def adjusted(p: Floats) -> Floats:
    """Apply Bonferroni's correction, which leaves most p-values at 1."""
    return np.minimum(1, p * p.shape[1])


def near_one(p: Floats, rng: Generator, share: float) -> Floats:
    """Mark a `share` of the rows as untested: by p = 1 in x, and by p above 0.9 in y."""
    fillers = np.array([np.ones(p.shape[1]), rng.uniform(0.9, 1, p.shape[1])])
    return np.where(rng.random(p.shape[1]) < share, fillers, p)


def significant(n: int, rng: Generator, in_both: bool) -> Floats:
    """Draw the n rows that pass p < 0.05 in both of two independent studies, or else in either."""
    passed = -ndtri(rng.uniform(0, 0.025, (2, n))) * rng.choice([-1, 1], (2, n))
    if in_both:
        return passed
    z = noise(n, rng)
    # The row passes in x and y is free, or else it passes in y alone.
    in_x = rng.random(n) < 1 / 1.95
    failed = ndtri(rng.uniform(0.025, 0.975, n))
    return np.where(in_x, [passed[0], z[1]], [failed, passed[1]])


def perfectly_linked(n: int, rng: Generator, mean_length: float) -> Floats:
    """Independent columns that repeat their values in the same runs of rows, as SNPs can."""
    return noise(n, rng)[:, np.cumsum(rng.random(n) < 1 / mean_length) % n]


def copied(n: int, rng: Generator, share: float) -> Floats:
    """Draw noise in which this share of the rows are copies of others, scattered as by a merge."""
    copies = round(share * n)
    return rng.permutation(noise(n, rng)[:, np.r_[: n - copies, :copies]], axis=1)


def ratings(z: Floats, points: int = 7) -> Floats:
    """Turn z-scores into answers on a scale from 1 to `points`."""
    return np.clip(np.rint((points + 1) / 2 + z * points / 6), 1, points)


def with_codes(values: Floats, rng: Generator, codes: list[float], share: float) -> Floats:
    """Let a `share` of the rows answer neither question, and as many again skip each alone."""
    skipped = (rng.random(values.shape[1]) < share) | (rng.random(values.shape) < share)
    return np.where(skipped, rng.choice(codes, values.shape), values)


def amounts(z: Floats, decimals: int = 2) -> Floats:
    """Turn z-scores into sums of money, of about 150."""
    return np.exp(5 + z).round(decimals)


def pasted(values: Floats, rng: Generator, rows: int) -> Floats:
    """Copy x into y in so many rows."""
    return np.where(rng.permutation(values.shape[1]) < rows, values[0], values)


def walks(z: Floats, drift: float = 0) -> Floats:
    """Add up the z-scores as the steps of two series."""
    return (z + drift).cumsum(axis=1)


def sloped(z: Floats, rise: float) -> Floats:
    """Add a line that rises by this much from the first row to the last."""
    return z + np.linspace(0, rise, z.shape[1])


def moved(z: Floats, rows: int) -> Floats:
    """Move y down by so many rows, with its last ones at the top."""
    return np.array([z[0], np.roll(z[1], rows)])


def unsigned(z: Floats, rng: Generator, freedom: int = 1) -> Floats:
    """Keep x, and make y a χ² with these degrees of freedom."""
    return np.array([z[0], z[1] ** 2 + rng.gamma((freedom - 1) / 2, 2, z.shape[1])])


def seasonal(z: Floats, period: float) -> Floats:
    """Add the same wave to both columns."""
    return z + np.sin(2 * np.pi * np.arange(z.shape[1]) / period)
