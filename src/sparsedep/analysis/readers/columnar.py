"""Read Parquet and Feather files, so that they give the rows of the same table saved as CSV."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np
import pyarrow as pa
from pyarrow import ipc, parquet

from sparsedep.analysis.readers import limits
from sparsedep.analysis.readers.arrow_cells import as_floats, as_texts, holds_numbers, holds_words
from sparsedep.analysis.readers.chunks import CHUNK_ROWS, ColumnChunk, RowChunk
from sparsedep.analysis.readers.layout import SAMPLE_ROWS, Layout, with_rows
from sparsedep.analysis.readers.rows import TAIL_ROWS, OpenTable, RowFilter
from sparsedep.analysis.readers.selection import Part
from sparsedep.analysis.readers.subheader import Row

_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")
_BATCH_ROWS = 2**16
_NARROW = 100  # columns; a wider file's top rows are not read only to see how it is sorted


@contextmanager
def open_columnar(stream: IO[bytes], kind: str, part: Part) -> Iterator[OpenTable]:
    """Open a file whose `kind` is "parquet" or "feather". Its lines are its rows, from 1."""
    # Arrow opens the file itself. Its threads may abort Python at exit if they hold a Python file.
    with _arrow_errors(), pa.OSFile(os.fsencode(Path(stream.name).absolute())) as source:
        file = _File(source, kind, part)
        names = ["" if _UNNAMED_INDEX.fullmatch(name) else name.strip() for name in file.names]
        if part.numbered:
            names = [str(i + 1) for i in range(len(names))]
        layout = Layout(0, "\t", tuple(names))
        # Numbers stored as text came from a text file, and may have its units and comments too.
        from_text = all(holds_words(file.kinds[layout.position(name)]) for name in part.numbers)
        if from_text or part.joined or "" in names or len(names) <= _NARROW:
            top = islice(_row_chunks(file, SAMPLE_ROWS), 1)
            rows = {line: row for chunk in top for row, line in zip(*chunk, strict=True)}
            if from_text and not part.numbered:
                layout = with_rows(layout, rows, part.numbers)
            else:
                layout = replace(layout, sample=list(rows.values()))
        yield layout, partial(_read_rows if from_text else _read_columns, file)


@contextmanager
def _arrow_errors() -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OverflowError) as error:
        raise ValueError(f"it is damaged, cut short or not a flat table ({error})") from error


class _File:
    """The columns of either format, with a pandas index first, as pandas writes it in a CSV."""

    def __init__(self, stream: pa.NativeFile, kind: str, part: Part) -> None:
        self._stream, self._parquet = stream, None
        if kind == "parquet":
            self._parquet = parquet.ParquetFile(
                stream, page_checksum_verification=True, pre_buffer=False, buffer_size=2**16
            )
            if self._parquet.metadata.num_rows > limits.MAX_ROWS:
                raise limits.too_many_rows()
        schema = self._parquet.schema_arrow if self._parquet else ipc.open_file(stream).schema
        self._fields = {name: i for i, name in enumerate(schema.names)}
        if len(self._fields) < len(schema.names):
            raise ValueError("two columns have the same name")
        if not self._fields:
            raise ValueError("there is no table in it: it has no columns")
        kinds = dict(zip(schema.names, schema.types, strict=True))
        # Columns by number are those that are stored, so the index then stays where it is.
        index = [] if part.numbered else (schema.pandas_metadata or {}).get("index_columns", [])
        self._ranges = self._range_index(index, by_row_names=part.joined and not part.on)
        kinds |= dict.fromkeys(self._ranges, pa.int64())
        leading = {*self._ranges, *filter(_UNNAMED_INDEX.fullmatch, kinds)}
        leading.update(level for level in index if isinstance(level, str))
        self.names = sorted(kinds, key=lambda name: name not in leading)
        self.kinds = [kinds[name] for name in self.names]

    def batches(
        self, positions: Sequence[int], size: int = _BATCH_ROWS
    ) -> Iterator[tuple[dict[int, pa.Array], range]]:
        """Yield these columns by position, in runs of up to `size` rows, with the rows' numbers."""
        names = {i: self.names[i] for i in positions}
        done = unpacked = 0
        for whole in self._stored([name for name in names.values() if name in self._fields], size):
            unpacked += whole.get_total_buffer_size()
            if done + len(whole) > limits.MAX_ROWS:
                raise limits.too_many_rows()
            if unpacked > limits.MAX_TEXT_BYTES:
                raise limits.too_large("the unpacked table", limits.MAX_TEXT_BYTES)
            whole.validate(full=True)
            for batch in (whole.slice(start, size) for start in range(0, len(whole), size)):
                columns = {i: self._column(batch, name, done) for i, name in names.items()}
                yield columns, range(done + 1, done + len(batch) + 1)
                done += len(batch)

    def _range_index(self, index: list[Any], by_row_names: bool) -> dict[str, range]:
        """Return, by name, an index of evenly spaced integers, which pandas only describes."""
        if len(index) != 1 or not isinstance(level := index[0], dict):
            return {}
        name = "__index_level_0__" if level["name"] is None else str(level["name"])
        numbers = range(level["start"], level["stop"], level["step"])
        # Every frame has the index 0, 1, 2, ... by default. It must not pass for the rows' ids.
        is_default = level["name"] is None and numbers == range(len(numbers))
        if name in self._fields or (is_default and not by_row_names):
            return {}
        # Other programs keep the description when they drop rows, and it is then wrong.
        return {name: numbers} if len(numbers) == self._length() else {}

    def _column(self, batch: pa.RecordBatch, name: str, above: int) -> pa.Array:
        if name in self._fields:
            return batch[name]
        numbers = self._ranges[name][above : above + len(batch)]
        return pa.array(np.arange(numbers.start, numbers.stop, numbers.step))

    def _length(self) -> int:
        if self._parquet:
            return self._parquet.metadata.num_rows
        return sum(map(len, self._stored([], _BATCH_ROWS)))

    def _stored(self, names: list[str], size: int) -> Iterator[pa.RecordBatch]:
        names = names or list(self._fields)[:1]  # some column must give the number of rows
        if self._parquet:
            return self._parquet.iter_batches(size, columns=names, use_threads=False)
        fields = [self._fields[name] for name in names]
        options = ipc.IpcReadOptions(included_fields=fields, use_threads=False)
        file = ipc.open_file(self._stream, options=options)
        return map(file.get_batch, range(file.num_record_batches))


