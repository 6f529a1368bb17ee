"""Read Parquet and Feather files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import IO

import pyarrow as pa
from pyarrow import ipc, parquet

from sparsedep.analysis.readers import limits
from sparsedep.analysis.readers.layout import SAMPLE_ROWS, Layout
from sparsedep.analysis.readers.rows import ColumnChunk, Opened, Plan

_PANDAS_INDEX = "__index_level_0__"
_BATCH_ROWS = 2**16


@contextmanager
def open_columnar(stream: IO[bytes], kind: str, numbered: bool) -> Iterator[Opened]:
    try:
        if kind == "parquet":
            file = parquet.ParquetFile(stream, page_checksum_verification=True, pre_buffer=False)
            if file.metadata.num_rows > limits.MAX_ROWS:
                raise limits.too_many_rows()
            stored, batches = file.schema_arrow.names, partial(_parquet_batches, file)
        else:
            stored, batches = ipc.open_file(stream).schema.names, partial(_feather_batches, stream)
        if len(set(stored)) < len(stored):
            raise ValueError("two columns have the same name")
        stored.sort(key=lambda name: name != _PANDAS_INDEX)  # row names come first
        names = ["" if name == _PANDAS_INDEX else name for name in stored]
        if numbered:
            names = [str(i + 1) for i in range(len(names))]
        sample = []
        if "" in names and (top := next(batches(stored), None)):
            sample = [[str(row[name]) for name in stored] for row in top[:SAMPLE_ROWS].to_pylist()]

        def read(plan: Plan) -> Iterator[ColumnChunk]:
            used = sorted({stored[i] for i in (*plan.numeric, *plan.text)})
            return _cells(batches(used), stored, plan)

        yield Layout(0, "\t", tuple(names), sample=sample), read
    except pa.ArrowException as error:
        raise ValueError(f"it is damaged, cut short or not a flat table ({error})") from error


def _parquet_batches(file: parquet.ParquetFile, names: Sequence[str]) -> Iterator[pa.RecordBatch]:
    return file.iter_batches(_BATCH_ROWS, columns=names, use_threads=False)


def _feather_batches(stream: IO[bytes], names: Sequence[str]) -> Iterator[pa.RecordBatch]:
    fields = list(map(ipc.open_file(stream).schema.names.index, names))
    file = ipc.open_file(stream, options=ipc.IpcReadOptions(included_fields=fields))
    return map(file.get_batch, range(file.num_record_batches))


def _holds_numbers(kind: pa.DataType) -> bool:
    return pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind)


def _cells(
    batches: Iterator[pa.RecordBatch], names: Sequence[str], plan: Plan
) -> Iterator[ColumnChunk]:
    rows = size = 0
    for batch in batches:
        first, rows, size = rows + 1, rows + len(batch), size + batch.nbytes
        if rows > limits.MAX_ROWS:
            raise limits.too_many_rows()
        if size > limits.MAX_TEXT_BYTES:
            raise limits.too_large("the unpacked table", limits.MAX_TEXT_BYTES)
        batch.validate(full=True)
        floats = {
            i: column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
            for i in plan.numeric
            if _holds_numbers((column := batch[names[i]]).type)
        }
        text = {*plan.text, *set(plan.numeric).difference(floats)}
        texts = {i: batch[names[i]].cast(pa.large_string()).fill_null("").to_pylist() for i in text}
        yield ColumnChunk(texts, floats, range(first, rows + 1))
