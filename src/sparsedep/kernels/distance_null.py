"""The null law of `hc_rank`, drawn without permuting.

The statistic is the maximum over t of (Δ(t) − n u(t))/√(n u(t)(1 − u(t))). The count Δ is drawn at
a few values of t, the nodes, from Poisson counts that are mixed to have the covariance that Δ has
under permutation. Between the nodes the distances are taken as independent, and `bisection.py`
finds the maximum.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.random import Generator

from sparsedep.kernels.bisection import largest_scores
from sparsedep.kernels.close_ranks import pairs_within, within
from sparsedep.kernels.jit import kernel
from sparsedep.sample import Floats

GROWTH = 1.25  # from one t to the next


def null_excesses(n: int, size: int, rng: Generator, two_sided: bool) -> Floats:
    """Draw `size` values of the statistic. If `two_sided`, each is the larger for y and for −y."""
    u, means, mixing = _nodes(n, two_sided)
    noise = rng.poisson(means, (size, means.size)) - means
    counts = (means + np.einsum("ij,jk", noise, mixing)).reshape(-1, u.size)  # no BLAS threads
    below = np.maximum.accumulate(np.rint(counts.cumsum(axis=1)).clip(0), axis=1)
    scores = largest_scores(np.tile(u, (len(below), 1)), below, n, True, rng)
    return scores.reshape(size, -1).max(axis=1)


def covariances(t: Floats, n: int) -> tuple[Floats, Floats]:
    """Return Cov(Δ(s), Δ(t)) under permutation, for all s and t in `t`, which goes up to n/2.

    The second matrix is the same with y negated in Δ(t).
    """
    low, high = np.minimum.outer(t, t), np.maximum.outer(t, t)
    # Σ over R of (the number of S within s of R) × (the number within t).
    # The rows at either end lose 1, 2, …, t of their 2t + 1 neighbours.
    full, lost = 2 * t + 1, t * (t + 1)
    rows = n * np.outer(full, full) - np.outer(full, lost) - np.outer(lost, full)
    rows += low * (low + 1) * (3 * high - low + 1) / 3
    u = within(t, n)
    rest = n**2 * np.outer(u, u) - 2 * rows / n
    crossing = (np.outer(full, full) + np.outer((-1) ** t, (-1) ** t) * (-1) ** (n + 1)) / 2
    return (n**2 * within(low, n) + rest) / (n - 1), (crossing + rest) / (n - 1)


@lru_cache(maxsize=2)
def _nodes(n: int, two_sided: bool) -> tuple[Floats, Floats, Floats]:
    """Return u at the nodes, the mean counts between them, and the matrix that mixes the counts."""
    steps = int(math.log(n, GROWTH))
    t = np.unique(np.geomspace(1, n // 2 + 1, steps).round()) - 1
    same, across = (np.diff(np.diff(c, 1, 0, 0), 1, 1, 0) for c in covariances(t, n))
    covariance = np.block([[same, across], [across, same]]) if two_sided else same
    means = np.tile(n * np.diff(within(t, n), prepend=0), 2 if two_sided else 1)
    sd = np.sqrt(means)
    # The symmetric root changes the counts least, and so keeps the Poisson tails at small t.
    values, vectors = np.linalg.eigh(covariance / np.outer(sd, sd))
    root = np.einsum("ij,j,kj", vectors, np.sqrt(values), vectors)
    return within(t, n), means, root * sd / sd[:, None]


@kernel
def excess_bound(score: float, n: int) -> float:
    """Bound the null chance that the statistic reaches `score`, which must be positive.

    The bound is a sum over t, in which each term is the lesser of two bounds on Δ(t)'s tail.

    Δ(t)'s factorial moments are at most those of Poisson(n u(t)), by Maclaurin's inequality, so
    Poisson's Chernoff bound holds. And n − Δ(t) counts the points in two equal triangles. Each
    count is a sum of independent Bernoulli variables, as a Ferrers board's hit polynomial has real
    roots (Haglund, Ono and Wagner), so Bernstein's bound holds.
    """
    total = 0.0
    for t in range(n // 2 + 1):
        side = float(n - t - 1)
        triangle = side * (side + 1) / 2
        mean = pairs_within(float(t), n) / n
        count = np.ceil((mean + score * math.sqrt(mean * (1 - mean / n))) * (1 - 1e-12))
        poisson = count * math.log(count / mean) - count + mean
        variance = triangle * (1 - (4 * side + 2) / (3 * n) + triangle / n / n) / (n - 1)
        short = (count - mean) / 2  # what one of the triangles must lack
        bernstein = short**2 / (2 * variance + 2 * short / 3) - math.log(2)
        total += math.exp(-max(poisson, bernstein))
    return total
