"""Turn the selected files into complete pairs, with an account of every row left out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.joins import alleles, scales
from sparsedep.analysis.joins.join import Match, Rows, as_ids, match_ids, shown
from sparsedep.analysis.joins.lost_hits import Losses, Side
from sparsedep.analysis.joins.mispaired_rows import has_numbered_rows, mispaired, side_by_side
from sparsedep.analysis.joins.near_ids import join
from sparsedep.analysis.joins.other_columns import OtherColumns
from sparsedep.analysis.joins.scales import Meaning
from sparsedep.analysis.joins.sign_columns import with_signs
from sparsedep.analysis.joins.universe import (
    ABSENT,
    Lists,
    completed,
    universe_notes,
    universe_rows,
    universe_warnings,
)
from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.readers.layout import not_found
from sparsedep.analysis.readers.selection import Condition, Selection
from sparsedep.analysis.readers.table import FileColumns
from sparsedep.api.data_warnings import DataWarning, RowOrder
from sparsedep.api.data_warnings.cut_lists import cut_columns


@dataclass(frozen=True)
class Pairs:
    """The pairs to test, in the first file's row order.

    With a universe, the rows in both files come first, and those in neither come last.
    """

    x: Column
    y: Column
    dropped: dict[str, int]  # by reason
    notes: tuple[str, ...]
    rows: list[Rows]  # for each file, the row that each pair comes from
    order: Callable[[Rows], RowOrder]  # asks the first file how these rows of it are sorted
    warnings: tuple[DataWarning, ...] = ()
    ids: list[str] | None = None  # on request; line numbers where the rows have no id
    id_name: str = "line"  # a heading for `ids`
    lists: Lists | None = None  # with a universe, which rows each file holds

    def __len__(self) -> int:
        return len(self.x.values)

    @property
    def signs(self) -> tuple[NDArray[np.int8], NDArray[np.int8]] | None:
        """With --sign, the direction of each pair in x and in y, as -1, 0 or 1."""
        x, y = self.x.signs, self.y.signs
        return None if x is None or y is None else (x, y)


@dataclass
class _Account:
    dropped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[DataWarning] = field(default_factory=list)
    near: list[Rows] = field(default_factory=list)  # the rows that --loose-ids would match


class _Paired(NamedTuple):
    x: Column
    y: Column
    rows: list[Rows]  # for each file, the row that each pair comes from
    lists: Lists | None = None


def read_pairs(
    selection: Selection,
    ids: bool = False,
    tails: Sequence[str] = ("both", "both"),
    scores: Sequence[str] | None = None,
) -> Pairs:
    """Read, filter and join the files. Input that cannot be used raises ValueError.

    `ids` asks for a label for each pair. `tails` says which end of x and of y holds the hits, and
    `scores` what kind of score each is, as far as the user has said so.
    """
    parts = selection.parts()
    others = list(map(OtherColumns, parts))
    tables = [each.read(ids) for each in others]
    if scores:
        tables = list(map(with_signs, tables, parts, (scores, scores[1:])))
    account = _Account(notes=[note for table in tables for note in table.notes])
    _account_for_where(selection, tables, account)
    names, columns = (selection.x, selection.y), (tables[0].columns[0], tables[-1].columns[-1])
    whole = [column.values for column in columns]
    meanings = list(map(scales.meaning_of, names, whole, tails, scores or (None, None)))
    keys = [as_ids(table.keys) for table in tables if table.keys]
    match = _match(selection, tables, keys, others, account)
    if selection.universe is None:
        present = [values[~np.isnan(values)] for values in whole]
        kinds = meanings[0].score, meanings[1].score
        account.warnings += cut_columns(present[0], present[1], kinds, len(tables) == 2)
        paired = _complete_pairs(selection, tables, match, meanings, account)
    else:
        paired = _whole_universe(selection.universe, tables, match, meanings, account)
    if len(tables) == 2 or selection.on:
        sides = [Side(tables[i].label, meanings[i], whole[i], keys[i], others[i]) for i in (0, -1)]
        _account_for_losses(Losses(sides, match, account.near), paired, account)
    if len(tables) == 2 and not len(match.rows[0]) and not paired.lists:
        raise _no_pairs(keys, match, account)
    for name, column in (("x", paired.x), ("y", paired.y)):
        if column.out_of_range:
            account.notes.append(
                f"{name} has numbers too small or too large for floating point "
                f"({column.out_of_range:,}). Rank tests keep their order as written; "
                "for other tests they round towards 0 or to infinity, and may be tied."
            )
    return Pairs(
        paired.x,
        paired.y,
        {reason: count for reason, count in account.dropped.items() if count},
        tuple(account.notes),
        paired.rows,
        others[0].row_order,
        tuple(account.warnings),
        _labels(tables, keys, paired) if ids else None,
        tables[0].id_name,
        paired.lists,
    )


def _labels(tables: list[FileColumns], keys: list[list[str]], paired: _Paired) -> list[str]:
    """Return each pair's id as written, or else its line. A row in neither list gets ""."""
    keys = [
        ids if table.written_keys == table.keys else as_ids(table.written_keys)
        for table, ids in zip(tables, keys, strict=False)
    ]
    if paired.lists:
        listed = np.count_nonzero(paired.lists.in_first | paired.lists.in_second)
        rows = zip(*(at[:listed].tolist() for at in paired.rows), strict=True)
        labels = [shown(keys[1][j] if i == ABSENT else keys[0][i]) for i, j in rows]
        return labels + [""] * (paired.lists.universe - listed)
    names: Sequence[object] = keys[0] if keys else list(chain(*tables[0].lines))
    return [shown(str(names[i])) for i in paired.rows[0].tolist()]


