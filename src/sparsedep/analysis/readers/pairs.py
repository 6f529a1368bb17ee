"""Turn the selected files into complete pairs, with an account of every row left out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from sparsedep.analysis.readers import alleles, row_numbers, scales
from sparsedep.analysis.readers.join import Rows, as_ids, join, match_ids, shown
from sparsedep.analysis.readers.layout import not_found
from sparsedep.analysis.readers.numbers import Column
from sparsedep.analysis.readers.selection import Condition, Selection
from sparsedep.analysis.readers.table import FileColumns, read_table
from sparsedep.api.data_warnings import DataWarning


@dataclass(frozen=True)
class Pairs:
    """In the first file's row order."""

    x: Column
    y: Column
    dropped: dict[str, int]  # by reason
    notes: tuple[str, ...]
    warnings: tuple[DataWarning, ...] = ()
    ids: list[str] | None = None  # on request; line numbers where the rows have no id
    id_name: str = "line"  # a heading for `ids`

    def __len__(self) -> int:
        return len(self.x.values)


@dataclass
class _Account:
    dropped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[DataWarning] = field(default_factory=list)


def read_pairs(selection: Selection, ids: bool = False) -> Pairs:
    tables = [read_table(part, ids) for part in selection.parts()]
    account = _Account(notes=[note for table in tables for note in table.notes])
    _account_for_where(selection, tables, account)
    keys = [as_ids(table.keys) for table in tables if table.keys]
    rows = _match(selection, tables, keys, account)
    x, y = tables[0].columns[0].take(rows[0]), tables[-1].columns[-1].take(rows[-1])
    y, kept = _align(selection, tables, rows, x, y, account)
    complete = np.flatnonzero(kept & ~(np.isnan(x.values) | np.isnan(y.values)))
    account.dropped["missing value"] = int(kept.sum()) - len(complete)
    x, y = x.take(complete), y.take(complete)
    account.warnings += scales.opposite_scales((selection.x, selection.y), x.values, y.values)
    for name, column in (("x", x), ("y", y)):
        if column.out_of_range:
            account.notes.append(
                f"{name} has numbers too small or too large for floating point "
                f"({column.out_of_range:,}). Rank tests keep their order as written; "
                "for other tests they round towards 0 or to infinity, and may be tied."
            )
    labels = None
    if ids:
        names: Sequence[object] = keys[0] if keys else list(chain(*tables[0].lines))
        labels = [shown(str(names[i])) for i in rows[0][complete].tolist()]
    return Pairs(
        x,
        y,
        {reason: count for reason, count in account.dropped.items() if count},
        tuple(account.notes),
        tuple(account.warnings),
        labels,
        tables[0].id_name,
    )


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
        if not any(condition in table.where.met for table in having):
            account.notes.append(f"No row holds the value in --where {text}.")


def _match(
    selection: Selection, tables: list[FileColumns], keys: list[list[str]], account: _Account
) -> list[Rows]:
    if len(tables) == 1 and not selection.on:
        return [np.arange(len(tables[0].columns[0].values))]
    if len(tables) == 1:
        match = match_ids(keys)
    else:
        if selection.on and all(table.by_row_names for table in tables):
            raise ValueError(
                f"neither file has a column named {selection.on[0]!r}; "
                "leave out --on to join on row names"
            )
        match, notes, warnings = join(keys, selection.loose_ids)
        warnings += row_numbers.mispaired([table.other_ids for table in tables], match.rows)
        if not len(match.rows[0]):
            examples = " and ".join(repr(shown(ids[0])) for ids in keys)
            cause = f"the files have no id in common; their first ids are {examples}."
            if match.repeated:
                cause = (
                    f"no id occurs exactly once in each file ({match.repeated:,} rows have a "
                    "repeated id). Give --on more columns, or keep one row for each id with "
                    "--where, as in --where TEST=ADD."
                )
            raise ValueError(" ".join([cause, *notes, *(w.message for w in warnings)]))
        account.notes += notes + _row_name_notes(selection, tables, keys)
        account.warnings += warnings
    account.dropped |= {"no id": match.no_id, "repeated id": match.repeated}
    for which, strays in zip(("first", "second"), match.strays, strict=False):
        account.dropped[f"id only in the {which} file"] = len(strays)
    if match.repeated > len(tables) * len(match.rows[0]):
        account.notes.append(
            "Most rows were dropped for a repeated id. Give --on more columns, "
            "or keep one row for each id with --where."
        )
    return match.rows


def _align(
    selection: Selection,
    tables: list[FileColumns],
    rows: list[Rows],
    x: Column,
    y: Column,
    account: _Account,
) -> tuple[Column, np.ndarray]:
    """y on the first file's effect alleles if that is asked for, and the rows to keep."""
    both = [table.alleles for table in tables if table.alleles]
    if selection.alleles:
        aligned = alleles.align(y, selection.y, alleles.compare(both, rows))
        account.dropped |= aligned.dropped
        account.notes.append(aligned.note)
        account.warnings += aligned.warnings
        return aligned.y, aligned.kept
    columns = (selection.x, x.values), (selection.y, y.values)
    if len(both) == 2 and all(alleles.is_signed(*column) for column in columns):
        account.warnings += alleles.unaligned(both, alleles.compare(both, rows))
    return y, np.ones(len(y.values), bool)


def _row_name_notes(
    selection: Selection, tables: list[FileColumns], keys: list[list[str]]
) -> list[str]:
    notes = []
    for table, ids in zip(tables, keys, strict=True):
        if not table.by_row_names:
            continue
        if selection.on:
            notes.append(f"{table.label} lacks the id column, so its row names were used as ids.")
        # In any order, as a sort keeps them.
        if all(key.isdecimal() and int(key) <= len(ids) + table.where.dropped for key in ids):
            notes.append(
                f"The row names of {table.label} are row numbers, so rows were paired by position. "
                "If a column holds the ids, name it with --on."
            )
    return notes
