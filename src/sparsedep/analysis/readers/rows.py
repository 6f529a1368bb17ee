"""Keep the rows of data: skip whatever else lies among them, and refuse rows of the wrong width."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

from sparsedep.analysis.readers.chunks import ColumnChunk, Plan, RowChunk
from sparsedep.analysis.readers.layout import Layout, header_names, matches
from sparsedep.analysis.readers.number_forms import SPREADSHEET_ERROR, is_missing, looks_numeric
from sparsedep.analysis.readers.subheader import Row, is_rule

# A summary row is sought among the last three rows. Its label must not recur in this many.
TAIL_ROWS = 20
_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average"}
_DRAWN = re.compile(r"[-=_─━]{2}")


class RowFilter:
    """Turns the rows below a header into the planned columns, and notes what it leaves out."""

    def __init__(self, layout: Layout, plan: Plan) -> None:
        self.layout, self.plan = layout, plan
        self._tail: list[tuple[Row, int]] = []
        self._noted: dict[str, list[int]] = defaultdict(list)  # the lines that each note is about
        self._data_line = max(layout.subheader, default=0) + 1
        # A repeated header shows in a column whose name is a word, best in a column of numbers.
        worded = [i for i, name in enumerate(layout.names) if not looks_numeric(name)]
        self._watched = sorted(worded, key=lambda i: i not in plan.numeric)[:1]
        self._names = {name.casefold() for name in layout.names if name}
        labels = (cell.strip().casefold() for row in layout.subheader.values() for cell in row)
        self._words = {word for word in (*self._names, *labels) if not looks_numeric(word)}
        self._follow(layout.names, layout.header_line)

    def columns(self, chunk: RowChunk) -> ColumnChunk:
        """Return the planned columns of those of the next rows that are data."""
        if not self._is_regular(chunk):
            pairs = zip(*chunk, strict=True)
            kept = [(self._arranged(row), line) for row, line in pairs if self._is_data(row, line)]
            chunk = RowChunk([row for row, _ in kept], [line for _, line in kept])
        self.remember_end(chunk)
        texts = {i: chunk.column(i) for i in {*self.plan.numeric, *self.plan.text}}
        return ColumnChunk(texts, {}, chunk.lines)

    def may_bypass(self, lines: Sequence[str], first: int) -> bool:
        """Tell whether lines that hold numbers in the tested columns are sure to be plain data."""
        unseen = [self.layout.names[i] for i in self._watched if i not in self.plan.numeric]
        in_order = first >= self._data_line and self._sources is None
        return in_order and not any(name in "".join(lines) for name in unseen)

    def remember_end(self, chunk: RowChunk) -> None:
        """Keep the newest rows of data, so that `finish` can look for a summary among them."""
        newest = zip(chunk.rows[-TAIL_ROWS:], chunk.lines[-TAIL_ROWS:], strict=True)
        self._tail = [*self._tail, *newest][-TAIL_ROWS:]

    def finish(self) -> list[str]:
        """Refuse a table that ends in a summary row, and return notes on what was skipped."""
        # A row of totals would pass for one extreme pair. A label that recurs is a category.
        labels = Counter(cell for row, _ in self._tail for cell in row)
        for row, line in self._tail[-3:]:
            for cell in row:
                if cell.strip(" :").casefold() in _SUMMARIES and labels[cell] == 1:
                    raise ValueError(f"line {line} ({cell!r}) looks like a summary row; remove it")
        return [f"{what} ({len(at):,}, from line {at[0]})" for what, at in self._noted.items()]

    def _is_regular(self, chunk: RowChunk) -> bool:
        """Tell, without a Python loop over the rows, that every row is plain data."""
        if not self.may_bypass([], chunk.lines[0]):
            return False
        if set(map(len, chunk.rows)) != {self._width} or not all(map(any, chunk.rows)):
            return False
        starts = (cell for i in {0, self.layout.first} for cell in chunk.column(i))
        watched = "\n".join(["\n".join(chunk.column(i)) for i in self._watched])
        cells = map(str.strip, watched.casefold().replace("\ufeff", "").split("\n"))
        return (
            "\n#" not in "\n".join(["", *starts])
            and self._words.isdisjoint(cells)
            and not _DRAWN.search(watched)
        )

    def _is_data(self, row: Row, line: int) -> bool:
        if not any(cell.strip().strip("\x1a") for cell in row) or row[0].startswith("```"):
            return False
        if line in self.layout.subheader or row in self.layout.subheader.values():
            first = self._shown(next(iter(self.layout.subheader.values())))
            return self._skip(
                f"rows such as {first} between the header and the data were skipped", line
            )
        if is_rule(row):
            return self._skip("rules among the rows were skipped", line)
        names = header_names(row, self.layout.separator, self.layout.names)
        start = "".join(row[: self.layout.first + 1])
        hashed = start.startswith("#") and not SPREADSHEET_ERROR.fullmatch(start.strip())
        if self._is_header(names, start if hashed else ""):
            self._follow(names, line)
            if self._sources is None:
                return self._skip("repeats of the header were skipped", line)
            return self._skip("further headers, with other columns, were followed by name", line)
        fits = len(row) >= self._named and not any(map(str.strip, row[self._width :]))
        if hashed:
            # "#12" may be an id; "# 12" is a comment.
            could_be_id = fits and start[1:2] not in ("", " ", "#")
            numbers = (self._arranged(row)[i] for i in self.plan.numeric)
            if not (could_be_id and all(map(looks_numeric, numbers))):
                return self._skip("comment lines among the rows were skipped", line)
            self._noted["rows that start with # but hold numbers were read as data"].append(line)
        if self._lacking:
            raise ValueError(
                f"line {self._header_line} is another header, and has no single column named "
                f"{self._lacking[0]!r}; give the parts the same names, or save them apart"
            )
        if not fits:
            raise self._wrong_width(row, line)
        return True

    def _wrong_width(self, row: Row, line: int) -> ValueError:
        count = "1 field" if len(row) == 1 else f"{len(row)} fields"
        cure = "put quotes around a cell that holds the separator"
        if len(row) < self._width:
            cure = "if a value is missing, fill its place with NA"
        return ValueError(
            f"line {line} ({self._shown(row)}) has {count} where {self._width} are expected; "
            f"{cure}, or start the line with # if it is a comment"
        )

    def _shown(self, row: Row) -> str:
        return repr(self.layout.separator.join(row).replace("\t", " ")[:40])

    def _skip(self, note: str, line: int) -> bool:
        self._noted[note].append(line)
        return False

    def _is_header(self, names: Row, hashed_start: str) -> bool:
        """Tell whether a row names columns. Most of its cells are then the first header's names.

        A row that starts with # would otherwise be skipped as a comment, so less is asked of it:
        it needs a word for each column, and half of the names if it could be a sentence.
        """
        cells = [name.casefold() for name in names if name]
        if not hashed_start and self._words.isdisjoint(cells):
            return False
        known = [cell for cell in cells if cell in self._names or f"#{cell}" in self._names]
        new = [cell for cell in cells if cell not in known]
        if all(map(looks_numeric, cells)) or any(
            looks_numeric(c) and not is_missing(c) for c in new
        ):
            return False
        if len(known) > len(new) and len(known) >= min(2, len(self._names)):
            return True
        full = len(cells) == sum(map(bool, self.layout.names)) > 1 and not any(map(is_missing, new))
        is_prose = self.layout.separator == " " or hashed_start[1:2] in ("", " ", "#")
        return bool(hashed_start) and full and (len(known) >= len(new) or not is_prose)

    def _follow(self, names: Sequence[str], line: int) -> None:
        """Take the rows from this line on to have these columns."""
        first = self.layout.names
        if not first[0] and names[0] and (self.layout.short_header or len(names) < len(first)):
            names = ["", *names]  # R gives the row names no heading
        sources = [_source(name, i, names) for i, name in enumerate(first)]
        used = [*self.plan.numeric, *self.plan.text]
        unmoved = len(names) == len(first) and all(sources[i] == i for i in used)
        # For each column of the first header, its field under this one. None if nothing moved.
        self._sources = None if unmoved else sources
        needed = (i for i in used if i not in self.plan.optional)
        self._lacking = [first[i] for i in needed if sources[i] is None]
        self._header_line, self._width = line, len(names)
        # Separators that end the header need not end the rows.
        self._named = max(i + 1 for i, name in enumerate(names) if name)

    def _arranged(self, row: Row) -> Row:
        """Put a row's fields in the order of the first header."""
        if self._sources is None:
            return row
        return ["" if i is None or i >= len(row) else row[i] for i in self._sources]


def _source(name: str, position: int, names: Sequence[str]) -> int | None:
    """Find where a column of the first header is under a later one."""
    if position < len(names) and names[position] == name:
        return position
    found = matches(names, name)
    return found[0] if len(found) == 1 else None


# An open file: its layout, and the function that reads its rows through a filter.
OpenTable = tuple[Layout, Callable[[RowFilter], Iterator[ColumnChunk]]]
