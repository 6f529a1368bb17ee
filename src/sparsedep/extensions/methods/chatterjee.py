"""Chatterjee's ξ (not in the paper): 1 − n Σ|r_(i+1) − r_i| / (2 Σ l_i (n − l_i)).

The rows are listed by increasing x, with ties in a random order. r_i counts the y that are at most
y_i, and l_i those that are at least y_i. ξ is large if y is nearly a function of x, of any shape.
"""

import numpy as np

from sparsedep.kernels.ranks import has_ties, ranks
from sparsedep.sample import Sample

STYLE = {"label": "Chatterjee", "color": "#666666", "marker": "d"}
MARGINS = "any"


def statistic(sample: Sample) -> float:
    n, y = sample.n, np.sort(sample.y)
    at_most, at_least = np.empty(n), n - np.searchsorted(y, y).astype(float)
    at_most[ranks(sample)] = np.searchsorted(y, y, "right")  # now by increasing x
    return 1 - n * np.abs(np.diff(at_most)).sum() / (2 * np.sum(at_least * (n - at_least)))


def notes(sample: Sample) -> list[str]:
    """Say how ties were treated."""
    return ["chatterjee put rows that are tied in x in a random order."] if has_ties(sample) else []
