"""Convert the cells of a column to correctly rounded floats, a chunk of rows at a time."""

import re
import sys
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.readers.number_forms import (
    MISSING,
    NUMBER,
    WITH_THOUSANDS,
    is_missing,
    looks_numeric,
    respell,
    why_unread,
)

_AS_NAN = {spelling: "nan" for cell in MISSING for spelling in (cell, cell.lower(), cell.upper())}
_OTHER_MARK = {".": ",", ",": "."}
_MARK_NAME = {".": "point", ",": "comma"}
# 1,234 and 1.234 are each a fraction in one country and a whole number in another.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class DecimalMark:
    """A file's decimal mark: the one given, or else the one that its numbers agree on."""

    def __init__(self, given: str | None, semicolons: bool) -> None:
        self.given = given
        self._semicolons = semicolons
        self._example: dict[str, str] = {}
        self._certain = False
        self._unmarked = False

    @property
    def settled(self) -> str | None:
        """The mark, once more numbers that have it could tell nothing new."""
        return self.given or (next(iter(self._example)) if self._certain else None)

    def observe(self, cells: Sequence[str], text: str, lines: Sequence[int]) -> None:
        """Learn from a chunk of cells, and refuse a mix of marks. `text` is the cells joined."""
        if self.given:
            return
        for mark in ".,":
            if mark not in text or (self._certain and mark in self._example):
                continue
            for cell, line in zip(cells, lines, strict=True):
                if mark in cell and re.search(r"\d", cell) and looks_numeric(cell):
                    self._example.setdefault(mark, f"{cell!r} on line {line}")
                    if not _EITHER.fullmatch(respell(cell)[1]):
                        self._certain = True
                        break
        if len(self._example) == 2:
            raise ValueError(
                f"the numbers mix points ({self._example['.']}) and commas ({self._example[',']}); "
                "if one of them separates thousands, name the other with --decimal"
            )
        if self._semicolons and not (self._certain or self._unmarked):
            self._unmarked = any(cell.strip().lstrip("+-").isdigit() for cell in cells)

    def check(self) -> None:
        """Refuse a file in which the mark could as well be a thousands separator."""
        for mark, example in self._example.items():
            doubtful = self._unmarked if self._semicolons else mark == ","
            if doubtful and not self._certain:
                raise ValueError(
                    f"the {_MARK_NAME[mark]} in {example} may mark decimals or thousands; "
                    f"give --decimal '{mark}' for decimals or --decimal '{_OTHER_MARK[mark]}' "
                    "for thousands"
                )


class ColumnParser:
    """Collects the numbers of one column, from chunks of text or of floats."""

    def __init__(self, name: str, mark: DecimalMark) -> None:
        self._name, self._mark = name, mark
        self._chunks = [np.empty(0)]
        self._rows = 0
        self._exact: dict[int, Decimal] = {}
        self._sides: dict[int, int] = {}  # by row, for the values beyond a limit

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        """Parse the next cells. `lines` are their line numbers, for the error messages."""
        text = "\n".join(cells)
        self._mark.observe(cells, text, lines)
        try:
            plain = self._plain_chunk(cells, text)
            values = np.array(plain, dtype=np.float64)
        except ValueError:
            rows = range(self._rows, self._rows + len(cells))
            plain = list(map(self._plain_cell, cells, lines, rows))
            values = np.array(plain, dtype=np.float64)
        self._keep_extremes(plain, values, lines)
        self.add_floats(values)

    def add_floats(self, values: NDArray[np.float64]) -> None:
        """Append numbers that a library has already parsed."""
        self._chunks.append(values)
        self._rows += len(values)

    def finish(self) -> Column:
        """Return all the numbers that were added, as one column."""
        beyond = None
        if self._sides:
            beyond = np.zeros(self._rows, np.int8)
            beyond[list(self._sides)] = list(self._sides.values())
        return Column.of(np.concatenate(self._chunks), self._exact, beyond)

    def _plain_chunk(self, cells: Sequence[str], text: str) -> list[str]:
        """Respell a chunk for NumPy all at once. Raise ValueError if it needs a closer look."""
        given = self._mark.given
        # NumPy would take 1_000 and the digits of other scripts.
        if "_" in text or not text.isascii() or text.count("\n") != len(cells) - 1:
            raise ValueError
        if given and _OTHER_MARK[given] in text:
            raise ValueError
        if "," in text:
            if "," in cells:  # would turn into ".", a missing value
                raise ValueError
            cells = text.replace(",", ".").split("\n")
        return list(map(_AS_NAN.get, cells, cells))

    def _plain_cell(self, cell: str, line: int, row: int) -> str:
        (side, plain), given = respell(cell), self._mark.given
        if is_missing(plain):
            return "nan"
        if side:
            self._sides[row] = side
        if given and _OTHER_MARK[given] in plain:
            grouped = WITH_THOUSANDS.fullmatch(plain)
            if grouped and grouped[1] != given:
                plain = plain.replace(grouped[1], "")
            elif grouped or looks_numeric(plain):
                raise self._error(cell, line, f"is not a number with a decimal {_MARK_NAME[given]}")
        if NUMBER.fullmatch(plain.replace(",", ".")):
            return plain.replace(",", ".").partition("(")[0]  # C writes -nan(ind)
        problem = why_unread(plain)
        if row == 0 and not any(map(str.isdigit, plain)):
            problem += ". If this row belongs to the header, as a row of units does, remove it"
        raise self._error(cell, line, problem)

    def _keep_extremes(
        self, plain: list[str], values: NDArray[np.float64], lines: Sequence[int]
    ) -> None:
        """Remember the numbers that a float cannot tell apart, such as 1e-400 and 1e-500."""
        rows = np.flatnonzero((np.abs(values) < sys.float_info.min) | np.isinf(values)).tolist()
        exact = {}
        for cell in set(map(plain.__getitem__, rows)):
            try:
                number = Decimal(cell)
            except InvalidOperation:
                raise self._error(cell, lines[plain.index(cell)], "is out of range") from None
            if number.is_finite() and not number.is_zero():
                exact[cell] = number
        if exact:
            self._exact.update({self._rows + i: exact[plain[i]] for i in rows if plain[i] in exact})

    def _error(self, cell: str, line: int, problem: str) -> ValueError:
        shown = cell if len(cell) <= 40 else cell[:40] + "..."
        return ValueError(f"line {line}, column {self._name!r}: {shown!r} {problem}")
