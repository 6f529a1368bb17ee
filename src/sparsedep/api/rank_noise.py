"""Whether two columns' ranks show correlated noise, beyond what shared hits would explain.

Both crowd the corners of the table of x's ranks against y's, but in different shapes: noise also
reaches the middling ranks, which hits hardly do. So the table's excess over independence is fitted
as a sum of such shapes, first of hits alone and then of noise too. The shapes are those of normal
scores, which are either signed or *folded*, as absolute values and two-sided p-values are.

The constants were tuned on simulated settings other than those of the workflow's check.
"""

from functools import lru_cache
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from sparsedep.api.rank_rule import Corners
from sparsedep.sample import Floats

TAILS = np.array([0.3, 0.16, 0.08, 0.04, 0.02, 0.008, 0.003, 0.001, 0.0003])  # the table's cuts
LEAST_ROWS = 15  # beyond a cut
# A shape of hits has their share of the rows, and their equally likely sizes in x and in y.
SIZES = [(2.5,), (3,), (4,), (6,), (1.5, 2.5, 3.5, 4.5), (2, 4, 6), (1, 2, 3, 4, 5, 6, 7)]
PAIRS = [*zip(SIZES, SIZES, strict=True), ((5,), (2.5,)), ((2.5,), (5,))]
HITS = [*product((0.002, 0.01, 0.04, 0.1, 0.2), PAIRS), (0.1, ((2,), (2,)))]
# A shape of noise has its correlation, and the share of hits that push it to the middling ranks.
NOISES = list(product((0.15, 0.5), (0, 0.03, 0.15)))
# Noise counts if it lowers the deviance by EVIDENCE. Many hits fit these few shapes less well, and
# come with small effects that look like noise. So each unit of their share raises that bar by
# MISFIT, and accounts for SMALL_EFFECTS of the correlation, or of its square if folded.
EVIDENCE, MISFIT, SMALL_EFFECTS = 3, 50, 0.3


def shared_noise(x: Floats, y: Floats, corners: Corners) -> tuple[float, bool]:
    """Return the correlation that crowds these corners, or 0, and whether its form is folded.

    The form that fits best is taken. A folded correlation has no sign.
    """
    if x.size < 10 * LEAST_ROWS:
        return 0.0, False
    counts, fits = _table(x, y), []
    for a, b in corners:
        turned = counts[::a, ::b]
        fits.append((*_fit(turned, folded=True), True))
        if a > 0 or (-a, -b) not in corners:  # the signed form covers two opposite corners
            deviance, correlation = _fit(turned, folded=False)
            fits.append((deviance, a * b * correlation, False))
    _, correlation, folded = min(fits)
    return correlation, folded


def _table(x: Floats, y: Floats) -> np.ndarray:
    """Count the rows between cuts of each column. Tied values stay together."""
    tails = TAILS[TAILS * x.size >= LEAST_ROWS]
    places = (np.r_[tails[::-1], 0.5, 1 - tails] * x.size).astype(int)
    i, j = (np.searchsorted(np.sort(each)[places], each, side="right") for each in (x, y))
    size = places.size + 1
    counts = np.bincount(i * size + j, minlength=size**2).reshape(size, size)
    return counts[counts.any(axis=1)][:, counts.any(axis=0)]


def _fit(counts: np.ndarray, folded: bool) -> tuple[float, float]:
    """Return the deviance of one form, and its noise's correlation, which is 0 without evidence."""
    margins = tuple(counts.sum(axis=1)), tuple(counts.sum(axis=0))
    hits, noises = _shapes(*margins, folded)
    deviance, amounts = _best_sum(counts, np.r_[noises, hits])
    of_noises, share = amounts[: len(noises)], amounts[len(noises) :].sum()
    if not of_noises.any() or _best_sum(counts, hits)[0] - deviance < EVIDENCE + MISFIT * share:
        return deviance, 0.0
    power = 2 if folded else 1  # the excess grows as this power of the correlation
    strength = of_noises @ [r**power for r, _ in NOISES] - SMALL_EFFECTS * share
    return deviance, float(np.clip(strength, 0, 1) ** (1 / power))


@lru_cache(maxsize=4)
def _shapes(rows: tuple[int, ...], columns: tuple[int, ...], folded: bool) -> tuple[Floats, Floats]:
    """Return the excess chances that hits, and noise, would give to a table with these margins."""
    margins = [np.array(each) / sum(each) for each in (rows, columns)]
    hits, noises = [], []
    for (share, sizes), sign in product(HITS, (1,) if folded else (1, -1)):
        a, b = (
            _chances(margin, share, each, sign * np.array(each), 1, folded) - margin
            for margin, each in zip(margins, sizes, strict=True)
        )
        hits.append(a.T @ b / len(a))
        if len(a) > 1:  # a row's two sizes may also be unrelated
            hits.append(np.outer(a.mean(axis=0), b.mean(axis=0)))
    common, weights = np.polynomial.hermite_e.hermegauss(15)
    weights /= weights.sum()
    for r, share in NOISES:
        a, b = (_chances(m, share, 3.5, r**0.5 * common, (1 - r) ** 0.5, folded) for m in margins)
        noises.append((a.T * weights) @ b - np.outer(weights @ a, weights @ b))
    return np.array(hits), np.array(noises)


def _chances(
    margin: Floats, share: float, sizes: ArrayLike, means: Floats, spread: float, folded: bool
) -> Floats:
    """Return the chances of a column's bins under normal laws, one row for each of the means.

    The bins hold the shares `margin` of a column of scores, in which a `share` are hits of `sizes`.
    """
    from scipy.special import ndtr, ndtri

    z, sizes = np.linspace(-12, 12, 121), np.reshape(sizes, (-1, 1))
    law = (1 - share) * ndtr(z) + share * (ndtr(z - sizes) + ndtr(z + sizes)).mean(axis=0) / 2
    below = np.r_[0, margin.cumsum()[:-1], 1]
    edges = np.interp(
        ndtri((1 + below) / 2 if folded else below), ndtri(law.clip(max=1 - 1e-15)), z
    )
    means = means[:, None]
    return np.diff(ndtr((edges - means) / spread) - folded * ndtr((-edges - means) / spread))


def _best_sum(counts: np.ndarray, shapes: Floats) -> tuple[float, Floats]:
    """Fit the table as chance plus amounts of the shapes. Return the deviance and the amounts."""
    from scipy.optimize import nnls
    from scipy.special import kl_div

    n = counts.sum()
    chance = np.outer(counts.sum(axis=1), counts.sum(axis=0)).ravel() / n
    counts, shapes = counts.ravel(), n * shapes.reshape(len(shapes), -1).T
    expected = (chance + counts) / 2 + 1
    for _ in range(3):  # reweighted least squares approach the Poisson likelihood's maximum
        errors = np.sqrt(expected)
        try:
            amounts = nnls(shapes / errors[:, None], (counts - chance) / errors, maxiter=10**4)[0]
        except (np.linalg.LinAlgError, RuntimeError):
            # SciPy 1.14 gives up on a table that is too coarse to tell the shapes apart.
            return np.inf, np.zeros(shapes.shape[1])
        expected = np.maximum(chance + shapes @ amounts, 0.3 * chance + 0.05)
    return 2 * kl_div(counts, expected).sum(), amounts
