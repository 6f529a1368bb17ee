"""Judge the order of the rows: does it show a trend or links, or was the table merely sorted?"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from sparsedep.api.data_warnings.findings import Evidence
from sparsedep.api.data_warnings.linked_rows import (
    copies_warnings,
    find_links,
    links_warning,
    rank_series,
)
from sparsedep.api.data_warnings.rank_grid import is_strong
from sparsedep.api.data_warnings.subsets import centred_ranks, neighbouring_rows
from sparsedep.api.data_warnings.trend import find_trend, trend_warning
from sparsedep.api.data_warnings.warning import DataWarning
from sparsedep.sample import Floats

# A table that is sorted within groups steps back between them, but in at most this share of rows.
STEPS_BACK = 0.04
MOST_GROUPS = 20  # more groups than this may well be the very blocks of linked rows


class RowOrder(NamedTuple):
    """What a file's other columns show about the order of its rows."""

    natural: bool = False  # the rows go by time or by position
    alphabetical: bool = False  # they go by names, such as those of genes
    keys: Sequence[Floats] = ()  # the measurements and categories that they are sorted by


def order_warnings(
    x: Floats, y: Floats, null: str, order: Callable[[], RowOrder], for_command: bool
) -> tuple[list[DataWarning], float]:
    """Warn of a trend, of links that the null does not allow for, or of copied rows.

    Also return the factor by which links inflate the variance of a correlation. `order` may have
    to read a file, so it is asked only if something was found.
    """
    series = rank_series(neighbouring_rows(x), neighbouring_rows(y))
    n, signed = series.shape[1], bool(x.min() < 0 < x.max() and y.min() < 0 < y.max())
    slow = legvander((np.arange(n) + 0.5) * 2 / n - 1, min(8, 2 + n // 200))
    links, trend = find_links(series, _rest(series, slow), signed), find_trend(x, y)
    if not (trend or links.inflation > 1):
        return copies_warnings(x, y), 1
    known = RowOrder(natural=True) if null == "shift" else order()
    if not known.natural and (
        _sorted_by_values(neighbouring_rows(x), neighbouring_rows(y))
        or _keys_explain(series, known.keys, signed)
        or (known.alphabetical and not trend and _is_harmless(x, y, links.inflation))
    ):
        return copies_warnings(x, y), 1
    if trend:
        return [trend_warning(trend, for_command)], links.inflation
    allowed_for = null == "shift" and not links.recoded
    return [] if allowed_for else [links_warning(links, x.size, for_command)], links.inflation


def steps_one_way(steps: np.ndarray, back: float = STEPS_BACK) -> bool:
    """Whether a column is sorted, perhaps within groups, given the signs of its steps."""
    up, down = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(up + down and min(up, down) <= back * (up + down))


def _sorted_by_values(x: Floats, y: Floats) -> bool:
    """Whether the rows are sorted by x, by y, or by a sum, product or least of them or their sizes.

    In each case there is a pair of directions in which x and y do not step together.
    """
    for columns in ((x, y), (np.abs(x), np.abs(y))):
        a, b = (np.sign(np.diff(centred_ranks(column))) for column in columns)
        together = np.array([np.sum((a == i) & (b == j)) for i in (1, -1) for j in (1, -1)])
        if together.max() > 0.6 * a.size:
            return False  # both keep rising or falling, as running totals do
        lacking = together.sum() >= 20 and together.min() <= STEPS_BACK * together.sum()
        if lacking or steps_one_way(a) or steps_one_way(b):
            return True
    return False


def _keys_explain(series: Floats, keys: Sequence[Floats], signed: bool) -> bool:
    """Whether no links and no trend are left, once the keys have explained what they can."""
    curves = []
    for ranks in (centred_ranks(neighbouring_rows(key)) for key in keys):
        knots = np.unique(ranks)
        if knots.size > MOST_GROUPS:
            knots = np.linspace(-0.5, 0.5, min(MOST_GROUPS, 2 + ranks.size // 30)) * ranks.size
        curves += [np.interp(ranks, knots, peak) for peak in np.eye(knots.size)]
    if not curves:
        return False
    rest = _rest(series, np.transpose(curves))
    return find_links(series, rest, signed).inflation == 1 and not find_trend(rest[0], rest[1])


def _rest(series: Floats, curves: Floats) -> Floats:
    """Subtract from each series its best fit by the columns of `curves`."""
    return series - (curves @ np.linalg.lstsq(curves.T @ curves, curves.T @ series.T)[0]).T


def _is_harmless(x: Floats, y: Floats, inflation: float) -> bool:
    """Whether links are slight, or the evidence is far beyond what they could give.

    Names in alphabetical order bring families of genes together, which is mere sorting. But they
    also bring together the probes of one gene, so strong links must not be passed over.
    """
    evidence = Evidence(x, y)
    return inflation < 2 or any(is_strong(evidence.strongest(s, True).log_p, True) for s in (1, -1))
