"""The warning `linked_rows`: the rows come in groups, so they count for less than their number."""

import math
from typing import NamedTuple

import numpy as np

from sparsedep.api.data_warnings.subsets import centred_ranks, slice_by_x
from sparsedep.api.data_warnings.warning import DataWarning, option
from sparsedep.sample import Floats

# Links matter once they add this share to a test's variance: a 5% test then rejects 6.7%.
ADDED_VARIANCE = 0.2
# Where rows are linked, the other checks suppose that up to this many may be copies of each other.
MOST_COPIES = 30
# If this share of the pairs is listed twice, that adds about `ADDED_VARIANCE`. Rounding alone
# repeats at most 2.5% of the pairs in such a way, and the least number allows for chance.
COPIED_SHARE, LEAST_COPIED = 0.1, 10


class Links(NamedTuple):
    """How neighbouring rows are alike in both columns."""

    inflation: float  # the factor on the variance of a correlation; 1 if no links are seen
    recoded: bool  # whether each row has an arbitrary sign, as that of an effect allele


def links_warning(links: Links, n: int, for_command: bool) -> DataWarning:
    """Word the warning in proportion to the links that were measured."""
    # Rotation would part the signs that the two columns share, so it cannot serve for those.
    cure = "test p-values or absolute values with" if links.recoded else "use"
    harm = "a little too small" if links.inflation < 2 else "much too small"
    message = (
        "Neighbouring rows are alike in both columns, as linked SNPs or a time series are. The "
        f"{n:,} rows then count for about {float(f'{n / links.inflation:.2g}'):,.0f}, and p-values "
        f"can be {harm}. Keep one row of each group, or {cure} "
        f"{option('null', 'shift', for_command)}. If the rows are independent, and the table was "
        "merely sorted by something that goes with x and y, no harm is done."
    )
    return DataWarning("linked_rows", message)


def is_sorted(values: Floats) -> bool:
    """Whether a column is in order of value or of size, in either direction.

    A few rows may fall in order by chance, so it takes nine steps: ten rows do so once in 10⁶.
    """
    steps = ((np.sum(v[1:] > v[:-1]), np.sum(v[1:] < v[:-1])) for v in (values, np.abs(values)))
    return any(min(both) == 0 and max(both) >= 9 for both in steps)


def copies_warnings(x: Floats, y: Floats) -> list[DataWarning]:
    """Warn if many pairs of values are repeated, wherever their rows stand.

    Rounded or discrete columns repeat pairs too, but then the adjacent values also occur together.
    So only those pairs count whose eight neighbours, in the grid of distinct values, are absent.
    """
    x, y = slice_by_x(x, y)
    r, s = (np.unique(column, return_inverse=True)[1] for column in (x, y))
    width = y.size + 1
    pairs, counts = np.unique(r * width + s, return_counts=True)
    steps = np.array([1, width - 1, width, width + 1])
    around = pairs[counts > 1, None] + np.r_[steps, -steps]
    copied = np.count_nonzero(~np.isin(around, pairs).any(axis=1))
    if copied < max(LEAST_COPIED, COPIED_SHARE * pairs.size):
        return []
    message = (
        f"About {np.mean(counts > 1):.0%} of the pairs of values occur in more than one row, as "
        "when a merge has copied rows or SNPs are perfectly linked. Each copy counts as new "
        "evidence, and that alone can make p-values small. Keep one row of each group."
    )
    return [DataWarning("linked_rows", message)]


def rank_series(x: Floats, y: Floats) -> Floats:
    """Return the centred ranks of x and of y, their sizes, and their product, as five rows."""
    r, s = centred_ranks(x), centred_ranks(y)
    return np.array([r, s, abs(r), abs(s), r * s])


def find_links(series: Floats, rest: Floats, signed: bool) -> Links:
    """Measure the links in the `rest` that a fit leaves of the `rank_series`."""
    n = series.shape[1]
    # What a nearly sorted column leaves is smooth, but too small to count. Adding 0.5% of the
    # variance to the denominator mutes it.
    total = np.vecdot(rest, rest) + 0.005 * n * series.var(axis=1) + 1e-9
    lags = range(1, max(5, min(50, n // 10)))
    correlations = [np.vecdot(rest[:, lag:], rest[:, :-lag]) / total for lag in lags]
    a, b, size_a, size_b, product = np.transpose(correlations)

    def alike(*columns: Floats) -> bool:
        # The mean of k lags has the standard error 1/√(kn), and must be 2.5 of those. At 0.06 or
        # less, even 25 such lags would add too little variance.
        least = {k: max(0.06, 2.5 / math.sqrt(k * n)) for k in (1, 4)}
        return all(any(lags[:k].mean() > least[k] for k in least) for lags in columns)

    # Links multiply the variance of a correlation by 1 + 2 Σ a·b (Bartlett).
    added = max(2 * u @ v if alike(u, v) else 0 for u, v in ((a, b), (size_a, size_b)))
    # Plain links give the product an autocorrelation of a·b, and three times that is a safe margin.
    # Shared signs cancel in the product, so its links remain where those of a and b vanish.
    signs_cancel = 2 * (product[0] - 3 * a[0] * b[0]) > ADDED_VARIANCE
    if signed and alike(size_a, size_b) and signs_cancel:
        return Links(1 + max(added, 2 * product[0], 2 * product.sum()), True)
    return Links(1 + added if added > ADDED_VARIANCE else 1, False)
