"""Convert cells to correctly rounded floats, a block of rows at a time."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

import numpy as np
from numpy.typing import NDArray

MISSING = ("", ".", "NA", "N/A", "#N/A", "#NA", "<NA>", "NaN", "NULL", "None")

_AS_NAN = {spelling: "nan" for cell in MISSING for spelling in (cell, cell.lower(), cell.upper())}
_NUMBER = re.compile(
    r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity|nan(\(\w*\))?)", re.I | re.A
)
_OTHER_MARK = {".": ",", ",": "."}
_MARK_NAME = {".": "point", ",": "comma"}
# 1,234 and 1.234 are each a fraction in one country and a whole number in another.
_EITHER = re.compile(r"\s*[+\-−]?[1-9]\d{0,2}[.,]\d{3}\s*")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")


@dataclass(frozen=True)
class Column:
    """Numbers, NaN where missing. `ordinal` has the order and signs of the written numbers."""

    values: NDArray[np.float64]
    ordinal: NDArray[np.float64]
    out_of_range: int = 0

    def take(self, rows: NDArray[np.intp]) -> "Column":
        values = self.values[rows]
        ordinal = self.ordinal[rows] if self.out_of_range else values
        return Column(values, ordinal, self.out_of_range)


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _AS_NAN


def looks_numeric(cell: str) -> bool:
    """Whether the cell could belong to a number column, whichever the decimal mark."""
    return is_missing(cell) or _NUMBER.fullmatch(_tidy(cell).replace(",", ".")) is not None


def _tidy(cell: str) -> str:
    return cell.strip().strip("\0\u200b\ufeff\udca0").replace("−", "-")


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
        """Take in a block's evidence; `text` is its cells joined."""
        if self.given:
            return
        for mark in ".,":
            if mark not in text or (self._certain and mark in self._example):
                continue
            for cell, line in zip(cells, lines, strict=True):
                if mark in cell and re.search(r"\d", cell) and looks_numeric(cell):
                    self._example.setdefault(mark, f"{cell!r} on line {line}")
                    if not _EITHER.fullmatch(cell):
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
    """Collects one column."""

    def __init__(self, name: str, mark: DecimalMark) -> None:
        self._name, self._mark = name, mark
        self._blocks = [np.empty(0)]
        self._rows = 0
        self._exact: dict[int, Decimal] = {}

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        text = "\n".join(cells)
        self._mark.observe(cells, text, lines)
        try:
            plain = self._plain_block(cells, text)
            values = np.array(plain, dtype=np.float64)
        except ValueError:
            plain = [self._plain_cell(cell, line) for cell, line in zip(cells, lines, strict=True)]
            values = np.array(plain, dtype=np.float64)
        self._keep_extremes(plain, values, lines)
        self.add_floats(values)

    def add_floats(self, values: NDArray[np.float64]) -> None:
        self._blocks.append(values)
        self._rows += len(values)

    def finish(self) -> Column:
        values = np.concatenate(self._blocks)
        if not self._exact:
            return Column(values, values)
        return Column(values, _exact_order(values, self._exact), len(self._exact))

    def _plain_block(self, cells: Sequence[str], text: str) -> list[str]:
        """Respell a block for NumPy with no Python loop; ValueError if it needs a closer look."""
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

    def _plain_cell(self, cell: str, line: int) -> str:
        plain, given = _tidy(cell), self._mark.given
        if is_missing(plain):
            return "nan"
        if given and _OTHER_MARK[given] in plain:
            grouped = _GROUPED.fullmatch(plain)
            if not grouped or grouped[1] == given:
                raise self._error(cell, line, f"is not a number with a decimal {_MARK_NAME[given]}")
            plain = plain.replace(grouped[1], "")
        if _NUMBER.fullmatch(plain.replace(",", ".")):
            return plain.replace(",", ".").partition("(")[0]  # C writes -nan(ind)
        if _GROUPED.fullmatch(plain):
            raise self._error(cell, line, "has thousands separators; give --decimal '.' or ','")
        raise self._error(cell, line, "is not a number (write a missing value as NA)")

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


def _exact_order(values: NDArray[np.float64], exact: dict[int, Decimal]) -> NDArray[np.float64]:
    """Signed ranks of the sizes, in which equal floats are told apart by the numbers as written."""
    sizes = [number.copy_abs() for number in exact.values()]
    place = {size: i for i, size in enumerate(sorted({Decimal(0), Decimal("inf"), *sizes}))}
    finer = np.where(np.isinf(values), len(place) - 1, 0)
    finer[list(exact)] = [place[size] for size in sizes]
    coarse = np.unique(np.abs(values), return_inverse=True)[1].astype(np.int64)
    ranks = 1 + np.unique(coarse * len(place) + finer, return_inverse=True)[1]
    signs = np.sign(values)
    signs[list(exact)] = [-1 if number < 0 else 1 for number in exact.values()]
    return signs * ranks
