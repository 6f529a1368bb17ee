"""Complete two lists of hits to all the rows that were tested, for --universe.

A row that a file lacks gets that column's neutral value, so all such rows are tied. If the lists
are independent, so are the completed columns, and a rank test keeps its level.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.readers.join import Match, Rows
from sparsedep.analysis.readers.numbers import Column
from sparsedep.analysis.readers.scales import Meaning, neutral_value

ABSENT = -1  # stands for the row's number in a file that lacks the row


class Lists(NamedTuple):
    """For each row of the universe, whether the first file lists it and whether the second does."""

    in_first: NDArray[np.bool_]
    in_second: NDArray[np.bool_]

    @property
    def in_both(self) -> NDArray[np.bool_]:
        return self.in_first & self.in_second

    @property
    def universe(self) -> int:
        return len(self.in_first)

    @property
    def first(self) -> int:
        return int(self.in_first.sum())

    @property
    def second(self) -> int:
        return int(self.in_second.sum())

    @property
    def overlap(self) -> int:
        return int(self.in_both.sum())


def universe_rows(size: int, match: Match, columns: Sequence[Column]) -> tuple[list[Rows], int]:
    """Return each file's row for every row of the universe, and the number with a missing value.

    An id that is repeated or has no value, in either file, leaves the universe. The same ids tend
    to be so in both files. To count them as listed would add to the overlap, and to count them as
    absent would lower the overlap that chance gives.
    """
    (left, right), (only_left, only_right) = match.rows, match.strays
    named = len(left) + len(only_left) + len(only_right) + match.repeated_ids
    if size < named:
        raise ValueError(
            f"--universe {size} is too small: the two files hold {named:,} different ids. "
            "Give the number of rows that both studies tested, whether listed or not"
        )
    rows = [
        np.concatenate([left, only_left, np.full(len(only_right), ABSENT)]),
        np.concatenate([right, np.full(len(only_left), ABSENT), only_right]),
    ]
    missing = np.zeros(len(rows[0]), bool)
    for column, at in zip(columns, rows, strict=True):
        missing |= (at != ABSENT) & np.isnan(column.values[at])
    unlisted = np.full(size - named, ABSENT)
    return [np.concatenate([at[~missing], unlisted]) for at in rows], int(missing.sum())


def completed(column: Column, rows: Rows, meaning: Meaning) -> tuple[Column, float]:
    """Take the column's `rows`, with a neutral value for the absent ones. Return that value too."""
    listed = rows != ABSENT
    if not listed.any():
        raise ValueError(
            f"no row of the list of {meaning.name!r} is left for --universe: each has a missing "
            "value, no id or a repeated id"
        )
    if meaning.natural_tail and meaning.tail not in (meaning.natural_tail, "both"):
        raise ValueError(
            f"{meaning.name!r} looks like a {meaning.scale}, whose hits are "
            f"{meaning.natural_tail}, but --tail and --alternative look for them at the "
            f"{meaning.tail} end, where --universe would put the unlisted rows"
        )
    taken = column.take(np.where(listed, rows, rows[listed][0]))
    neutral = neutral_value(meaning, taken.values)
    # Significant p-values are below 0.1. Larger fractions may as well be effects or shares.
    if (
        neutral == 1
        and meaning.scale is None
        and meaning.tail == "both"
        and np.median(column.values[rows[listed]]) > 0.1
    ):
        raise ValueError(
            f"--universe must know which end of {meaning.name!r} holds the hits; "
            "give --tail high or --tail low"
        )
    values = np.where(listed, taken.values, neutral)
    ordinal = np.where(listed, taken.ordinal, _ordinal_of(neutral, taken))
    return replace(taken, values=values, ordinal=ordinal), neutral


def _ordinal_of(value: float, column: Column) -> float:
    """Where `value` falls in the column's order, which may be one of whole-numbered ranks."""
    if value == 0 or np.array_equal(column.values, column.ordinal):
        return value
    if (equal := column.values == value).any():
        return float(column.ordinal[equal][0])
    below = column.ordinal[column.values < value]
    return float(below.max() + 0.5 if len(below) else column.ordinal.min() - 0.5)
