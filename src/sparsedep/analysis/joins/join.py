"""Match rows by id. Ids are text, so 007 is not 7."""

import unicodedata
from collections.abc import Sequence
from functools import partial
from itertools import count, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.joins.loose_ids import BETWEEN

# "NA" is not among them: it is the name of a gene.
NO_ID = frozenset(("", ".", "#N/A", "#NA"))

Rows = NDArray[np.intp]


class Match(NamedTuple):
    """The outcome of matching lists of ids. Every row is matched, stray, repeated or has no id."""

    rows: list[Rows]  # for each list of ids, its matched rows, in the first list's order
    no_id: int  # the number of rows with no id
    repeated: int  # the number of rows whose id is repeated in some list
    repeated_ids: int  # the number of those ids
    strays: list[Rows]  # for each list, the rows whose id is in no other


def as_ids(columns: Sequence[Sequence[str]]) -> list[str]:
    """Make one tidy id for each row. An id of several columns is empty if any part is missing."""
    stripped = (map(str.strip, cells, repeat(" \t\n\0\xa0\u200b\ufeff")) for cells in columns)
    parts = [map(partial(unicodedata.normalize, "NFC"), cells) for cells in stripped]
    if len(parts) == 1:
        return list(parts[0])
    return [BETWEEN.join(row) if NO_ID.isdisjoint(row) else "" for row in zip(*parts, strict=True)]


def shown(key: str) -> str:
    """Write an id for the user, with a colon between its parts."""
    return key.replace(BETWEEN, ":")


def match_ids(id_lists: Sequence[Sequence[str]]) -> Match:
    """Match the ids that occur exactly once in each list.

    Nothing says which of an id's rows is the right one, so all of them go, from every list.

    >>> match = match_ids([["a", "b", "b", "c"], ["c", "b", "a", "d"]])
    >>> [rows.tolist() for rows in match.rows], match.repeated, match.strays[1].tolist()
    ([[0, 3], [2, 0]], 3, [3])
    """
    code_of = dict.fromkeys(NO_ID, 0)
    fresh = count(1)
    codes = [
        np.fromiter(map(code_of.setdefault, ids, fresh), np.intp, len(ids)) for ids in id_lists
    ]
    size = next(fresh)
    counts = np.array([np.bincount(code, minlength=size) for code in codes])
    no_id = int(counts[:, 0].sum())
    counts[:, 0] = 0
    repeated = (counts > 1).any(axis=0)
    matched = (counts == 1).all(axis=0)
    alone = (counts == 1) & ~matched & ~repeated

    rows = []
    for code in codes:
        row_of = np.empty(size, np.intp)
        row_of[code] = np.arange(len(code))
        rows.append(row_of[matched])
    strays = [np.flatnonzero(lone[code]) for code, lone in zip(codes, alone, strict=True)]
    return Match(rows, no_id, int(counts[:, repeated].sum()), int(repeated.sum()), strays)
