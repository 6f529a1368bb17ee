"""Ask the columns that the user did not choose why a join lost rows, or how a file is sorted."""

import re
import shlex
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sparsedep.analysis.joins.join import Rows, as_ids, match_ids
from sparsedep.analysis.joins.scales import named_scale
from sparsedep.analysis.joins.sorting import as_key, sorted_columns
from sparsedep.analysis.readers.layout import Layout
from sparsedep.analysis.readers.number_forms import is_missing, looks_numeric
from sparsedep.analysis.readers.selection import Part
from sparsedep.analysis.readers.spelling import canonical_ids
from sparsedep.analysis.readers.table import FileColumns, read_table
from sparsedep.api.data_warnings import RowOrder

# What the row numbers' column is called, also after being read and saved once more.
_NUMBERING = re.compile(r"|x|v1|\.{3}1|unnamed: 0|index|row", re.I)
_NUMERIC_ID = re.compile(r"id\b|entrez|gene|probe", re.I)
_CHROMOSOME = re.compile(r"(.*[_. #])?chr(om|omosome)?([_. ].*)?", re.I)
_POSITION = re.compile(r"(.*[_. ])?((gen)?pos|bp|position|base_pair_location)([_. ].*)?", re.I)
# These bound the cost on wide and long files.
_MOST_COLUMNS = 4
_TRIED_ROWS = 500
_LONGEST_LIST = 50_000
SIGNIFICANT = 0.1  # the most lenient level in common use
_SHORTEST_LIST = 5  # this many p-values of rows with no effect all pass that level once in 100,000


class OtherJoin(NamedTuple):
    """A join on other columns than the user chose."""

    advice: str  # how to ask for it, such as "Give --on SNP"
    rows: list[Rows]  # for each file, its matched rows


class OtherColumns:
    """One file's other ids, categories, p-values and sorting keys.

    Most joins never need them, so they are read on demand, in a second pass over the file.
    """

    def __init__(self, part: Part) -> None:
        self._part = part
        self._keys: Sequence[int] = []
        self._wanted: list[int] = []
        self._choices: list[tuple[int, ...]] = []
        self._categories: list[int] = []
        self._small_pvalues: list[int] = []  # the columns that are so in the top rows
        self.by_row_number = False  # whether the join may be on R's or pandas's row numbers

    def read(self, labelled: bool) -> FileColumns:
        """Read the file as `read_table` does. Call this before anything else."""
        self._table = read_table(self._part, labelled, self._plan)
        self._texts = self._table.texts
        return self._table

    def _plan(self, layout: Layout, keys: list[int], numeric: list[int]) -> list[int]:
        rows = [row for row in layout.sample if len(row) >= len(layout.names)]
        columns = {
            i: [row[i].strip() for row in rows if not is_missing(row[i])]
            for i in range(len(layout.names))
            if i not in numeric and (layout.names[i] or i == layout.first)
        }
        self._order, self._sort_keys = sorted_columns(layout.names, columns, keys)
        self._own_ids = [] if self._part.joined else _own_ids(layout.names, columns, numeric[:2])
        self._wanted = self._sort_keys
        piped = self._part.path == "-" or not Path(self._part.path).is_file()  # and so read once
        if not (self._part.joined or self._part.on):
            return self._own_ids + (self._wanted if piped else [])
        self._keys = keys
        self.by_row_number = (
            len(keys) == 1
            and _NUMBERING.fullmatch(layout.names[keys[0]]) is not None
            and all(row[keys[0]].strip().isdigit() for row in rows)
        )
        self._choices = list(_id_choices(layout.names, columns))[:_MOST_COLUMNS]
        self._categories = [
            i
            for i, cells in columns.items()
            if i not in keys and layout.names[i] and _is_category(cells)
        ][:_MOST_COLUMNS]
        self._small_pvalues = [
            i for i, cells in columns.items() if _are_small_pvalues(layout.names[i], cells)
        ][:_MOST_COLUMNS]
        ids = [i for choice in self._choices for i in choice]
        self._wanted = ids + self._categories + self._small_pvalues + self._sort_keys
        return self._own_ids + (self._wanted if piped else ids if self.by_row_number else [])

    def _column(self, position: int) -> list[str]:
        if position not in self._texts:
            self._texts = read_table(self._part, extra=lambda *_: self._wanted).texts
        return self._texts[position]

    def _ids(self, choice: Sequence[int]) -> list[list[str]]:
        return [canonical_ids(self._column(position)) for position in choice]

    def _names(self, choice: Sequence[int]) -> list[str]:
        return [self._table.layout.names[i] for i in choice]

    def own_ids(self) -> list[tuple[str, list[str]]]:
        """Give the name and the ids of x's id column and of y's, if each may have its own."""
        return [(self._table.layout.names[i], as_ids([self._column(i)])) for i in self._own_ids]

    def row_order(self, rows: Rows) -> RowOrder:
        """Say how the file is sorted, with the values of its sorting keys in these rows."""
        keys = (as_key(self._column(position)) for position in self._sort_keys)
        return self._order._replace(keys=[key[rows] for key in keys if key is not None])

    def significant_by(self) -> str | None:
        """Name a column of p-values that are all small, which shows that the file lists hits."""
        values, tested = self._table.columns[0].values, self._part.numbers[0]
        if len(values) > _LONGEST_LIST:
            return None
        if _is_pvalue(tested) and _all_significant(values[~np.isnan(values)].tolist()):
            return tested
        for position in self._small_pvalues:
            name = self._table.layout.names[position]
            if _are_small_pvalues(name, self._column(position)):
                return name
        return None

    def telling_column(self, ids: Sequence[str], repeated: set[str]) -> tuple[str, str] | None:
        """Find a column that tells apart the rows of the `repeated` ids, and one of its values."""
        repeats = [row for row, key in enumerate(ids) if key in repeated]
        if len({ids[row] for row in repeats}) == len(repeats):  # only the other file repeats them
            return None
        for position in self._categories:
            cells = self._column(position)
            if len({(ids[row], cells[row]) for row in repeats}) == len(repeats):
                return self._table.layout.names[position], cells[repeats[0]].strip()
        return None

    def best_join(self, second: "OtherColumns", least_share: float = 0) -> OtherJoin | None:
        """Join this file to the `second` on the other ids that they share most.

        Each pair of columns is tried on some rows of the shorter file. Only the best is joined in
        full, and only if it found more than `least_share` of those rows.
        """
        found = []
        for left, right in product(self._choices, second._choices):
            chosen = [*left] == self._keys and [*right] == second._keys
            if len(left) != len(right) or chosen:
                continue
            if advice := self._advice(second, left, right):
                columns = [self._ids(left), second._ids(right)]
                found.append((_share_found(columns), advice, columns))
        share, advice, columns = max(found, key=lambda each: each[0], default=(0, "", []))
        if share <= least_share:
            return None
        return OtherJoin(advice, match_ids(list(map(as_ids, columns))).rows)

    def _advice(
        self, second: "OtherColumns", left: Sequence[int], right: Sequence[int]
    ) -> str | None:
        """Word the options for a join, unless it needs row names that no option could select."""
        names, names2 = self._names(left), second._names(right)
        if names == names2 == [""]:
            return "Leave out --on, to join on row names"
        if [""] in (names, names2):  # a file that lacks the column of --on gives its row names
            unnamed, names = (self, names2) if names == [""] else (second, names)
            if unnamed._table.layout.find(names[0]):
                return None
            names2 = names
        advice = f"Give --on {shlex.join(names)}"
        return advice if names == names2 else f"{advice} --on2 {shlex.join(names2)}"


