"""The covariance test: T = Σ X_i Y_i."""

import math

import numpy as np
from scipy.special import ndtr

from sparsedep.sample import Sample

STYLE = {"label": "Covariance", "color": "#8c6d31", "marker": "<", "linestyle": "dotted"}
SIGNED = True


def statistic(sample: Sample) -> float:
    total = sample.total(_sum_of_products)
    if not math.isfinite(total):
        raise ValueError("x and y are too large for covariance: Σxy overflows; use pearson")
    return total


def pvalue(statistic: float, n: int) -> float:
    """Return the exact p-value for standard normal columns.

    Given X, T is N(0, Q), where Q = ΣX² is χ² on n degrees of freedom. So p = E Φ(−T/√Q), which is
    integrated over s = log(Q/n).
    """
    s = np.linspace(-40, 40, 801) * math.sqrt(2 / n)
    density = np.exp(n / 2 * (s - np.expm1(s)))
    return float(np.sum(density * ndtr(-statistic / np.sqrt(n * np.exp(s)))) / density.sum())


def _sum_of_products(sample: Sample) -> float:
    # Unlike that of BLAS, einsum's rounding does not depend on the number of threads.
    return float(np.einsum("i,i", sample.x, sample.y))
