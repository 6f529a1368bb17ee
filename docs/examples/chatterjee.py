"""Chatterjee's ξ: how nearly y is a function of x."""

from scipy.stats import chatterjeexi

from sparsedep.sample import Sample

STYLE = {"label": "Chatterjee's ξ", "color": "#666666", "marker": "d"}
MARGINS = "any"


def statistic(sample: Sample) -> float:
    return chatterjeexi(sample.x, sample.y).statistic
