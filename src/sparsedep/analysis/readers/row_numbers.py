"""Notice a join on the row numbers that R and pandas write where a table has no row names."""

import re
import shlex
from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.readers.join import match_ids
from sparsedep.analysis.readers.layout import Layout
from sparsedep.analysis.readers.numbers import is_missing, looks_numeric
from sparsedep.api.data_warnings import DataWarning

# What the row numbers' column is called, also after being read and saved once more.
_NUMBERING = re.compile(r"|x|v1|\.{3}1|unnamed: 0|index|row", re.I)
_NUMERIC_ID = re.compile(r"id\b|entrez|gene|probe|\b(pos|bp|position)\b", re.I)
_MOST_COLUMNS = 4


def other_ids(layout: Layout, keys: Sequence[int], numeric: Sequence[int]) -> list[int]:
    """If the key may be a row number, the columns whose top rows look like ids."""
    rows = [row for row in layout.sample if len(row) >= len(layout.names)]
    if len(keys) != 1 or not _NUMBERING.fullmatch(layout.names[keys[0]]):
        return []
    if not all(row[keys[0]].strip().isdigit() for row in rows):
        return []
    found = []
    for i, name in enumerate(layout.names):
        cells = [row[i].strip() for row in rows if not is_missing(row[i])]
        numbers = _NUMERIC_ID.search(name) and all(map(str.isdigit, cells))
        distinct = 2 * len(set(cells)) > len(cells)
        if distinct and (numbers or not all(map(looks_numeric, cells))) and name:
            found.append(i)
    return [i for i in found if i not in (*keys, *numeric)][:_MOST_COLUMNS]


def mispaired(
    others: Sequence[Mapping[str, Sequence[str]]], rows: Sequence[NDArray[np.intp]]
) -> list[DataWarning]:
    """Warn if the pair of id columns that matches most rows pairs them differently.

    Numeric ids, such as Entrez's, look like row numbers. But they agree with the other ids.
    """
    joins = {(a, b): match_ids([others[0][a], others[1][b]]).rows for a, b in product(*others)}
    if not joins:
        return []
    (first, second), (left, right) = max(joins.items(), key=lambda join: len(join[1][0]))
    partner = np.full(len(others[0][first]), -1)
    partner[rows[0]] = rows[1]
    moved = np.count_nonzero(partner[left] != right)
    if moved <= 0.02 * len(left) or len(left) < 0.1 * len(rows[0]):
        return []
    option = f"--on {shlex.quote(first)}" + f" --on2 {shlex.quote(second)}" * (first != second)
    message = (
        f"The files were joined on row numbers, but the ids in the column {first!r} pair "
        f"{moved:,} of {len(left):,} rows differently. Give {option}."
    )
    return [DataWarning("row_numbers", message)]
