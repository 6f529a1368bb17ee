"""Each row's chance of being falsely named, from a mixture fitted to calibrated scores.

A row's two z-scores are its two effects plus independent standard normal noise, and each effect is
one of a short list. Let K hold the chance of each bin of z under each effect, and W the number of
rows that have each pair of effects. The expected counts on the grid of bins are then K W Kᵀ, so
fitting W by EM takes a few small matrix products at each step, however many rows there are.

The constants were tuned on simulated settings other than those of the workflow's check.
"""

import numpy as np
from numpy.typing import NDArray

from sparsedep.api.scores import Scores, as_z, from_z
from sparsedep.sample import Floats

# Smaller effects are too like 0 to be told from it, and would let null rows pass for shared ones.
SIZES = np.arange(2, 10, 0.5)
LARGEST_Z, BINS_PER_UNIT = 10, 16
POOLED_BINS = 8  # the fit pools this many neighbouring bins, which costs it little precision
EM_STEPS = 300
SHARED_PRIOR = 2  # rows spread over all pairs of non-zero effects, so that a lone hit can be named
OWN_PRIOR = 0.1  # rows added to each large effect that one column has alone
MIRROR_PRIOR = 0.25  # rows that draw the weights of (a, b) and (−a, −b) towards each other


def rates(
    x: Floats, y: Floats, scores: Scores, corners: list[tuple[int, int]]
) -> tuple[Floats, Floats]:
    """Return each row's q-value and its own chance of being false.

    A row of signed scores is truly shared if the signs of its effects are one of the `corners`.
    """
    effects = np.r_[-SIZES[::-1], 0, SIZES] if scores.signed else np.r_[0, SIZES]
    signs = np.sign(effects)
    wanted = corners if scores.signed else [(1, 1)]
    true = np.any([np.outer(signs == a, signs == b) for a, b in wanted], axis=0)

    x_bins, x_kernel = _binned(x, scores.kinds[0], effects)
    y_bins, y_kernel = _binned(y, scores.kinds[1], effects)
    size = len(x_kernel)
    cells = x_bins * size + y_bins
    counts = np.bincount(cells, minlength=size**2)
    weights = _fitted_weights(counts.reshape(size, size), x_kernel, y_kernel, scores.signed)
    chances = _false_chances(weights, x_kernel, y_kernel, effects, true).ravel()

    # Rows are named in the order of their chances, and the rate is the mean chance so far.
    order = np.flatnonzero(counts)
    order = order[np.argsort(chances[order], kind="stable")]
    qvalues = np.ones(counts.size)
    qvalues[order] = np.cumsum(counts[order] * chances[order]) / np.cumsum(counts[order])
    return qvalues[cells], chances[cells]


