"""Kendall's τ (not in the paper): the share of concordant pairs of rows, less the discordant.

With ties it is τ-b, whose divisor is √(pairs not tied in x × pairs not tied in y).
"""

import math

from scipy.stats import kendalltau

from sparsedep.kernels.ranks import has_ties
from sparsedep.sample import Sample

STYLE = {"label": "Kendall", "color": "#8a8a00", "marker": "<"}
MARGINS = "any"
SIGNED = True
RESAMPLES = 9999  # used only where `law_holds` fails
NORMAL_FROM = 20


def statistic(sample: Sample) -> float:
    return float(kendalltau(sample.x, sample.y, method="asymptotic").statistic)


def pvalue(statistic: float, n: int) -> float:
    """Use the normal limit of the count, corrected for its moving in steps of 2."""
    count, variance = statistic * n * (n - 1) / 2, n * (n - 1) * (2 * n + 5) / 18
    return math.erfc((count - 1) / math.sqrt(2 * variance)) / 2


def law_holds(sample: Sample) -> bool:
    """With ties, or with few rows, the test permutes instead."""
    return sample.n >= NORMAL_FROM and not has_ties(sample)


def notes(sample: Sample) -> list[str]:
    """Say how ties were treated."""
    return ["kendall is τ-b on tied values, and permuted the rows."] if has_ties(sample) else []
