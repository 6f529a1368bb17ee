"""The likelihood ratio of the ranks when ρ = 1, as a sum over increasing chains of points (R, S).

L = Σ_k ε^k (1 − ε)^(n − k) 4^(n − k) n!²/(2n − k)! A_k. A_k sums, over the chains of k points, the
product of w = C(a + b, a)/2^(a + b) over the gaps, in which a ranks of x and b of y are skipped.
"""

import math
from functools import cache, partial

import numpy as np
from scipy.special import gammaln

from sparsedep.kernels.jit import kernel, summing_kernel
from sparsedep.sample import Floats

Points = tuple[np.ndarray, np.ndarray]  # R and S, from 0

NEAR = 256  # w is exact for gaps up to this long, and a normal density beyond
BAND = 3.8  # standard deviations of R − S in a dependent row: 1 such row in 7,000 lies outside
FORGET = 1e-4  # a point is forgotten once its Z is this share of the mean of those kept


def log_ratio(r: np.ndarray, epsilon: float) -> float:
    """Return log L for the ranks `r` of x, listed by increasing y. It is exact up to NEAR rows."""
    n = r.size
    if not epsilon:
        return 0.0
    if n > NEAR:
        return _from_points(near_diagonal(r), n, epsilon)
    steps = _steps(np.concatenate([[-1], r, [n]]), _gap_weights())
    sums, ending = [], steps[:, 0]  # of the chains that end at each point
    while ending[-1] > 0:
        sums.append(ending[-1])
        ending = steps @ ending
    return float(np.logaddexp.reduce(log_factor(n, epsilon, np.arange(len(sums))) + np.log(sums)))


def null_log_ratios(
    n: int, epsilon: float, size: int, rng: np.random.Generator, two_sided: bool
) -> Floats:
    """Draw log L for `size` random permutations.

    If `two_sided`, each value is the larger for y and for −y. Those two are drawn independently,
    because the two diagonals share few rows.
    """
    if not epsilon:
        return np.zeros(size)
    count = 2 * size if two_sided else size
    drawn = [_from_points(null_points(n, rng), n, epsilon) for _ in range(count)]
    return np.reshape(drawn, (size, -1)).max(axis=1)


def near_diagonal(r: np.ndarray) -> Points:
    """Return the points (R, S) that are close enough to the diagonal to be dependent rows."""
    s = _inside(r, np.arange(r.size, dtype=np.int32), r.size).nonzero()[0]
    return r[s], s


def null_points(n: int, rng: np.random.Generator) -> Points:
    """Draw roughly the `near_diagonal` of a random permutation, in a time of order √n.

    The points fill a strip that wraps around, so that all values of S are alike, and each pair of
    ranks in the strip has chance 1/n.
    """
    half = int(BAND * math.sqrt(n / 2)) + 2
    s = rng.choice(n, rng.binomial(n, (2 * half + 1) / n), replace=False)
    r, clashing = s.copy(), np.arange(s.size)
    while clashing.size:
        r[clashing] = (s[clashing] + rng.integers(-half, half + 1, clashing.size)) % n
        order = np.argsort(r, kind="stable")
        clashing = order[1:][np.diff(r[order]) == 0]
    kept = _inside(r, s, n)
    return r[kept], s[kept]


def log_factor(n: int, epsilon: float, k: np.ndarray | float) -> Floats:
    """Return the logarithm of the factor that multiplies A_k in L."""
    coins = k * math.log(epsilon) + (n - k) * math.log(4 * (1 - epsilon))
    return coins + 2 * gammaln(n + 1) - gammaln(2 * n - k + 1)


def rate(n: int, epsilon: float) -> float:
    """Return the ratio by which A_k's factor grows from one k to the next, at k = nε."""
    return epsilon / (4 * (1 - epsilon)) * (2 * n - n * epsilon + 0.5)


def log_sums(points: Points, n: int, rates: Floats) -> Floats:
    """Return log Σ_k A_k rate^k for each rate, over the chains of these points."""
    order = np.argsort(points[0] + points[1], kind="stable")
    r, s = (np.concatenate([[-1], each[order], [n]], dtype=np.int32) for each in points)
    z, log_scales = np.zeros((rates.size, r.size)), np.zeros(rates.size)
    z[:, 0] = 1
    _recursion(r, s, rates, _gap_weights(), z, log_scales)
    return np.log(z[:, -1] / rates) + log_scales


