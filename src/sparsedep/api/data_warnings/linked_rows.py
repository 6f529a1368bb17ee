"""The warning `linked_rows`: the rows come in groups, so they count for less than their number."""

import math

import numpy as np
from numpy.polynomial.legendre import legvander

from sparsedep.api.data_warnings.subsets import mid_ranks, neighbouring_rows, slice_by_x
from sparsedep.api.data_warnings.warning import DataWarning, option
from sparsedep.sample import Floats

# Links matter once they add this share to a test's variance: a 5% test then rejects 6.7%.
ADDED_VARIANCE = 0.2
# Where rows are linked, the other checks suppose that up to this many may be copies of each other.
MOST_COPIES = 30
# If this share of the pairs is listed twice, that adds about `ADDED_VARIANCE`. Rounding alone
# repeats at most 2.5% of the pairs in such a way, and the least number allows for chance.
COPIED_SHARE, LEAST_COPIED = 0.1, 10


def linked_rows_warnings(x: Floats, y: Floats, null: str, for_command: bool) -> list[DataWarning]:
    """Warn of copied rows, and of neighbours that are alike unless the shift null allows for it."""
    linked, recoded = _links(neighbouring_rows(x), neighbouring_rows(y))
    if not (linked or recoded):
        return _copies_warnings(*slice_by_x(x, y))
    if null == "shift" and not recoded:
        return []
    # Rotation would part the signs that the two columns share, so it cannot serve for those.
    cure = "test p-values or absolute values with" if recoded else "use"
    message = (
        "Neighbouring rows are alike in both columns, as linked SNPs or a time series are. "
        "That alone can make p-values small. Keep one row of each group, or "
        f"{cure} {option('null', 'shift', for_command)}."
    )
    return [DataWarning("linked_rows", message)]


def is_sorted(values: Floats) -> bool:
    """Whether a column is in order of value or of size, in either direction.

    A few rows may fall in order by chance, so it takes nine steps: ten rows do so once in 10⁶.
    """
    steps = ((np.sum(v[1:] > v[:-1]), np.sum(v[1:] < v[:-1])) for v in (values, np.abs(values)))
    return any(min(both) == 0 and max(both) >= 9 for both in steps)


def _copies_warnings(x: Floats, y: Floats) -> list[DataWarning]:
    """Warn if many pairs of values are repeated, wherever their rows stand.

    Rounded or discrete columns repeat pairs too, but then the adjacent values also occur together.
    So only those pairs count whose eight neighbours, in the grid of distinct values, are absent.
    """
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


def _links(x: Floats, y: Floats) -> tuple[bool, bool]:
    """Return whether neighbours are linked in both columns, and whether they are so but for a
    sign that is arbitrary in each row, as an effect allele is.
    """
    n = x.size
    if is_sorted(x) or is_sorted(y):
        return False, False
    r, s = mid_ranks(x) - n / 2, mid_ranks(y) - n / 2
    a, b, size_a, size_b, product = _autocorrelations(np.array([r, s, abs(r), abs(s), r * s]))

    def alike(lags: Floats) -> bool:
        # The mean of k lags has the standard error 1/√(kn), and must be 2.5 of those. At 0.06 or
        # less, even 25 such lags would add too little variance.
        return any(lags[:k].mean() > max(0.06, 2.5 / math.sqrt(k * n)) for k in (1, 4))

    # Links multiply the variance of a correlation by 1 + 2 Σ a·b (Bartlett).
    linked = any(
        alike(u) and alike(v) and 2 * u @ v > ADDED_VARIANCE for u, v in ((a, b), (size_a, size_b))
    )
    signed = x.min() < 0 < x.max() and y.min() < 0 < y.max()
    # Plain links give the product an autocorrelation of a·b, and three times that is a safe margin.
    # Shared signs cancel in the product, so its links remain where those of a and b vanish.
    signs_cancel = 2 * (product[0] - 3 * a[0] * b[0]) > ADDED_VARIANCE
    return linked, bool(signed and alike(size_a) and alike(size_b) and signs_cancel)


def _autocorrelations(series: Floats) -> Floats:
    """Return each series' autocorrelations from lag 1.

    The slow trend that sorting by some other column leaves is first removed, as a polynomial.
    """
    n = series.shape[1]
    trends = legvander((np.arange(n) + 0.5) * 2 / n - 1, min(8, 2 + n // 200))
    rest = series - np.linalg.solve(trends.T @ trends, trends.T @ series.T).T @ trends.T
    # What a nearly sorted column leaves is smooth, but too small to count. Adding 0.5% of the
    # variance to the denominator mutes it.
    total = np.vecdot(rest, rest) + 0.005 * n * series.var(axis=1) + 1e-9
    lags = range(1, max(5, min(50, n // 10)))
    return np.array([np.vecdot(rest[:, lag:], rest[:, :-lag]) / total for lag in lags]).T
