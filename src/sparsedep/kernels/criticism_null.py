"""The null laws of higher criticism on normal columns, as they are or standardised.

Negating y turns U into V, so a two-sided score is the larger of a draw for each.
"""

import math

import numpy as np
from numpy.random import Generator

from sparsedep.kernels.bisection import largest_scores
from sparsedep.sample import Floats

EDGES = np.append(np.linspace(0, 6, 61), np.inf)  # of |Z|, for a standard normal Z


def null_criticisms(n: int, size: int, rng: Generator, two_sided: bool) -> Floats:
    """Draw `size` values of `hc` under the null, where the Ψ(|U_i|) are n independent uniforms."""
    ones = np.ones((2 * size if two_sided else size, 1))
    return largest_scores(ones, n * ones, n, False, rng).reshape(-1, size).max(axis=0)


def null_plugin_criticisms(n: int, size: int, rng: Generator, two_sided: bool) -> Floats:
    """Draw `size` values of `hc_plugin` under the null, without drawing any sample.

    Once the columns are standardised, U is a normal sample rescaled to the mean square 1 − r, where
    r is their correlation. That is because the columns are uniform on a sphere, so U's direction is
    independent of r, and (1 − r)/2 is Beta(n/2 − 1, n/2 − 1). V has the mean square 1 + r.

    We draw only a histogram of the normal sample. It nearly fixes the sample's mean square, and
    rescaling the sample only moves the histogram's edges.
    """
    from scipy.special import erf, gammaincc  # slow to import, and the law of `hc` needs neither

    square = 2 * rng.beta(n / 2 - 1, n / 2 - 1, size)
    square = np.append(square, 2 - square) if two_sided else square
    chance, second, fourth = (-np.diff(gammaincc(a, EDGES**2 / 2)) for a in (0.5, 1.5, 2.5))
    mean = second / chance  # of Z² in each bin
    variance = 3 * fourth / chance - mean**2
    counts = rng.multinomial(n, chance, square.size).astype(np.float64)
    total = rng.normal((counts * mean).sum(axis=1), np.sqrt((counts * variance).sum(axis=1)))
    u = erf(np.outer(np.sqrt(n * square / total), EDGES[1:]) / math.sqrt(2))
    return largest_scores(u, counts.cumsum(axis=1), n, False, rng).reshape(-1, size).max(axis=0)
