"""Split delimited text into rows.

The `csv` module does the splitting because it reports each row's own number of fields. A parser
that pads short rows or skips unused fields would read a shifted row as valid numbers.
"""

import csv
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import accumulate, chain, islice
from operator import methodcaller
from typing import IO, Any

from sparsedep.analysis.readers import decoding, limits
from sparsedep.analysis.readers.chunks import CHUNK_ROWS, ColumnChunk, RowChunk
from sparsedep.analysis.readers.layout import ColumnsNotFound, Layout, find_layout
from sparsedep.analysis.readers.rows import OpenTable, RowFilter
from sparsedep.analysis.readers.selection import Part
from sparsedep.analysis.readers.subheader import Row

_SEPARATORS = ("\t", ";", ",", "|", " ")
_STRETCH = 2**20  # characters
_BULK_FROM = 50_000  # lines; below this, importing Arrow costs more than it saves
_KEPT_BACK = 40  # lines of each stretch, among which a closing summary row would be


@contextmanager
def open_delimited(stream: IO[bytes], part: Part, notes: list[str]) -> Iterator[OpenTable]:
    """Open a text file, find its encoding and its header, and add any doubts to `notes`."""
    shared = "encoding" in part.shared
    encodings, survey = decoding.choose_encoding(stream, part.encoding, shared, notes)
    encoding, layout = _first_layout(stream, encodings, part)
    if survey.lines - layout.header_line > limits.MAX_ROWS:
        raise limits.too_many_rows()
    # People end short files so, but the programs that write long ones seldom do.
    if survey.lines > limits.HEAD_LINES and not survey.ends_line:
        notes.append("the last line has no line end, so the file may have been cut short")
    with decoding.open_text(stream, encoding) as text:
        yield layout, partial(_read, text, survey.lines >= _BULK_FROM)


def _first_layout(stream: IO[bytes], encodings: Sequence[str], part: Part) -> tuple[str, Layout]:
    failures = []
    for encoding in encodings:
        with decoding.open_text(stream, encoding) as text:
            head = list(islice(text, limits.HEAD_LINES))
        splits = {sep: _split_each(head, sep) for sep in _SEPARATORS}
        try:
            return encoding, find_layout(splits, part.numbers, part.numbered)
        except ColumnsNotFound as failure:
            failures.append(failure)
    raise failures[0]


def _reader(lines: Iterable[str], separator: str) -> Any:
    if separator == " ":  # any run of spaces and tabs
        lines = map(str.strip, map(methodcaller("replace", "\t", " "), lines))
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _split_each(lines: list[str], separator: str) -> list[Row]:
    """Return one row for each line, even if a title leaves a quote open."""
    with suppress(csv.Error):
        if len(rows := list(_reader(lines, separator))) == len(lines):
            return rows
    return [_split(line, separator) for line in lines]


def _split(line: str, separator: str) -> Row:
    with suppress(csv.Error):
        return next(_reader([line], separator), [])
    return []


def _read(text: IO[str], long: bool, rows: RowFilter) -> Iterator[ColumnChunk]:
    layout, plan = rows.layout, rows.plan
    done = len(list(islice(text, layout.header_line)))
    while lines := text.readlines(_STRETCH):
        bulk = lines[:-_KEPT_BACK] if long and plan.mark.settled else []
        closed = bulk and "\n" not in "".join(_split(bulk[-1], layout.separator))  # no open quote
        if closed and rows.may_bypass(bulk, done + 1):
            from sparsedep.analysis.readers.bulk import parse_plain

            if chunk := parse_plain(bulk, done + 1, layout, plan):
                yield chunk
                done, lines = done + len(bulk), lines[len(bulk) :]
        # A quoted cell may run on past the stretch.
        reader = _reader(chain(lines, text), layout.separator)
        yield from map(rows.columns, _chunks(reader, len(lines), done, layout))
        done += reader.line_num


def _chunks(reader: Any, lines: int, above: int, layout: Layout) -> Iterator[RowChunk]:
    while reader.line_num < lines:
        first = above + reader.line_num + 1
        rows: list[Row] = []
        try:
            rows.extend(islice(reader, min(CHUNK_ROWS, lines - reader.line_num)))
        except csv.Error as error:
            raise ValueError(
                f"line {first + len(rows)}: a quote is not closed, or a cell is too long ({error})"
            ) from error
        end = above + reader.line_num + 1
        if end - first == len(rows):
            yield RowChunk(rows, range(first, end))
        else:
            yield _with_line_breaks(rows, first, layout)


def _with_line_breaks(rows: list[Row], first: int, layout: Layout) -> RowChunk:
    """Number rows whose quoted cells span lines, and see that no stray quote swallowed rows."""
    if layout.separator == " ":  # whose lines are stripped of their ends
        raise ValueError(f"at or below line {first}: a quote is not closed on its line")
    spans = [1 + "".join(row).count("\n") for row in rows]
    lines = list(accumulate(spans[:-1], initial=first))
    for row, line, span in zip(rows, lines, spans, strict=True):
        if span > 1 and _swallows_rows(row, layout):
            raise ValueError(f"line {line}: a quote is not closed, and takes in the rows below")
    return RowChunk(rows, lines)


def _swallows_rows(row: Row, layout: Layout) -> bool:
    """Tell whether the row's lines would be whole rows if its quotes were ordinary characters."""
    lines = layout.separator.join(row).split("\n")
    whole = [line.count(layout.separator) == len(layout.names) - 1 for line in lines]
    return sum(whole) >= 2 or (row[0].startswith("#") and any(whole))
