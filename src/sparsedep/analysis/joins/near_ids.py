"""Join two files, and ask whether the ids that are left over map onto each other, one to one."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from sparsedep.analysis.joins.join import NO_ID, Match, Rows, match_ids, shown
from sparsedep.analysis.joins.loose_ids import DIFFERENCES, loosen
from sparsedep.analysis.joins.rewritings import bare, regular_rewritings
from sparsedep.analysis.readers.decoding import has_undecoded_bytes
from sparsedep.api.data_warnings import DataWarning

# Near ids draw a warning if they would add this share of the pairs, or if they are so many and
# follow a rule. Fewer get a note.
NEAR_SHARE, MANY = 0.1, 10

Ids = Sequence[Sequence[str]]  # one list for each file


class Joined(NamedTuple):
    """A match, and what to tell the user about it."""

    match: Match
    near: list[Rows]  # for each file, the further rows that --loose-ids would match
    notes: list[str]
    warnings: list[DataWarning]


def join(ids: Ids, loose: bool) -> Joined:
    """Match two files' ids, and also those that only their spelling keeps apart if `loose`."""
    exact, notes, none = match_ids(ids), [], [np.empty(0, np.intp)] * 2
    if "NA" in ids[0] and ids[0].index("NA") in exact.rows[0]:
        notes.append("The id NA occurs once in each file and was matched like any other id.")
    texts = list(map("".join, _take(ids, exact.strays)))
    if any(map(has_undecoded_bytes, texts)) and not any(map(str.isascii, texts)):
        raise ValueError(
            "some ids are not UTF-8 and find no partner in the other file; "
            "name their code page with --encoding"
        )
    pairs, differences, is_plain = _near_pairs(ids, exact) if all(texts) else ([], [], False)
    if not pairs:
        return Joined(exact, none, notes, [])
    near = list(np.array(pairs).T)
    example = " and ".join(repr(shown(keys[at[0]])) for keys, at in zip(ids, near, strict=True))
    how = ", or in ".join(differences)
    what = f"Ids that differ only in {how} ({len(pairs):,}, such as {example})"
    if loose:
        rows = [np.concatenate(both) for both in zip(exact.rows, near, strict=True)]
        order = np.argsort(rows[0])
        left = [np.setdiff1d(*both) for both in zip(exact.strays, near, strict=True)]
        match = exact._replace(rows=[at[order] for at in rows], strays=left)
        return Joined(match, none, [*notes, f"{what} were matched."], [])
    message = f"{what} were not matched. If they name the same things, give --loose-ids."
    if is_plain:
        return Joined(exact, near, notes, [DataWarning("near_ids", message)])
    return Joined(exact, near, [*notes, message], [])


def _near_pairs(ids: Ids, exact: Match) -> tuple[list[tuple[int, int]], list[str], bool]:
    """Pair the stray rows. Also say how their ids differ, and whether that deserves a warning.

    Exact matches stand. A loose one counts only if no other id of either file fits as well.
    """

    @cache
    def every_id() -> Ids:
        return loosen(*(["" if key in NO_ID else key for key in keys] for keys in ids))

    strays, left = exact.strays, loosen(*_take(ids, exact.strays))
    pairs: set[tuple[int, int]] = set()
    differences, ambiguous = [], 0
    if not set(left[0]).isdisjoint(left[1]):
        respelled = match_ids(every_id())
        new = np.isin(respelled.rows[0], strays[0])
        pairs.update(zip(*(at[new].tolist() for at in respelled.rows), strict=True))
        differences += [DIFFERENCES] if pairs else []
        ambiguous = respelled.repeated - exact.repeated
        strays = [np.setdiff1d(*both) for both in zip(strays, respelled.rows, strict=True)]
        left = _take(every_id(), strays)
    regular = 2 * len(pairs) > min(map(len, exact.strays))
    while fresh := _rewritten_pairs(left, strays, every_id):  # ids may differ in several ways
        pairs, regular = pairs.union(fresh), True
        differences = list(dict.fromkeys([*differences, *fresh.values()]))
        strays = [np.setdiff1d(*both) for both in zip(strays, np.array([*fresh]).T, strict=True)]
        left = _take(every_id(), strays)
    firsts, seconds = (Counter(pair[side] for pair in pairs) for side in (0, 1))
    certain = sorted((i, j) for i, j in pairs if firsts[i] == seconds[j] == 1)
    gain = len(certain)
    many = gain > NEAR_SHARE * len(exact.rows[0]) or (regular and gain >= MANY)
    # Where a file has many ids with one stem, the suffix numbers isoforms or clones, not versions.
    return certain, differences, many and gain > max(1, ambiguous)


def _rewritten_pairs(
    left: Ids, strays: list[Rows], every_id: Callable[[], Ids]
) -> dict[tuple[int, int], str]:
    """Pair the `strays`, whose ids are `left`, and say for each pair what the ids differ in."""
    pairs: dict[tuple[int, int], str] = {}
    for rewriting, twins in regular_rewritings(left):
        rivals: set[str] = set()
        for keys, at, rewrite in zip(every_id(), strays, rewriting.functions, strict=True):
            others = [keys[i] for i in np.setdiff1d(np.arange(len(keys)), at).tolist()]
            rivals.update(map(bare, {*others, *map(rewrite, others)}))
        for key, i, j in twins:
            if key not in rivals:
                pairs.setdefault((strays[0][i], strays[1][j]), rewriting.words)
    return pairs


def _take(ids: Ids, rows: Sequence[Rows]) -> list[list[str]]:
    return [[keys[i] for i in at.tolist()] for keys, at in zip(ids, rows, strict=True)]