def _read_columns(file: _File, rows: RowFilter) -> Iterator[ColumnChunk]:
    plan = rows.plan
    numeric = [i for i in plan.numeric if holds_numbers(file.kinds[i])]
    text = {*plan.text, *set(plan.numeric).difference(numeric)}
    for i in text.difference(plan.optional):
        if pa.types.is_nested(file.kinds[i]):
            raise ValueError(f"column {file.names[i]!r} holds lists or records, not single values")
    # The label of a closing Total row may be in any column of words.
    labels = [i for i, kind in enumerate(file.kinds) if holds_words(kind)]
    for columns, lines in file.batches(sorted({*numeric, *text, *labels})):
        end = [columns[i][-TAIL_ROWS:] for i in labels]
        if end:
            rows.remember_end(RowChunk(_as_rows(end), lines[-TAIL_ROWS:]))
        floats = {i: as_floats(columns[i]) for i in numeric}
        yield ColumnChunk({i: as_texts(columns[i]) for i in text}, floats, lines)


def _read_rows(file: _File, rows: RowFilter) -> Iterator[ColumnChunk]:
    return map(rows.columns, _row_chunks(file, CHUNK_ROWS))


def _row_chunks(file: _File, size: int) -> Iterator[RowChunk]:
    for columns, lines in file.batches(range(len(file.names)), size):
        yield RowChunk(_as_rows(list(columns.values())), lines)


def _as_rows(columns: list[pa.Array]) -> list[Row]:
    return list(map(list, zip(*map(as_texts, columns), strict=True)))
