"""Give a column of Parquet or Feather the values that it would have if it were saved as CSV."""

import uuid

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import types

from sparsedep.analysis.readers.spelling import MIDNIGHT, spell_number, spell_time


def holds_numbers(kind: pa.DataType) -> bool:
    kind = _plain_type(kind)
    return types.is_floating(kind) or types.is_integer(kind) or types.is_decimal(kind)


def holds_words(kind: pa.DataType) -> bool:
    return _plain_type(kind) in (pa.string(), pa.large_string(), pa.string_view())


def as_floats(column: pa.Array) -> NDArray[np.float64]:
    """Return the values of a column of numbers, with NaN for those that are missing."""
    column = _plain(column)
    # Through their shortest text, so that the 0.1 of a float32 does not become 0.10000000149.
    if types.is_float16(column.type):
        return column.to_numpy(zero_copy_only=False).astype(str).astype(np.float64)
    if types.is_float32(column.type) or types.is_decimal(column.type):
        column = column.cast(pa.string())
    return column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)


def as_texts(column: pa.Array) -> list[str]:
    """Spell the cells of a column of any type, with "" for those that are missing."""
    column = _plain(column)
    kind = column.type
    if types.is_floating(kind):
        return list(map(spell_number, as_floats(column).tolist()))
    if kind == pa.binary(16):  # how both formats store a UUID
        return [str(uuid.UUID(bytes=cell)) if cell else "" for cell in column.to_pylist()]
    if types.is_nested(kind):  # a list or a record is no id, and may be costly to spell
        return [""] * len(column)
    if types.is_timestamp(kind) and str(kind.tz).startswith(("+", "-")):
        # Older releases of Arrow cannot spell a time whose zone is an offset.
        return [spell_time(_spell_object(time)) for time in column.to_pylist()]
    if types.is_interval(kind) or not (
        holds_numbers(kind) or holds_words(kind) or types.is_temporal(kind)
    ):
        return list(map(_spell_object, column.to_pylist()))
    cells = column.cast(pa.large_string()).fill_null("").to_pylist()
    if not types.is_temporal(kind):
        return cells
    cells = list(map(spell_time, cells))
    only_days = all(cell.endswith(MIDNIGHT) for cell in cells if cell)
    return [cell.removesuffix(MIDNIGHT) for cell in cells] if only_days else cells


def _plain_type(kind: pa.DataType) -> pa.DataType:
    if isinstance(kind, pa.BaseExtensionType):
        return _plain_type(kind.storage_type)
    return _plain_type(kind.value_type) if types.is_dictionary(kind) else kind


def _plain(column: pa.Array) -> pa.Array:
    """Undo the encodings that Arrow's casts do not all take: extensions, categories and views."""
    if isinstance(column.type, pa.BaseExtensionType):
        return _plain(column.storage)
    if types.is_dictionary(column.type):
        return _plain(column.dictionary).take(column.indices)
    if column.type == pa.string_view():
        return pa.array(column.to_pylist(), pa.large_string())
    return column


def _spell_object(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="surrogateescape")
    return "" if value is None else str(value)