def _binned(column: Floats, kind: str, effects: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Return each row's bin of z, and the chance of each bin under each effect."""
    signed = effects[0] < 0
    z = as_z(column, kind)
    z = _finite(z if signed else np.abs(z))
    first, last = -LARGEST_Z * BINS_PER_UNIT if signed else 0, LARGEST_Z * BINS_PER_UNIT
    bins = np.floor(z.clip(-LARGEST_Z, LARGEST_Z) * BINS_PER_UNIT).astype(np.intp)
    bins = bins.clip(max=last - 1) - first

    edges = np.arange(first, last + 1) / BINS_PER_UNIT
    if steps := _rounding_steps(column):
        # A rounded value falls in a bin when the exact one lies between the nearest half steps.
        halves = (np.ceil(from_z(edges, kind) * steps) - 0.5) / steps
        edges = as_z(halves if signed else halves.clip(0), kind)
    # The outermost bins are open, as a column may be cut off at a limit such as p = 0.0001.
    edges[: bins.min() + 1] = -np.inf if signed else 0
    edges[bins.max() + 1 :] = np.inf

    kernel = _normal_chances(edges[:, None] - effects)
    if not signed:
        kernel += _normal_chances(edges[:, None] + effects)
    return bins, kernel.clip(1e-30)  # so that no product of four of them underflows


def _normal_chances(edges: Floats) -> Floats:
    """Return the standard normal's chances between successive rows, accurate in both tails."""
    from scipy.special import ndtr

    return np.where(edges[:-1] > 0, -np.diff(ndtr(-edges), axis=0), np.diff(ndtr(edges), axis=0))


def _finite(z: Floats) -> Floats:
    """Put infinite scores in the bin beyond the finite ones, which is all that p = 0 tells."""
    finite = np.isfinite(z)
    if finite.all():
        return z
    low, high = z.min(where=finite, initial=0), z.max(where=finite, initial=0)
    return z.clip(low - 1 / BINS_PER_UNIT, high + 1 / BINS_PER_UNIT)


def _rounding_steps(column: Floats) -> int | None:
    """Return 10ᵈ if the column is rounded to d decimals, for a d of at most 8."""
    for decimals in range(9):
        # The first rows settle most cases. The tolerance lets single precision pass.
        parts = (part.clip(-1e9, 1e9) for part in (column[:100], column))
        if all(np.all(abs(part.round(decimals) - part) <= 2e-7 * abs(part)) for part in parts):
            return 10**decimals
    return None


def _fitted_weights(counts: np.ndarray, x_kernel: Floats, y_kernel: Floats, signed: bool) -> Floats:
    """Estimate by EM how many rows have each pair of effects."""
    size = len(counts) // POOLED_BINS
    counts = counts.reshape(size, POOLED_BINS, size, POOLED_BINS).sum(axis=(1, 3), dtype=float)
    a, b = (kernel.reshape(size, POOLED_BINS, -1).sum(axis=1) for kernel in (x_kernel, y_kernel))
    weights = np.ones((a.shape[1], b.shape[1]))
    for _ in range(EM_STEPS):
        weights *= a.T @ (counts / (a @ weights @ b.T)) @ b
        weights += 1e-12  # weights that underflow would slow the products down
        if signed:
            both = weights + weights[::-1, ::-1]
            weights = both * (weights + MIRROR_PRIOR) / (both + 2 * MIRROR_PRIOR)
    return weights


def _false_chances(
    weights: Floats, a: Floats, b: Floats, effects: Floats, true: NDArray[np.bool_]
) -> Floats:
    """Return the chance that a row in each cell has a pair of effects that is not `true`.

    The kernels of x and y are `a` and `b`. A fit flatters the rows that it was fitted to, so each
    row's own part of the weights is left out when that row is judged.
    """
    kept, added = _cautious(weights, effects)
    fitted = a @ weights @ b.T

    def expected_rows(pairs: NDArray[np.bool_]) -> Floats:
        own_part = a**2 @ (kept * pairs) @ b.T**2 / fitted
        return (a @ (kept * pairs) @ b.T - own_part).clip(0) + a @ (added * pairs) @ b.T

    false = expected_rows(~true)
    return false / (false + expected_rows(true))


def _cautious(weights: Floats, effects: Floats) -> tuple[Floats, Floats]:
    """Return the part of the fitted weights that is kept, and the weights that are added to it.

    No weight can be negative, so noise only ever moves rows from a pair (large, 0) to the pair
    (large, smallest), which makes own hits look shared. About one standard error is moved back.
    """
    null, smallest = effects == 0, np.abs(effects) == SIZES[0]
    # Small own effects are confused with (0, 0) instead, which already errs on the safe side.
    largeness = np.interp(np.abs(effects), [SIZES[0], 4], [0, 1])
    prior = OWN_PRIOR / smallest.sum()
    x_margin = largeness[:, None] * (np.sqrt(weights[:, null]) + prior)
    y_margin = largeness * (np.sqrt(weights[null]) + prior)

    kept = weights.copy()
    kept[:, smallest] *= kept[:, smallest] / (kept[:, smallest] + x_margin)
    kept[smallest] *= kept[smallest] / (kept[smallest] + y_margin)
    neither_null = np.outer(~null, ~null)
    added = np.where(neither_null, SHARED_PRIOR / neither_null.sum(), 0)
    added[:, null] += x_margin
    added[null] += y_margin
    return kept, added
