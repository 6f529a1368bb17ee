"""Chatterjee's ξ (not in the paper): 1 − n Σ|r_(i+1) − r_i| / (2 Σ l_i (n − l_i)).

The rows are listed by increasing x, with ties in a random order. r_i counts the y that are at most
y_i, and l_i those that are at least y_i. ξ is large if y is nearly a function of x, of any shape.
"""

import numpy as np
from scipy.stats import rankdata

from sparsedep.kernels.ranks import has_ties
from sparsedep.sample import Sample
from sparsedep.streams import stream

STYLE = {"label": "Chatterjee", "color": "#666666", "marker": "d"}
MARGINS = "any"


def statistic(sample: Sample) -> float:
    n, x, y = sample.n, sample.x, sample.y
    if has_ties(sample):  # sorted first, so that the order in which the rows came does not matter
        rows = stream(sample.tie_seed, "chatterjee").permutation(np.lexsort((y, x)))
        x, y = x[rows], y[rows]
    y = y[np.argsort(x, kind="stable")]
    at_most, at_least = (rankdata(each, "max").astype(float) for each in (y, -y))
    return 1 - n * np.abs(np.diff(at_most)).sum() / (2 * np.sum(at_least * (n - at_least)))


def notes(sample: Sample) -> list[str]:
    """Keep a small p-value from being read as evidence for the sign that was asked about."""
    return ["chatterjee finds dependence of either sign, whatever the alternative."]
