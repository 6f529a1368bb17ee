"""Upper bounds on the mean of Π A[i, π(i)] over the permutations π of n rows.

That mean is per(A)/n!, where per is the permanent, which cannot be computed beyond about 40 rows.
A is symmetric and positive, and each function returns the logarithm of a bound.

For the statistic T of `adaptive_rank`, exp(T) is a weighted average of such products, with one A
for each mixture. The lesser bound of each thus gives a constant C(n) with p ≤ C(n) exp(−T), by
Markov's inequality. The test computes it for its own n, in floating point, and rounds it up. It is
1.93 at n = 20, where the exact mean is 1.05, and 1.37 at n = 10⁶. The largest seen is 2.1, at 506.
"""

import math

import numpy as np

from sparsedep.sample import Floats


def from_least_entry(n: int, least: float, mean: float) -> float:
    """Give a bound from the least entry a and the mean entry a + m. It suits rare, high peaks.

    Write A = a + B and expand the product. The terms with k factors from B have the mean
    a^(n−k) M (n − k)!/n!, where M sums the products of k entries of B in distinct rows and columns.
    Letting columns repeat raises M to the k-th symmetric polynomial of B's row sums, which is at
    most C(n, k) (nm)^k by Maclaurin's inequality. So the bound is Σ a^(n−k) (nm)^k / k! over k ≤ n,
    and that is at most a^n exp(nm/a).
    """
    return n * (math.log(least) + mean / least - 1)


def from_singular_values(matrix: Floats) -> float:
    """Give the bound σ₁^n / Π (1 − σ_i/σ₁) over i ≥ 2, for the singular values σ of A/n.

    By Marcus and Newman's inequality, per(A) is at most the permanent of |A| = PP*, which has the
    same singular values. For a standard complex normal vector g, that is the mean of Π |(Pg)_i|².
    As a geometric mean is at most the arithmetic one, per(A)/n! ≤ E (Σ σ_i |g_i|²)^n / n!, which is
    the sum of all monomials of degree n in the σ_i. The geometric series hold them all.
    """
    n = len(matrix)
    values = np.sort(np.abs(np.linalg.eigvalsh(matrix))) / n
    return float(n * np.log(values[-1]) - np.log1p(-values[:-1] / values[-1]).sum())


def from_moments(n: int, mean: float, variance: float, coefficients: Floats) -> float:
    """Bound `from_singular_values` without the matrix. This suits a smooth, nearly flat one.

    `mean` and `variance` are those of the entries. The `coefficients` are h'Ah/n for some unit
    vectors h, orthogonal to each other and to the constant. Taking these parts and the mean out of
    A/n leaves a remainder R, whose sum of squares r is the variance less the squared coefficients.

    - A/n less its mean part has norm at most s = √variance, so σ_i ≤ s for i ≥ 2.
    - The rows' means have a variance of at most r/2, since their deviations fill a row and a column
      of R in that basis. So the Schur complement gives mean ≤ σ₁ ≤ mean + r/(2(mean − s)).
    - The σ_i for i ≥ 2 sum to at most the singular values of A/n less its mean part, which has rank
      one. By the triangle and Cauchy–Schwarz inequalities, that is at most Σ|coefficient| + √(nr).
    - By convexity, −log(1 − σ/mean) ≤ −(σ/s) log(1 − s/mean) for σ up to s.
    """
    spread = math.sqrt(variance)
    if spread >= mean:
        return math.inf
    remainder = max(variance - float(coefficients @ coefficients), 0.0)
    largest = mean + remainder / (2 * (mean - spread))
    others = float(np.abs(coefficients).sum()) + math.sqrt(n * remainder)
    slope = -math.log1p(-spread / mean) / spread if spread else 0.0
    return n * math.log(largest) + slope * others
