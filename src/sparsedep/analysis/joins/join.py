"""Match rows by id. Ids are text, so 007 is not 7."""

import unicodedata
from collections.abc import Sequence
from functools import partial
from itertools import count, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.joins.loose_ids import BETWEEN, DIFFERENCES, loosen
from sparsedep.analysis.readers.decoding import has_undecoded_bytes
from sparsedep.api.data_warnings import DataWarning

# "NA" is not among them: it is the name of a gene.
NO_ID = frozenset(("", ".", "#N/A", "#NA"))
# Loose matching draws a warning if it would add this share of the pairs, and below that a note.
NEAR_SHARE = 0.1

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


def join(ids: Sequence[Sequence[str]], loose: bool) -> tuple[Match, list[str], list[DataWarning]]:
    """Match two files' ids, and look for those that only their spelling keeps apart.

    Those are matched too if `loose` is true. Returns the match, with notes and warnings about it.
    """
    exact = match_ids(ids)
    notes = []
    if "NA" in ids[0] and ids[0].index("NA") in exact.rows[0]:
        notes.append("The id NA occurs once in each file and was matched like any other id.")
    strays = [[keys[i] for i in at.tolist()] for keys, at in zip(ids, exact.strays, strict=True)]
    texts = list(map("".join, strays))
    if any(map(has_undecoded_bytes, texts)) and not any(map(str.isascii, texts)):
        raise ValueError(
            "some ids are not UTF-8 and find no partner in the other file; "
            "name their code page with --encoding"
        )
    if not all(strays):
        return exact, notes, []
    fewer, more = sorted(loosen(*strays), key=len)
    if set(fewer).isdisjoint(more):
        return exact, notes, []

    # Exact matches stand. A loose one counts only if no other id of either file fits as well.
    near = match_ids(loosen(*(["" if key in NO_ID else key for key in keys] for keys in ids)))
    new = np.isin(near.rows[0], exact.strays[0])
    extra = [rows[new] for rows in near.rows]
    if not (gain := len(extra[0])):
        return exact, notes, []
    example = " and ".join(repr(shown(keys[at[0]])) for keys, at in zip(ids, extra, strict=True))
    what = f"Ids that differ only in {DIFFERENCES} ({gain:,}, such as {example})"
    if loose:
        rows = [np.concatenate(both) for both in zip(exact.rows, extra, strict=True)]
        order = np.argsort(rows[0])
        left = [np.setdiff1d(*both) for both in zip(exact.strays, extra, strict=True)]
        match = exact._replace(rows=[at[order] for at in rows], strays=left)
        return match, [*notes, f"{what} were matched."], []
    message = f"{what} were not matched. If they name the same things, give --loose-ids."
    # Where a file has many ids with one stem, the suffix numbers isoforms or clones, not versions.
    if gain > max(1, NEAR_SHARE * len(exact.rows[0]), near.repeated - exact.repeated):
        return exact, notes, [DataWarning("near_ids", message)]
    return exact, [*notes, message], []