def _from_points(points: Points, n: int, epsilon: float) -> float:
    """Approximate log L from the chains of these points.

    With rate^k in place of A_k's factor, the sum is a recursion over pairs of points. The true
    factor is then put back at the chains' mean length, which is the derivative of the sum's
    logarithm with respect to that of the rate.
    """
    slope, tilt = math.log(rate(n, epsilon)), 1e-3
    total, tilted = log_sums(points, n, np.exp([slope, slope + tilt]))
    k = (tilted - total) / tilt
    return float(total + log_factor(n, epsilon, k) - slope * k)


@cache
def _gap_weights() -> Floats:
    """Tabulate w at [a + 1, b + 1], with zeros where a chain would not increase."""
    a, b = np.ogrid[: NEAR + 1, : NEAR + 1]
    w = np.exp(gammaln(a + b + 1) - gammaln(a + 1) - gammaln(b + 1) - (a + b) * math.log(2))
    return np.pad(w, (1, 0))


@kernel
def _steps(r: np.ndarray, table: Floats) -> Floats:
    w = np.zeros((r.size, r.size))
    for i in range(r.size):
        for j in range(i):
            w[i, j] = table[max(r[i] - r[j], 0), i - j]
    return w


@kernel
def _inside(r: np.ndarray, s: np.ndarray, n: int) -> np.ndarray:
    """Tell whether |R − S| ≤ 2 + BAND √(2n u(1 − u)), where u = (R + S + 1)/2n."""
    inside = np.empty(r.size, np.bool_)
    for i in range(r.size):
        t, beyond = r[i] + (s[i] + 1.0), max(abs(r[i] - s[i]) - 2.0, 0.0)
        inside[i] = 2 * n * beyond**2 <= BAND**2 * t * (2 * n - t)
    return inside


@kernel
def _recursion(
    r: np.ndarray, s: np.ndarray, rates: Floats, table: Floats, z: Floats, log_scales: Floats
) -> None:
    """Fill `z` by Z_i = rate Σ_j w_ij Z_j, for points in order of R + S from corner to corner."""
    w, totals, first, near = np.empty(r.size, np.float32), np.ones(rates.size), 0, 0
    for i in range(1, r.size):
        while r[i] - r[near] + s[i] - s[near] > NEAR:
            near += 1
        _normal_weights(r[first:near], s[first:near], r[i], s[i], w[first:near])
        for j in range(max(first, near), i):
            a, b = r[i] - r[j], s[i] - s[j]
            w[j] = table[a, b] if a > 0 and b > 0 else 0
        for e in range(rates.size):
            z[e, i] = rates[e] * _dot(w[first:i], z[e, first:i])
            totals[e] += z[e, i]
            if totals[e] > 1e100:
                for j in range(first, i + 1):
                    z[e, j] /= totals[e]
                log_scales[e] += math.log(totals[e])
                totals[e] = 1
        while _negligible(z[:, first], totals, FORGET / (i + 1 - first)):
            first += 1


@kernel
def _negligible(z: Floats, totals: Floats, share: float) -> bool:
    e = 0
    while e < z.size and z[e] <= share * totals[e]:
        e += 1
    return e == z.size


@partial(kernel, fastmath={"contract"})
def _normal_weights(r: np.ndarray, s: np.ndarray, to_r: int, to_s: int, out: np.ndarray) -> None:
    """Approximate w by √(2/πt) exp(−(a − b)²/2t) at t = a + b, in single precision for speed."""
    f = np.float32
    for j in range(r.size):
        a, b = f(np.int32(to_r - r[j])), f(np.int32(to_s - s[j]))
        inverse = f(1) / (a + b - f(2))
        x = min((a - b) * (a - b) * inverse * f(1 / 128), f(1))
        root = f(1) - x * (f(1) - x * (f(1 / 2) - x * (f(1 / 6) - x * f(1 / 24))))
        for _ in range(6):
            root *= root
        out[j] = root * np.sqrt(f(2 / math.pi) * inverse) if x < f(0.75) else f(0)


@summing_kernel
def _dot(w: np.ndarray, z: Floats) -> float:
    total = 0.0
    for j in range(w.size):
        total += w[j] * z[j]
    return total
