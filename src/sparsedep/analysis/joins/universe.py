"""Complete two lists of hits to all the rows that were tested, for --universe.

A row that a file lacks gets that column's neutral value, so all such rows are tied. If the lists
are independent, so are the completed columns, and a rank test keeps its level.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.joins.join import Match, Rows
from sparsedep.analysis.joins.scales import Meaning, neutral_value
from sparsedep.analysis.readers.column import Column
from sparsedep.api.data_warnings import DataWarning

ABSENT = -1  # stands for the row's number in a file that lacks the row

# Independent lists that should share this many rows share none once in e⁴, or 55.
EXPECTED_OVERLAP = 4
# A file with this share of the universe counts as holding all of it.
NEARLY_ALL = 0.95
# Up to this many rows, two lists of true hits may well be the same.
FEW_ROWS = 30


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
    beyond = None if taken.beyond is None else taken.beyond * listed
    signs = None if taken.signs is None else taken.signs * listed
    return replace(taken, values=values, ordinal=ordinal, beyond=beyond, signs=signs), neutral


def _ordinal_of(value: float, column: Column) -> float:
    """Where `value` falls in the column's order, which may be one of whole-numbered ranks."""
    if value == 0 or np.array_equal(column.values, column.ordinal):
        return value
    if (equal := column.values == value).any():
        return float(column.ordinal[equal][0])
    below = column.ordinal[column.values < value]
    return float(below.max() + 0.5 if len(below) else column.ordinal.min() - 0.5)


def universe_notes(
    size: int, lists: Lists, match: Match, neutrals: tuple[float, float]
) -> list[str]:
    """Tell the user how the lists were completed to a universe of `size` rows."""
    notes = [
        f"A row that a file does not list was given {neutrals[0]:g} in x or {neutrals[1]:g} in y. "
        "The result holds only if both studies could have listed every row of the universe."
    ]
    if lists.universe < size:
        notes.append(
            f"The ids that are repeated or lack a value in either file ({size - lists.universe:,}) "
            f"were taken out of the universe, which leaves {lists.universe:,} rows."
        )
    if match.no_id:
        notes.append(
            f"Rows with no id ({match.no_id:,}) were left out. --universe must count only the "
            "tested rows that have an id, or the overlap will seem larger than it is."
        )
    return notes


def universe_warnings(
    lists: Lists, labels: Sequence[str], columns: Sequence[Column], meanings: Sequence[Meaning]
) -> list[DataWarning]:
    """Warn if the files do not look like two lists, each drawn from the universe on its own."""
    if not lists.overlap and lists.first * lists.second >= EXPECTED_OVERLAP * lists.universe:
        message = (
            "The lists share no id, though lists of these lengths would share some by chance. "
            "Check that both files use the same kind of id."
        )
        return [DataWarning("lost_hits", message)]
    partial = [np.mean(listed) < NEARLY_ALL for listed in lists]
    for label, listed, column, meaning, is_partial in zip(
        labels, lists, columns, meanings, partial, strict=True
    ):
        if is_partial and holds_unremarkable_rows(meaning, column.values[listed]):
            message = (
                f"{label} holds many unremarkable rows, so those that it lacks were probably not "
                "tested. --universe takes them for tested, and that alone can make p-values "
                "small. Count only the rows that both studies tested, and keep the files to those."
            )
            return [DataWarning("universe", message)]
    if all(partial) and lists.overlap == lists.first == lists.second > FEW_ROWS:
        message = (
            "Both files hold the very same ids. If they were cut together, or one study tested "
            "only the other's hits, their overlap is no evidence: leave out --universe."
        )
        return [DataWarning("universe", message)]
    return []


def holds_unremarkable_rows(meaning: Meaning, values: NDArray[np.float64]) -> bool:
    """Whether a fifteenth of the values, and at least five, are plainly no hits.

    Of normal scores with no effect, 13% lie within a quarter of their median size of 0, and the
    line is drawn at half that share. Of their p-values, 70% are above 0.3.
    """
    values = values[~np.isnan(values)]
    if meaning.scale == "p-value":
        weak = values > 0.3
    elif meaning.scale == "-log p":
        weak = values < -np.log10(0.3)
    elif values.min(initial=0) < 0 < values.max(initial=0):
        weak = np.abs(values) < np.median(np.abs(values)) / 4
    else:
        return False
    return bool(weak.sum() >= max(5, len(values) / 15))
