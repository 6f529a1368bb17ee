"""The covariance rank test, as Spearman's correlation: 1 − 6 Σ(R_i − S_i)²/(n³ − n).

With ties it is Pearson's correlation of the mid-ranks.
"""

import math

import numpy as np

from sparsedep.kernels.moments import dot, standardised
from sparsedep.kernels.ranks import has_ties, mid_ranks, ranks, sum_of_squared_differences
from sparsedep.kernels.student import correlation_pvalue
from sparsedep.sample import Floats, Sample

STYLE = {"label": "Spearman", "color": "#2ca02c", "marker": "D"}
MARGINS = "any"
SIGNED = True
RESAMPLES = 9999  # used only where `law_holds` fails


def statistic(sample: Sample) -> float:
    n = sample.n
    if has_ties(sample):
        r = dot(*sample.once(_standardised_mid_ranks)) / n
    else:
        r = 1 - 6 * sum_of_squared_differences(ranks(sample)) / (n**3 - n)
    return min(max(r, -1.0), 1.0)


def pvalue(statistic: float, n: int) -> float:
    """The limiting law, but no less than the chance 1/n! of one ordering."""
    return max(correlation_pvalue(statistic, n), math.exp(-math.lgamma(n + 1)))


def law_holds(sample: Sample) -> bool:
    """False if ties put the null law far from normal, as when both columns are nearly all zeros."""
    if not has_ties(sample):
        return True
    x, y = sample.once(_standardised_mid_ranks)
    skewness = np.mean(x * x * x) * np.mean(y * y * y) / np.sqrt(sample.n)
    excess_kurtosis = (np.mean((x * x) ** 2) - 3) * (np.mean((y * y) ** 2) - 3) / sample.n
    # At 0.1, either moves the size of a 5% test by at most about 0.003.
    return max(abs(skewness), abs(excess_kurtosis)) < 0.1


def notes(sample: Sample) -> list[str]:
    if not has_ties(sample):
        return []
    if sample.once(law_holds):
        return ["spearman gave tied values their mid-rank."]
    return ["spearman gave tied values their mid-rank; they are so many that it permuted the rows."]


def _standardised_mid_ranks(sample: Sample) -> tuple[Floats, Floats]:
    return standardised(mid_ranks(sample.x)), standardised(mid_ranks(sample.y))
