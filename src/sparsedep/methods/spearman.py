"""The covariance rank test, as Spearman's correlation: 1 − 6 Σ(R_i − S_i)²/(n³ − n).

With ties it is Pearson's correlation of the mid-ranks. Its null law is exact for a few untied rows
and for two binary columns. Elsewhere it is Student's approximation, as in SciPy, or permutations
if ties make that approximation poor.
"""

import math

import numpy as np

from sparsedep.kernels.moments import dot, standardised
from sparsedep.kernels.ranks import has_ties, mid_ranks, ranks, sum_of_squared_differences
from sparsedep.kernels.spearman_null import binary_pvalue, untied_pvalue
from sparsedep.kernels.student import correlation_pvalue
from sparsedep.sample import Floats, Sample

STYLE = {"label": "Spearman", "color": "#2ca02c", "marker": "D"}
MARGINS = "any"
SIGNED = True
RESAMPLES = 9999  # used only where `law_holds` fails
EXACT_TO = 15  # counting the orders takes half a second here, and doubles with each row


def statistic(sample: Sample) -> float:
    """Give the correlation of the ranks, or of the mid-ranks if there are ties."""
    n = sample.n
    if has_ties(sample):
        r = dot(*sample.once(_standardised_mid_ranks)) / n
    else:
        r = 1 - 6 * sum_of_squared_differences(ranks(sample)) / (n**3 - n)
    return min(max(r, -1.0), 1.0)


def pvalue(statistic: float, n: int, sample: Sample | None = None) -> float:
    """Use an exact law if there is one, or else Student's, but no less than the chance 1/n!."""
    if sample is not None and _is_binary(sample):
        return binary_pvalue(sample.x, sample.y)
    if n <= EXACT_TO:
        return untied_pvalue(statistic, n)
    return max(correlation_pvalue(statistic, n), math.exp(-math.lgamma(n + 1)))


def law_is_exact(sample: Sample) -> bool:
    """Say whether `pvalue` is exact for this sample."""
    return _is_binary(sample) if has_ties(sample) else sample.n <= EXACT_TO


def law_holds(sample: Sample) -> bool:
    """Refuse `pvalue` if ties make the null law skewed, heavy-tailed or coarse."""
    if not has_ties(sample) or _is_binary(sample):
        return True
    if sample.n <= EXACT_TO:
        return False
    x, y = sample.once(_standardised_mid_ranks)
    skewness = np.mean(x * x * x) * np.mean(y * y * y) / np.sqrt(sample.n)
    excess_kurtosis = (np.mean((x * x) ** 2) - 3) * (np.mean((y * y) ** 2) - 3) / sample.n
    step = _step(x) * _step(y) / np.sqrt(sample.n)  # between values of r, in standard deviations
    # At these limits, each moves the size of a 5% test by at most about 0.003.
    return max(abs(skewness), abs(excess_kurtosis)) < 0.1 and step < 0.06


def notes(sample: Sample) -> list[str]:
    """Say how ties were treated, and where Student's approximation is known to be poor."""
    found, holds = [], sample.once(law_holds)
    if has_ties(sample):
        ending = "" if holds else "; its formula does not fit such ties, so it permuted the rows"
        found.append(f"spearman gave tied values their mid-rank{ending}.")
    if holds and not law_is_exact(sample) and _is_far_out(sample):
        found.append(
            "spearman's p-value is Student's approximation. For a strong correlation in so few "
            "rows, it can be several times too small."
        )
    return found


def _is_far_out(sample: Sample) -> bool:
    # Where Student gives 0.001, the true p-value is 28% larger at n = 20, and 3% at n = 100.
    return sample.n < 100 and correlation_pvalue(abs(statistic(sample)), sample.n) < 0.001


def _is_binary(sample: Sample) -> bool:
    return has_ties(sample) and all(
        np.all((column == column.min()) | (column == column.max()))
        for column in (sample.x, sample.y)
    )


def _step(column: Floats) -> float:
    """The gap from the second commonest value to its nearest neighbour.

    The commonest would mislead: a block of zeros beside distinct values makes no lattice.
    """
    values, counts = np.unique(column, return_counts=True)
    if values.size == 1:
        return 0.0
    second = np.argsort(counts, kind="stable")[-2]
    return float(np.abs(np.delete(values, second) - values[second]).min())


def _standardised_mid_ranks(sample: Sample) -> tuple[Floats, Floats]:
    return standardised(mid_ranks(sample.x)), standardised(mid_ranks(sample.y))