def _account_for_where(selection: Selection, tables: list[FileColumns], account: _Account) -> None:
    account.dropped["--where"] = sum(table.where.dropped for table in tables)
    for text in selection.where:
        condition = Condition.parse(text)
        having = [table for table in tables if condition in table.where.conditions]
        if not having:
            names = dict.fromkeys(name for table in tables for name in table.layout.names)
            raise ValueError(f"--where: {not_found(condition.column, names)}")
        if len(having) < len(tables):
            account.notes.append(f"Only {having[0].label} has the column of --where {text}.")
        unmet = [table for table in having if condition not in table.where.met]
        if len(unmet) == len(having):
            account.notes.append(f"No row holds the value in --where {text}.")
        elif unmet:
            account.notes.append(
                f"No row of {unmet[0].label} holds the value in --where {text}; "
                f"there, {unmet[0].where.holds(condition)}."
            )


def _match(
    selection: Selection,
    tables: list[FileColumns],
    keys: list[list[str]],
    others: list[OtherColumns],
    account: _Account,
) -> Match:
    account.warnings += side_by_side(others[0])
    if len(tables) == 1 and not selection.on:
        return Match([np.arange(len(tables[0].columns[0].values))], 0, 0, 0, [])
    if len(tables) == 1:
        match = match_ids(keys)
    else:
        if selection.on and all(table.by_row_names for table in tables):
            raise ValueError(
                f"neither file has a column named {selection.on[0]!r}; "
                "leave out --on to join on row names"
            )
        match, account.near, notes, warnings = join(keys, selection.loose_ids)
        account.notes += notes + _row_name_notes(selection, tables, keys)
        account.warnings += warnings + mispaired(others, match)
    account.dropped |= {"no id": match.no_id, "repeated id": match.repeated}
    return match


def _account_for_losses(losses: Losses, paired: _Paired, account: _Account) -> None:
    kinds = {warning.kind for warning in account.warnings}
    if "row_numbers" in kinds:  # the rows are mispaired, so it matters little which were lost
        return
    lists = paired.lists is not None or "cut_lists" in kinds
    if "near_ids" in kinds:  # mend the ids first, as every other cure relies on them
        return
    if not lists and (cut := losses.by_significance()):
        account.warnings += cut
        lists = True
    warnings = losses.of_most_rows(lists)
    if not warnings and len(paired.x.values):
        warnings, notes = losses.of_strongest_rows([at[at != ABSENT] for at in paired.rows], lists)
        account.notes += notes
    account.warnings += warnings
    account.notes += losses.date_notes()


