"""Parse plain stretches of a long text file with Arrow, which is several times faster."""

import re
import sys
from collections.abc import Collection
from itertools import compress

import numpy as np
import pyarrow as pa
from pyarrow import csv

from sparsedep.analysis.readers.chunks import ColumnChunk, Plan
from sparsedep.analysis.readers.layout import Layout
from sparsedep.analysis.readers.number_forms import MISSING


def parse_plain(lines: list[str], first: int, layout: Layout, plan: Plan) -> ColumnChunk | None:
    """Parse the planned columns of some lines, of which the first has the number `first`.

    Return None if any line needs the careful reader, or if Arrow might read it in another way.
    """
    separator, text = layout.separator, "".join(["\n", *lines])
    if separator == " " and '"' not in text:
        text = _unpadded(text)
    gaps = ("\t", "  ", "\n ", " \n") if separator == " " else (' "',)
    padded = '"' in text and any(gap in text for gap in gaps)
    comment_or_empty = rf'\n[\s"{re.escape(separator)}]*[\n#`\ufeff]'
    if padded or re.search(comment_or_empty, text):
        return None
    try:
        data = text.encode()
        numbers = _read(data, layout, plan.numeric, pa.float64(), plan.mark.settled or ".")
        if len(numbers[plan.numeric[0]]) != len(lines):  # a quoted cell spans lines
            return None
        floats = {i: _floats(column) for i, column in numbers.items()}
        edges = {i: (np.abs(v) < sys.float_info.min) | np.isinf(v) for i, v in floats.items()}
        edges = {i: edge for i, edge in edges.items() if edge.any()}
        words = _read(data, layout, {*plan.text, *edges}, pa.string())
    except (pa.ArrowInvalid, UnicodeEncodeError):
        return None
    texts = {i: column.to_pylist() for i, column in words.items()}
    # 1e-400 is not 0, and only the careful reader keeps its place.
    if any(re.match("[^1-9eE]*[1-9]", c) for i in edges for c in set(compress(texts[i], edges[i]))):
        return None
    return ColumnChunk(texts, floats, range(first, first + len(lines)))


def _unpadded(text: str) -> str:
    text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("  ", " ")
    return text.replace("\n ", "\n").replace(" \n", "\n")


def _read(
    data: bytes, layout: Layout, positions: Collection[int], kind: pa.DataType, mark: str = "."
) -> dict[int, pa.Array]:
    if not positions:
        return {}
    names = [str(i) for i in range(len(layout.names))]
    types = {names[i]: kind for i in positions}
    table = csv.read_csv(
        pa.BufferReader(data),
        csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
        csv.ParseOptions(delimiter=layout.separator),
        csv.ConvertOptions(
            column_types=types, include_columns=list(types), null_values=MISSING, decimal_point=mark
        ),
    )
    return {i: table[names[i]].chunk(0) for i in positions}


def _floats(column: pa.Array) -> np.ndarray:
    """Convert by hand, as Arrow's way imports pandas, which takes longer than a million rows."""
    valid, data = column.buffers()
    values = np.frombuffer(data, np.float64, len(column))
    if not column.null_count:
        return values.copy()
    bits = np.unpackbits(np.frombuffer(valid, np.uint8), count=len(column), bitorder="little")
    return np.where(bits, values, np.nan)
