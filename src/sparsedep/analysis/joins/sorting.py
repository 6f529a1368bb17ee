"""Tell from a file's other columns what its rows are sorted by."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from sparsedep.analysis.readers.number_forms import is_missing
from sparsedep.api.data_warnings.row_order import MOST_GROUPS, RowOrder, steps_one_way
from sparsedep.sample import Floats

# A series is sorted too, by its time or its position, and that order is no innocent one.
_NATURAL = re.compile(
    r"date|time|(?<![a-z])(t|ts|year|quarter|month|week|day|hour|minute|second|epoch|period|step"
    r"|elapsed|frame|trial|depth|distance|km|chr|chrom|chromosome"
    r"|(gen)?pos|position|bp|cm|start|end|location)s?(?![a-z])",
    re.I,
)
_DATE_OR_PLACE = re.compile(r"\d{4}-\d\d|\d\d?[/.:]\d\d?[/.:]\d\d|(chr)?\w\w?:\d{3}", re.I)
# A key may be sorted within small groups. To be lenient is safe, as it must then explain the links.
_KEY_STEPS_BACK = 0.2
_MOST_KEYS = 4  # bounds the cost on a wide file


def sorted_columns(
    names: Sequence[str], columns: dict[int, list[str]], ids: Sequence[int]
) -> tuple[RowOrder, list[int]]:
    """Judge the order from the top cells of some `columns`, which are given by their positions.

    Also return the positions of those that the rows may be sorted by, other than the `ids`.
    """
    natural, alphabetical, keys = False, False, []
    for i, cells in columns.items():
        if len(cells) < 10:
            continue
        numbers, distinct = _numbers(cells), len(set(cells))
        folded = [cell.casefold() for cell in cells]
        steps = np.diff(np.unique(folded if numbers is None else numbers, return_inverse=True)[1])
        in_order = steps_one_way(steps) and 2 * distinct > len(cells)
        if _NATURAL.search(names[i]) or _DATE_OR_PLACE.match(cells[0]):
            natural |= in_order
        elif numbers is None and in_order:
            stems = {re.split(r"\d", cell)[0] for cell in folded}
            alphabetical |= distinct > 0.9 * len(cells) and len(stems) > 5  # no serial numbers
        elif np.count_nonzero(steps) == distinct - 1 < MOST_GROUPS:
            keys.append(i)  # each value stands in one run, as a sorted category's do
        elif numbers is not None and steps_one_way(steps, _KEY_STEPS_BACK) and i not in ids:
            keys += [] if distinct == len(cells) and _counts(np.unique(numbers)) else [i]
    # Columns that change in the top rows come first, as the others may be constant throughout.
    keys.sort(key=lambda i: len(set(columns[i])) == 1)
    return RowOrder(natural, alphabetical), [] if natural else keys[:_MOST_KEYS]


def as_key(cells: Sequence[str]) -> Floats | None:
    """Rank a whole column. Return None if it names or numbers many groups, which may be blocks."""
    numbers = _numbers(cells)
    values, ranks = np.unique(cells if numbers is None else numbers, return_inverse=True)
    if values.size > MOST_GROUPS and (numbers is None or _counts(values)):
        return None
    return ranks.astype(float)


def _counts(distinct: Floats) -> bool:
    """Whether these sorted values are evenly spaced, as the numbers of rows or of blocks are."""
    return bool(np.isfinite(distinct).all() and np.allclose(np.diff(distinct, 2), 0, atol=1e-9))


def _numbers(cells: Sequence[str]) -> Floats | None:
    """Read cells as numbers, with the missing ones last in order. Return None if they are text."""
    plain = ("inf" if is_missing(cell) else cell.replace(",", ".").lstrip("<> ") for cell in cells)
    with suppress(ValueError):
        return np.fromiter(map(float, plain), float)
    return None
