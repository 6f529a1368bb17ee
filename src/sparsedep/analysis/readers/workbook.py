"""Read the rows of an xlsx workbook."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import IO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from sparsedep.analysis.readers import limits
from sparsedep.analysis.readers.chunks import CHUNK_ROWS, ColumnChunk, RowChunk
from sparsedep.analysis.readers.layout import ColumnsNotFound, Layout, find_layout
from sparsedep.analysis.readers.rows import OpenTable, RowFilter
from sparsedep.analysis.readers.selection import Part
from sparsedep.analysis.readers.spelling import spell_number
from sparsedep.analysis.readers.subheader import Row
from sparsedep.analysis.readers.workbook_xml import UNSAVED, prepared


@contextmanager
def open_workbook(stream: IO[bytes], part: Part) -> Iterator[OpenTable]:
    """Open the sheet that is named, or else the only one that has the wanted columns."""
    with _library_errors(passing=(ValueError, OSError)):
        copy = prepared(stream)
    with _library_errors():
        book = CalamineWorkbook.from_filelike(copy)
    with book:
        page, layout = _choose_sheet(book, part)
        yield layout, partial(_read, page, part)


@contextmanager
def _library_errors(passing: tuple[type[Exception], ...] = ()) -> Iterator[None]:
    """Turn whatever a library raises into an error for the user."""
    try:
        yield
    except BaseException as error:  # a panic of Calamine's Rust code is not an Exception
        if isinstance(error, (KeyboardInterrupt, SystemExit, GeneratorExit, MemoryError, *passing)):
            raise
        raise ValueError(
            f"the workbook is damaged, or holds a cell that cannot be read ({error}); "
            "save the table as CSV"
        ) from error


def _choose_sheet(book: CalamineWorkbook, part: Part) -> tuple[CalamineSheet, Layout]:
    titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if part.sheet is not None:
        listed = ", ".join(map(repr, titles))
        titles = [t for t in titles if t.strip().casefold() == part.sheet.strip().casefold()]
        if not titles:
            raise ValueError(f"no sheet is named {part.sheet!r}; the sheets are {listed}")
    found, failures = [], []
    for title in titles:
        with _library_errors():
            page = book.get_sheet_by_name(title)
        head = list(islice(_rows(page, part), limits.HEAD_LINES))
        try:
            found.append((page, find_layout({"\t": head}, part.numbers, part.numbered, _top(page))))
        except ColumnsNotFound as failure:
            failures.append(f"sheet {page.name!r}: {failure}")
    if not found:
        raise ValueError("; ".join(failures) or "the workbook has no sheet of cells")
    if len(found) > 1:
        listed = ", ".join(repr(page.name) for page, _ in found)
        raise ValueError(f"several sheets have these columns ({listed}); choose one with --sheet")
    return found[0]


def _top(page: CalamineSheet) -> int:
    """Count the empty rows above a sheet's first cell."""
    return page.start[0] if page.start else 0


def _rows(page: CalamineSheet, part: Part) -> Iterator[Row]:
    """Yield a sheet's rows as text, from the first row that has a cell."""
    if page.start is None:
        return
    # Calamine leaves out the empty columns on the left, but columns by number count from A.
    margin = [""] * page.start[1] if part.numbered else []
    with _library_errors():
        for row in islice(page.iter_rows(), _top(page), None):
            yield margin + [_as_text(value, part.decimal or ".") for value in row]


def _as_text(value: object, decimal: str) -> str:
    """Spell a stored number exactly, and as the numbers typed as text beside it are spelled."""
    return spell_number(value).replace(".", decimal) if isinstance(value, float) else str(value)


def _read(page: CalamineSheet, part: Part, rows: RowFilter) -> Iterator[ColumnChunk]:
    above = max(rows.layout.header_line, _top(page))
    source = islice(_rows(page, part), above - _top(page), None)
    line = above + 1
    while cells := list(islice(source, CHUNK_ROWS)):
        chunk = rows.columns(RowChunk(cells, range(line, line + len(cells))))
        for i, column in chunk.texts.items():
            if UNSAVED in column and i not in rows.plan.optional:
                raise ValueError(
                    f"line {chunk.lines[column.index(UNSAVED)]}, column {rows.layout.names[i]!r}: "
                    "the formula has no saved value; open the workbook in Excel or LibreOffice, "
                    "recalculate and save it"
                )
        yield chunk
        line += len(cells)
        if line - above - 1 > limits.MAX_ROWS:
            raise limits.too_many_rows()
