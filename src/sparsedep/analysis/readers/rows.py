"""Keep the rows of data: skip empty rows and comments, and refuse rows of the wrong width."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.readers.layout import Layout, Row, header_names
from sparsedep.analysis.readers.numbers import DecimalMark, looks_numeric

# Small enough to stay in the processor's cache and out of the garbage collector's way.
CHUNK_ROWS = 512

_SPREADSHEET_ERROR = re.compile(r"#(N/?A|[A-Z/0]+[!?])", re.I)
_TAIL = 20
_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average"}


class Plan(NamedTuple):
    """The positions of the columns to read."""

    numeric: Sequence[int]
    text: Sequence[int]
    mark: DecimalMark


class ColumnChunk(NamedTuple):
    """Rows of data, by column. A numeric column is either already parsed or among the texts."""

    texts: dict[int, list[str]]
    floats: dict[int, NDArray[np.float64]]
    lines: Sequence[int]

    def where(self, kept: list[bool]) -> "ColumnChunk":
        return ColumnChunk(
            {i: list(compress(column, kept)) for i, column in self.texts.items()},
            {i: column[kept] for i, column in self.floats.items()},
            list(compress(self.lines, kept)),
        )


class RowChunk(NamedTuple):
    rows: list[Row]
    lines: Sequence[int]

    def column(self, position: int) -> list[str]:
        return list(map(itemgetter(position), self.rows))

    def cells(self, plan: Plan) -> ColumnChunk:
        return ColumnChunk({i: self.column(i) for i in {*plan.numeric, *plan.text}}, {}, self.lines)


Opened = tuple[Layout, Callable[[Plan], Iterator[RowChunk | ColumnChunk]]]


class RowFilter:
    def __init__(self, layout: Layout, numeric: Sequence[int]) -> None:
        self._layout, self._numeric = layout, numeric
        self._width = len(layout.names)
        # Separators that end the header need not end the rows.
        self._named = max(i + 1 for i, name in enumerate(layout.names) if name or i in numeric)
        self._tail: list[tuple[Row, int]] = []
        self._comments: list[int] = []
        self._hashed: list[int] = []
        self._headers: list[int] = []
        # A header whose number columns have numbers for names cannot be told from data.
        self._telling = [i for i in numeric if not looks_numeric(layout.names[i])][:1]

    def keep(self, block: RowChunk) -> RowChunk:
        if not self._is_regular(block):
            kept = [pair for pair in zip(*block, strict=True) if self._is_data(*pair)]
            block = RowChunk([row for row, _ in kept], [line for _, line in kept])
        newest = zip(block.rows[-_TAIL:], block.lines[-_TAIL:], strict=True)
        self._tail = [*self._tail, *newest][-_TAIL:]
        return block

    def finish(self) -> list[str]:
        """Check the table's end, and return notes on what was skipped."""
        self._refuse_summary()
        found = {
            "repeats of the header were skipped": self._headers,
            "comment lines among the rows were skipped": self._comments,
            "rows that start with # but hold numbers were read as data": self._hashed,
        }
        return [f"{what} ({len(at):,}, from line {at[0]})" for what, at in found.items() if at]

    def _refuse_summary(self) -> None:
        """A row of totals would pass for one extreme pair. A label that recurs is a category."""
        labels = Counter(cell for row, _ in self._tail for cell in row)
        for row, line in self._tail[-3:]:
            for cell in row:
                if cell.strip(" :").casefold() in _SUMMARIES and labels[cell] == 1:
                    raise ValueError(f"line {line} ({cell!r}) looks like a summary row; remove it")

    def _is_regular(self, block: RowChunk) -> bool:
        return (
            set(map(len, block.rows)) == {self._width}
            and all(map(any, block.rows))
            and "\n#" not in "\n" + "\n".join(block.column(0))
            and not any(self._layout.names[i] in "".join(block.column(i)) for i in self._telling)
        )

    def _is_header(self, row: Row) -> bool:
        names = header_names(row, self._layout.separator, self._layout.names)
        return list(filter(None, names)) == list(filter(None, self._layout.names))

    def _is_data(self, row: Row, line: int) -> bool:
        if not any(cell.strip().strip("\x1a") for cell in row) or row[0].startswith("```"):
            return False
        if self._telling and self._is_header(row):
            self._headers.append(line)
            return False
        fits = len(row) >= self._named and not any(map(str.strip, row[self._width :]))
        if row[0].startswith("#") and not _SPREADSHEET_ERROR.fullmatch(row[0].strip()):
            # "#12" may be an id; "# 12" is a comment.
            could_be_id = fits and row[0][1:2] not in ("", " ", "#")
            if not (could_be_id and all(looks_numeric(row[i]) for i in self._numeric)):
                self._comments.append(line)
                return False
            self._hashed.append(line)
        if not fits:
            start = self._layout.separator.join(row)[:40]
            raise ValueError(
                f"line {line} ({start!r}) has {len(row)} field{'s' * (len(row) != 1)} where "
                f"{self._width} are expected; put quotes around a cell that holds the separator, "
                "write a missing value as NA, and start a comment with #"
            )
        return True
