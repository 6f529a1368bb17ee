"""Pearson's correlation: the mean product of the standardised columns."""

from sparsedep.kernels.moments import correlation
from sparsedep.kernels.student import correlation_pvalue
from sparsedep.sample import Sample

STYLE = {"label": "Pearson", "color": "#2ca02c", "marker": "D"}
MARGINS = "normal"
SIGNED = True


def statistic(sample: Sample) -> float:
    return min(max(correlation(sample), -1.0), 1.0)


def pvalue(statistic: float, n: int) -> float:
    """Return the p-value from Student's law, which is exact for normal columns."""
    return correlation_pvalue(statistic, n)
