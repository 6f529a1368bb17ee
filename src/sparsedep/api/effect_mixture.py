"""Each row's chance of being falsely named, from a mixture fitted to calibrated scores."""

import numpy as np

from sparsedep.api.scores import Scores, as_z
from sparsedep.sample import Floats


def rates(
    x: Floats, y: Floats, scores: Scores, corners: list[tuple[int, int]]
) -> tuple[Floats, Floats]:
    """Return each row's q-value and its own chance of being false."""
    from scipy.special import ndtr

    sizes = np.arange(1.5, 10, 0.5)
    effects = np.r_[0, sizes, -sizes] if scores.signed else np.r_[0, sizes]
    edges = (
        np.r_[-np.inf, np.arange(-99, 100) / 10, np.inf]
        if scores.signed
        else np.r_[np.arange(100) / 10, np.inf]
    )
    kernel = np.diff(ndtr(edges[:, None] - effects), axis=0)
    if not scores.signed:
        kernel += np.diff(ndtr(edges[:, None] + effects), axis=0)
    z = as_z(x, scores.kinds[0]), as_z(y, scores.kinds[1])
    a, b = (np.searchsorted(edges[1:-1], each if scores.signed else abs(each)) for each in z)
    cell = a * len(kernel) + b
    counts = np.bincount(cell, minlength=len(kernel) ** 2).reshape(len(kernel), -1)
    signs = np.sign(effects)
    prior = 0.25 * (np.outer(signs, signs) == 0)
    prior[0, 0] = 10
    weights = np.ones_like(prior)
    for _ in range(300):
        weights = (
            weights * (kernel.T @ (counts / (kernel @ weights @ kernel.T + 1e-300)) @ kernel)
            + prior
        )
    true = sum(
        np.outer(signs == a, signs == b) for a, b in (corners if scores.signed else [(1, 1)])
    )
    chance = (
        kernel @ (weights * (true == 0)) @ kernel.T / (kernel @ weights @ kernel.T + 1e-300)
    ).ravel()
    order = np.argsort(chance)
    rows = counts.ravel()[order]
    q = np.empty_like(chance)
    q[order] = np.cumsum(rows * chance[order]) / np.cumsum(rows).clip(1)
    return q[cell], chance[cell]