def _no_pairs(keys: list[list[str]], match: Match, account: _Account) -> ValueError:
    examples = " and ".join(repr(shown(ids[0])) for ids in keys)
    cause = f"the files have no id in common; their first ids are {examples}."
    if match.repeated:
        cause = (
            f"no id occurs exactly once in each file ({match.repeated:,} rows have a repeated "
            "id). Give --on more columns, or keep one row for each id with --where."
        )
    return ValueError(" ".join([cause, *(w.message for w in account.warnings), *account.notes]))


def _complete_pairs(
    selection: Selection,
    tables: list[FileColumns],
    match: Match,
    meanings: list[Meaning],
    account: _Account,
) -> _Paired:
    """Keep the matched rows that have both values, with y aligned to x if that is asked for."""
    for which, strays in zip(("first", "second"), match.strays, strict=False):
        account.dropped[f"id only in the {which} file"] = len(strays)
    rows = match.rows
    x, y = tables[0].columns[0].take(rows[0]), tables[-1].columns[-1].take(rows[-1])
    kept = np.ones(len(y.values), bool)
    if not selection.alleles:
        account.warnings += _unaligned(tables, rows, meanings, can_align=True)
    elif len(y.values):
        both = [table.alleles for table in tables if table.alleles]
        aligned = alleles.align(y, meanings[1], alleles.compare(both, rows))
        y, kept = aligned.y, aligned.kept
        account.dropped |= aligned.dropped
        account.notes.append(aligned.note)
        account.warnings += aligned.warnings
    complete = np.flatnonzero(kept & ~(np.isnan(x.values) | np.isnan(y.values)))
    account.dropped["missing value"] = int(kept.sum()) - len(complete)
    return _Paired(x.take(complete), y.take(complete), [at[complete] for at in rows])


def _whole_universe(
    size: int, tables: list[FileColumns], match: Match, meanings: list[Meaning], account: _Account
) -> _Paired:
    columns = [table.columns[0] for table in tables]
    rows, account.dropped["missing value"] = universe_rows(size, match, columns)
    (x, x_neutral), (y, y_neutral) = map(completed, columns, rows, meanings)
    lists = Lists(rows[0] != ABSENT, rows[1] != ABSENT)
    account.notes += universe_notes(size, lists, match, (x_neutral, y_neutral))
    labels = [table.label for table in tables]
    account.warnings += universe_warnings(lists, labels, (x, y), meanings)
    account.warnings += _unaligned(tables, match.rows, meanings, can_align=False)
    return _Paired(x, y, rows, lists)


def _unaligned(
    tables: list[FileColumns], rows: list[Rows], meanings: list[Meaning], can_align: bool
) -> list[DataWarning]:
    """Warn if two files' alleles disagree, and their columns depend on the effect allele."""
    both = [table.alleles for table in tables if table.alleles]
    signed = (
        table.sign_columns or alleles.is_signed(meaning, table.columns[0].values)
        for meaning, table in zip(meanings, tables, strict=True)
    )
    return alleles.unaligned(both, rows, can_align) if len(both) == 2 and all(signed) else []


def _row_name_notes(
    selection: Selection, tables: list[FileColumns], keys: list[list[str]]
) -> list[str]:
    notes = []
    for table, ids in zip(tables, keys, strict=True):
        if not table.by_row_names:
            continue
        if selection.on:
            notes.append(f"{table.label} lacks the id column, so its row names were used as ids.")
        if not has_numbered_rows(table, ids):
            continue
        if selection.universe is not None:
            raise ValueError(
                f"the row names of {table.label} are row numbers, which would fake an overlap; "
                "with --universe, name the id column with --on"
            )
        notes.append(
            f"The row names of {table.label} are row numbers, so rows were paired by position. "
            "If a column holds the ids, name it with --on."
        )
    return notes