def _id_choices(names: Sequence[str], columns: dict[int, list[str]]) -> Iterator[tuple[int, ...]]:
    """Yield the columns, alone or as chromosome and position, whose top rows look like ids."""
    chromosomes = [i for i in columns if _CHROMOSOME.fullmatch(names[i])]
    for i, cells in columns.items():
        if 2 * len(set(cells)) <= len(cells):
            continue
        if not all(map(looks_numeric, cells)):
            yield (i,)
        elif all(map(str.isdecimal, cells)):
            counts_rows = all(float(b) - float(a) == 1 for a, b in pairwise(cells))
            if _POSITION.fullmatch(names[i]):
                yield (*chromosomes[:1], i)
            elif _NUMERIC_ID.search(names[i]) and not counts_rows:
                yield (i,)


def _own_ids(names: Sequence[str], columns: dict[int, list[str]], tested: list[int]) -> list[int]:
    """Find the id column of x and that of y, if they differ and their top rows look alike.

    Each is the one whose name is most like the tested column's, and then the nearest to its left.
    """
    ids = [choice[0] for choice in _id_choices(names, columns) if len(choice) == 1]
    words = [set(re.findall(r"[^\W\d_]+|\d+", name.casefold())) for name in names]
    own = [
        max(ids, key=lambda i: (len(words[i] & words[k]), i < k, -abs(i - k)), default=-1)
        for k in tested
    ]
    if own[0] == own[1] and own[0] - 1 in ids:  # as in id, id, x, y
        own[tested[0] > tested[1]] -= 1
    if own[0] == own[1] or columns[own[0]] == columns[own[1]]:
        return []
    first, second = ({cell[0] for cell in columns[i]} for i in own)
    return own if 2 * len(first & second) >= len(first | second) else []


def _is_category(cells: Sequence[str]) -> bool:
    """Whether the top rows hold few values, as a column of clusters, tissues or models does."""
    return bool(cells) and len(set(cells)) <= max(2, len(cells) // 4)


def _is_pvalue(name: str) -> bool:
    return named_scale(name, np.empty(0)) == "p-value"


def _all_significant(pvalues: Sequence[float]) -> bool:
    return len(pvalues) >= _SHORTEST_LIST and 0 <= min(pvalues) < max(pvalues) <= SIGNIFICANT


def _are_small_pvalues(name: str, cells: Sequence[str]) -> bool:
    plain = (cell.replace(",", ".").lstrip("< ") for cell in cells if not is_missing(cell))
    try:
        return _is_pvalue(name) and _all_significant(list(map(float, plain)))
    except ValueError:  # it holds text
        return False


def _share_found(columns: list[list[list[str]]]) -> float:
    """Estimate the share of the shorter file's rows whose ids the longer file has."""
    shorter, longer = sorted(columns, key=lambda cells: len(cells[0]))
    step = 1 + len(shorter[0]) // _TRIED_ROWS
    some = list(zip(*(cells[::step] for cells in shorter), strict=True))
    return len(set(some).intersection(zip(*longer, strict=True))) / len(some)
