"""Chatterjee's ξ: how nearly y is a function of x."""

import numpy as np
from scipy.stats import rankdata

from sparsedep.sample import Sample

STYLE = {"label": "Chatterjee's ξ", "color": "#666666", "marker": "d"}
MARGINS = "any"


def statistic(sample: Sample) -> float:
    y, n = sample.y[np.argsort(sample.x, kind="stable")], sample.n
    at_most, at_least = (rankdata(each, "max").astype(float) for each in (y, -y))
    return 1 - n * np.abs(np.diff(at_most)).sum() / (2 * np.sum(at_least * (n - at_least)))
