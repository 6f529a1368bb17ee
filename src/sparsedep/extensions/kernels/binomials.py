"""Logarithms of binomial coefficients."""

import numpy as np
from scipy.special import gammaln

from sparsedep.sample import Floats


def log_choose(n: np.ndarray | int, k: np.ndarray | int) -> Floats:
    """Return the logarithm of n!/(k! (n − k)!), element by element."""
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
