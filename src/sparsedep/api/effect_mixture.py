"""Each row's chance of being falsely named, from a mixture fitted to calibrated scores.

A row's two z-scores are its two effects plus normal noise, and each effect is one of a short list,
in units of the noise's width. Let K hold the chance of each bin of z under each effect, and W the
number of rows that have each pair of effects. The expected counts on the grid of bins are then
K W Kᵀ, or a short sum of such terms if the noise is correlated. So fitting W by EM takes a few
small matrix products at each step, however many rows there are.

The constants were tuned on simulated settings other than those of the workflow's check.
"""

import numpy as np
from numpy.typing import NDArray

from sparsedep.api.score_bins import Bins, cell_counts, kernels
from sparsedep.sample import Floats

# Smaller effects are too like 0 to be told from it, and would let null rows pass for shared ones.
SIZES = np.arange(2, 10, 0.5)
# Correlated noise costs more for each size, so it gets fewer. It also needs one that is far beyond
# the last bin: a row gets there from 9.5 only with high noise, which its other column would share.
CORRELATED_SIZES = np.r_[np.arange(2, 6, 0.5), 6:11, 20]
EM_STEPS = 300
SHARED_PRIOR = 2  # rows spread over all pairs of non-zero effects, so that a lone hit can be named
OWN_PRIOR = 0.1  # rows added to each large effect that one column has alone
MIRROR_PRIOR = 0.25  # rows that draw the weights of (a, b) and (−a, −b) towards each other


def rates(
    x: Bins, y: Bins, correlation: float, corners: list[tuple[int, int]]
) -> tuple[Floats, Floats]:
    """Return each row's q-value and its own chance of being false.

    A row of signed scores is truly shared if the signs of its effects are one of the `corners`.
    """
    sizes = CORRELATED_SIZES if correlation else SIZES
    effects = np.r_[-sizes[::-1], 0, sizes] if x.signed else np.r_[0, sizes]
    signs = np.sign(effects)
    wanted = corners if x.signed else [(1, 1)]
    true = np.any([np.outer(signs == a, signs == b) for a, b in wanted], axis=0)

    # Open ends also cover a limit that only a row or two reach. But correlated noise often puts one
    # row at the end of both columns, and it would then pass for a pair of huge effects.
    if not correlation:
        x, y = x.opened(), y.opened()
    pooled = x.pooled(), y.pooled()
    weights = _fitted_weights(
        cell_counts(*pooled), *kernels(*pooled, effects, correlation), x.signed
    )
    if correlation:  # each cell then costs more
        x, y = x.pooled(2), y.pooled(2)
    counts = cell_counts(x, y)
    chances = _false_chances(
        weights, *kernels(x, y, effects, correlation), effects, true, counts > 0
    )

    # Rows are named in the order of their chances, and the rate is the mean chance so far.
    order = np.argsort(chances, kind="stable")
    rows = counts[counts > 0][order]
    qvalues = np.empty(chances.size)
    qvalues[order] = np.cumsum(rows * chances[order]) / np.cumsum(rows)
    cells = (np.cumsum(counts > 0) - 1)[x.of_rows * len(y) + y.of_rows]
    return qvalues[cells], chances[cells]


def _fitted_weights(counts: np.ndarray, a: Floats, b: Floats, signed: bool) -> Floats:
    """Estimate by EM how many rows have each pair of effects."""
    i, j = counts.any(axis=1), counts.any(axis=0)
    counts, a, b = counts[i][:, j], a.compress(i, axis=1), b.compress(j, axis=1)
    weights = np.ones((a.shape[-1], b.shape[-1]))
    for _ in range(EM_STEPS):
        expected = (a @ weights @ b.mT).sum(axis=0)
        weights *= (a.mT @ (counts / expected) @ b).sum(axis=0)
        weights += 1e-12  # weights that underflow would slow the products down
        if signed:
            both = weights + weights[::-1, ::-1]
            weights = both * (weights + MIRROR_PRIOR) / (both + 2 * MIRROR_PRIOR)
    return weights


def _false_chances(
    weights: Floats,
    a: Floats,
    b: Floats,
    effects: Floats,
    true: NDArray[np.bool_],
    cells: NDArray[np.bool_],
) -> Floats:
    """Return the chance that a row in each marked cell has a pair of effects that is not `true`.

    The kernels of x and y are `a` and `b`. A fit flatters the rows that it was fitted to, so each
    row's own part of the weights is left out when that row is judged.
    """
    kept, added = _cautious(weights, effects)
    kinds = np.array([~true, true])
    sums, squares = _sums(a, b, cells, np.r_[[weights], kept * kinds, added * kinds], kept * kinds)
    fitted, from_kept, from_added = np.split(sums, [1, 3])
    false, shared = (from_kept - squares / fitted).clip(0) + from_added
    return false / (false + shared)


def _sums(
    a: Floats, b: Floats, cells: NDArray[np.bool_], weights: Floats, of_squares: Floats
) -> tuple[Floats, Floats]:
    """Sum each marked cell's chances over the pairs of effects, and also their squares.

    There is one sum for each matrix in `weights`, and one of squares for each in `of_squares`.
    """
    if len(a) == 1:  # independent noise, for which the squares factor too
        return (a @ weights @ b.mT)[:, cells], (a**2 @ of_squares @ b.mT**2)[:, cells]
    sums, squares = [], []
    for i in np.flatnonzero(cells.any(axis=1)):
        chances = (a[:, i].T @ b[:, cells[i]].swapaxes(0, 1)).reshape(-1, weights[0].size)
        sums.append(chances @ weights.reshape(len(weights), -1).T)
        squares.append(chances**2 @ of_squares.reshape(len(of_squares), -1).T)
    return np.concatenate(sums).T, np.concatenate(squares).T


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
