"""Read the wanted columns of one file."""

import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import IO

from sparsedep.analysis.readers import allele_columns
from sparsedep.analysis.readers.chunks import Plan
from sparsedep.analysis.readers.column import Column, limit_notes
from sparsedep.analysis.readers.delimited import open_delimited
from sparsedep.analysis.readers.directions import directions, holds_directions
from sparsedep.analysis.readers.layout import Layout
from sparsedep.analysis.readers.numbers import ColumnParser, DecimalMark
from sparsedep.analysis.readers.rows import OpenTable, RowFilter
from sparsedep.analysis.readers.selection import Part
from sparsedep.analysis.readers.source import label, open_source
from sparsedep.analysis.readers.spelling import canonical_ids
from sparsedep.analysis.readers.where import Where

_ID = re.compile(r"(.*[_. ])?id|(gene|snp|rs|probe|variant|marker)(id|_?name)?|symbol|name", re.I)

# Given the layout and the positions of the id and number columns, it picks more columns to read.
ExtraColumns = Callable[[Layout, list[int], list[int]], Sequence[int]]


@dataclass(frozen=True)
class FileColumns:
    """What was read from one file. All its columns have the rows that --where kept."""

    label: str  # what messages call the file
    layout: Layout
    columns: list[Column]
    sign_columns: list[Column]  # for each of `columns`, that of --sign; or none at all
    keys: list[list[str]]  # the id columns, spelled so that they can be matched
    written_keys: list[list[str]]  # the same columns as the file has them, to show the user
    id_name: str
    by_row_names: bool
    alleles: allele_columns.Alleles | None
    lines: list[Sequence[int]]  # each row's line number, in chunks
    where: Where
    notes: list[str]
    texts: dict[int, list[str]]  # by position: the id, allele and extra columns


def read_table(
    part: Part, labelled: bool = False, extra: ExtraColumns | None = None
) -> FileColumns:
    """Read the columns that `part` asks for. Bad input raises a ValueError that names the file.

    If `labelled`, row names or a column named like an id are read even without a join.
    """
    try:
        notes: list[str] = []
        with open_source(part.path) as (kind, stream), _open(kind, stream, part, notes) as opened:
            return _collect(part, opened, labelled, extra, notes)
    except ValueError as error:
        raise ValueError("; ".join([f"{label(part.path)}: {error}", *notes])) from error


def _open(
    kind: str, stream: IO[bytes], part: Part, notes: list[str]
) -> AbstractContextManager[OpenTable]:
    if part.sheet is not None and kind != "xlsx" and "sheet" not in part.shared:
        notes.append("--sheet was not used, as this is not a workbook")
    if kind == "text":
        return open_delimited(stream, part, notes)
    if part.encoding is not None:
        notes.append(f"--encoding was not used, as {kind} is always Unicode")
    # These two load libraries that most inputs do not need.
    if kind == "xlsx":
        from sparsedep.analysis.readers.workbook import open_workbook

        return open_workbook(stream, part)
    from sparsedep.analysis.readers.columnar import open_columnar

    return open_columnar(stream, kind, part)


def _uses_row_names(layout: Layout, part: Part, labelled: bool) -> bool:
    """Tell whether row names serve as the ids, because --on names no column of this file."""
    if not part.on:
        return layout.has_row_names and (part.joined or labelled)
    lacks_it = len(part.on) == 1 and not layout.find(part.on[0])
    return layout.has_row_names and part.joined and lacks_it


def _key_positions(layout: Layout, part: Part, labelled: bool) -> list[int]:
    if _uses_row_names(layout, part, labelled):
        return [layout.first]
    if part.on:
        return list(map(layout.position, part.on))
    if part.joined:
        raise ValueError("it has no row names to join on; name the id column with --on")
    return [i for i, name in enumerate(layout.names) if labelled and _ID.fullmatch(name)][:1]


def _collect(
    part: Part, opened: OpenTable, labelled: bool, extra: ExtraColumns | None, notes: list[str]
) -> FileColumns:
    layout, read = opened
    numeric = list(map(layout.position, (*part.numbers, *part.signs)))
    keys = _key_positions(layout, part, labelled)
    letters = allele_columns.positions(layout, part.alleles, part.numbers[0]) if part.joined else []
    where = Where(part.where, layout)
    extras = extra(layout, keys, numeric) if extra else []
    worded = {
        i
        for i in {*numeric} - {*numeric[: len(part.numbers)]}
        if holds_directions(layout.sample, i)
    }
    texts: dict[int, list[str]] = {i: [] for i in (*keys, *letters, *extras, *worded)}
    mark = DecimalMark(part.decimal, semicolons=layout.separator == ";")
    parsers = {i: ColumnParser(layout.names[i], mark) for i in numeric if i not in worded}
    asked = {*numeric, *keys, *where.positions, *(letters if part.alleles else ())}
    plan = Plan([*parsers], [*texts, *where.positions], mark, texts.keys() - asked)
    rows = RowFilter(layout, plan)
    lines = []
    for chunk in map(where.keep, read(rows)):
        for i, parser in parsers.items():
            if i in chunk.floats:
                parser.add_floats(chunk.floats[i])
            else:
                parser.add(chunk.texts[i], chunk.lines)
        for i, column in texts.items():
            column += chunk.texts[i]
        lines.append(chunk.lines)
    notes += rows.finish()
    if not any(lines):
        raise where.none_left() if where.dropped else ValueError("it has a header but no rows")
    mark.check()
    if not (part.on or part.joined) and not any(any(texts[i]) for i in keys):
        keys = []  # line numbers name the rows better than an empty column does
    if layout.short_header:
        notes.append("the header is one field short, so each row's first field is its name")
    if layout.trailing_separator:
        notes.append("each row ends in an empty field that has no name, which was ignored")
    columns = {i: parser.finish() for i, parser in parsers.items()}
    columns |= {i: directions(layout.names[i], texts[i]) for i in worded}
    for i in dict.fromkeys(numeric[: len(part.numbers)]):
        notes += limit_notes(layout.names[i], columns[i])
    headings = [layout.index_name or layout.names[0], *layout.names[1:]]
    return FileColumns(
        label=label(part.path),
        layout=layout,
        columns=[columns[i] for i in numeric[: len(part.numbers)]],
        sign_columns=[columns[i] for i in numeric[len(part.numbers) :]],
        keys=[canonical_ids(texts[i]) if part.joined else texts[i] for i in keys],
        written_keys=[texts[i] for i in keys],
        id_name=":".join(headings[i] or "id" for i in keys) or "line",
        by_row_names=_uses_row_names(layout, part, labelled),
        alleles=allele_columns.gather(
            [layout.names[i] for i in letters], [texts[i] for i in letters]
        ),
        lines=lines,
        where=where,
        notes=[f"In {label(part.path)}, {note}." for note in notes],
        texts=texts,
    )
