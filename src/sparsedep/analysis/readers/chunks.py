"""The pieces in which every format hands over its rows."""

from collections.abc import Collection, Sequence
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.readers.numbers import DecimalMark
from sparsedep.analysis.readers.subheader import Row

# Small enough to stay in the processor's cache and out of the garbage collector's way.
CHUNK_ROWS = 512


class Plan(NamedTuple):
    """The positions of the columns to read, and the file's decimal mark."""

    numeric: Sequence[int]
    text: Sequence[int]
    mark: DecimalMark
    optional: Collection[int] = ()  # those text columns that the user did not ask for


class RowChunk(NamedTuple):
    """Consecutive rows as the file has them, each with the number of its line."""

    rows: list[Row]
    lines: Sequence[int]

    def column(self, position: int) -> list[str]:
        return list(map(itemgetter(position), self.rows))


class ColumnChunk(NamedTuple):
    """Rows of data, by column. A numeric column is either already parsed or among the texts."""

    texts: dict[int, list[str]]
    floats: dict[int, NDArray[np.float64]]
    lines: Sequence[int]

    def only(self, kept: list[bool]) -> "ColumnChunk":
        """Return the chunk of the marked rows alone."""
        return ColumnChunk(
            {i: list(compress(column, kept)) for i, column in self.texts.items()},
            {i: column[kept] for i, column in self.floats.items()},
            list(compress(self.lines, kept)),
        )
