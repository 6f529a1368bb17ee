"""The rule that names shared rows from ranks alone.

A row is falsely named if it is no hit in at least one column. Call the middle half of a column its
band. Let u be the share of larger x among the rows whose y is in its band, and v the same for y.
Those rows hold x's noise and x's own hits but few shared ones, so about n t² false rows have
max(u, v) ≤ t. Benjamini and Hochberg's rule is applied to max(u, v)².
"""

import numpy as np

from sparsedep.sample import Floats

Corners = list[tuple[int, int]]  # the ends of x and y where hits are sought: 1 high, −1 low


def qvalues(x: Floats, y: Floats, corners: Corners) -> Floats:
    """For each row, the least false discovery rate at which it is named. Tied rows get the same."""
    p = np.min([_pvalues(a * x, b * y, _skipped(corners)) for a, b in corners], axis=0)
    rows = np.flatnonzero(p < 1)
    rows = rows[np.argsort(p[rows])]
    rates = len(corners) * x.size * p[rows] / np.arange(1, rows.size + 1)
    q = np.ones(x.size)
    q[rows] = np.minimum(1, np.minimum.accumulate(rates[::-1])[::-1])
    return q


def bands_hold_shared_rows(x: Floats, y: Floats, corners: Corners) -> bool:
    """Whether x and y are plainly dependent within a band, where the rule takes them not to be."""
    step = 1 + x.size // 20_000  # more rows would add time, and no precision that matters
    x, y = corners[0][0] * x[::step], corners[0][1] * y[::step]
    for banded, other in ((x, y), (y, x)):
        low, high = _band(banded, _skipped(corners))
        inside = (low <= banded) & (banded <= high)
        if _plainly_dependent(banded[inside], other[inside]):
            return True
    return False


def _skipped(corners: Corners) -> float:
    """The share of rows below the band. It is larger where hits are sought at both ends."""
    return 0.25 if len(corners) > 1 else 0.15


def _band(column: Floats, skipped: float) -> Floats:
    ends = [int(share * column.size) for share in (skipped, skipped + 0.5)]
    return np.partition(column, ends)[ends]


def _pvalues(x: Floats, y: Floats, skipped: float) -> Floats:
    """Return max(u, v)² for the rows above both columns' bands, and 1 for the rest."""
    (x_low, x_high), (y_low, y_high) = _band(x, skipped), _band(y, skipped)
    above = (x > x_high) & (y > y_high)
    u = _share_above(x[above], x[(y_low <= y) & (y <= y_high)])
    v = _share_above(y[above], y[(x_low <= x) & (x <= x_high)])
    p = np.ones(x.size)
    p[above] = np.maximum(u, v) ** 2
    return p


def _share_above(values: Floats, reference: Floats) -> Floats:
    return (1 + reference.size - np.searchsorted(np.sort(reference), values)) / (1 + reference.size)


def _plainly_dependent(a: Floats, b: Floats) -> bool:
    """Whether the table of the columns' fifths has a χ² that is large, and not just significant."""
    shares = [0.2, 0.4, 0.6, 0.8]
    fifths = [np.searchsorted(np.quantile(v, shares, method="lower"), v) for v in (a, b)]
    table = np.bincount(5 * fifths[0] + fifths[1], minlength=25).reshape(5, 5)
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / a.size
    filled = expected > 0
    chi_square = np.sum((table - expected)[filled] ** 2 / expected[filled])
    # Independent columns pass 46 once in 10⁴. The rest is what shared rows add when they fill a
    # tenth of the band, which is about where the rule starts to fail.
    return bool(chi_square > 46 + 0.1 * a.size)
