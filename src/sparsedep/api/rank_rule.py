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
