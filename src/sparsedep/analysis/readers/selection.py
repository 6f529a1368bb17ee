"""Which pairs to read. This module imports nothing heavy, so a faulty command fails at once."""

import codecs
import re
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from sparsedep.analysis.readers.limits import MAX_ROWS

DECIMAL_MARKS = (".", ",")
_PER_FILE = ("decimal", "encoding", "sheet")


class Condition(NamedTuple):
    """One --where: `column` must hold `value`, or must not if `equal` is false."""

    column: str
    equal: bool
    value: str

    @classmethod
    def parse(cls, text: str) -> "Condition":
        """Read COLUMN=VALUE or COLUMN!=VALUE, and raise ValueError for any other form."""
        found = re.fullmatch(r"\s*([^=]*?[^=<>!\s])\s*(!=|==?)(.*)", text, re.S)
        if not found:
            raise ValueError(f"--where takes COLUMN=VALUE or COLUMN!=VALUE, not {text!r}")
        return cls(found[1], found[2] != "!=", found[3].strip())


class Part(NamedTuple):
    """What a selection asks of one of its files."""

    path: str
    numbers: tuple[str, ...]  # the names of the tested columns that this file holds
    signs: tuple[str, ...]  # for each of those, the column that gives its sign; or none at all
    on: tuple[str, ...]
    where: tuple[Condition, ...]
    alleles: tuple[str, ...]
    joined: bool  # whether it is one of two files
    numbered: bool  # whether it has no header, so that its columns go by number
    decimal: str | None
    encoding: str | None
    sheet: str | None
    shared: tuple[str, ...]  # which of the three options above were given once for two files


@dataclass(frozen=True)
class Selection:
    """Columns `x` and `y` of one file, or `x` of the first and `y` of the second.

    The fields are the data options of `sparsedep test`, and the file "-" is standard input.
    """

    files: tuple[str, ...]
    x: str
    y: str
    _: KW_ONLY
    on: tuple[str, ...] = ()
    on2: tuple[str, ...] = ()
    where: tuple[str, ...] = ()
    alleles: str | None = None  # "EFFECT,OTHER"
    alleles2: str | None = None
    loose_ids: bool = False
    universe: int | None = None  # the number of rows tested, if the files list only the hits
    no_header: bool = False
    sign: tuple[
        str, ...
    ] = ()  # the columns that give x and y their signs; two files may share a name
    # One value for all the files, or one for each.
    decimal: tuple[str, ...] = ()
    encoding: tuple[str, ...] = ()
    sheet: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        """Refuse a faulty selection before any file is read."""
        # A config may give a lone value for a list, and a number for a column.
        for name in ("files", "on", "on2", "where", "sign", *_PER_FILE):
            given = getattr(self, name)
            values = () if given is None else [given] if isinstance(given, str | int) else given
            object.__setattr__(self, name, tuple(map(str, values)))
        for name in ("x", "y"):
            object.__setattr__(self, name, str(getattr(self, name)))
        self._check_files()
        self._check_columns()
        self._check_signs()
        self._check_universe()

    def parts(self) -> list[Part]:
        """Split the selection into what it asks of each file."""
        joined = len(self.files) == 2
        forms = self.decimal, self.encoding, self.sheet
        shared = tuple(name for name in _PER_FILE if len(getattr(self, name)) < len(self.files))
        parts = []
        for i, path in enumerate(self.files):
            numbers = ((self.x, self.y)[i],) if joined else (self.x, self.y)
            second = i == 1
            signs = (self.sign[i % len(self.sign)],) if joined and self.sign else self.sign
            alleles = self.alleles2 if second and self.alleles2 else self.alleles
            decimal, encoding, sheet = (form[i % len(form)] if form else None for form in forms)
            part = Part(
                path,
                numbers,
                signs,
                self.on2 if second and self.on2 else self.on,
                tuple(map(Condition.parse, self.where)),
                tuple(alleles.split(",")) if alleles else (),
                joined,
                self.no_header and all(map(str.isdecimal, numbers)),
                decimal,
                encoding,
                sheet,
                shared,
            )
            parts.append(part)
        return parts

    def _check_files(self) -> None:
        if len(self.files) not in (1, 2):
            raise ValueError(f"give one file or two, not {len(self.files)}")
        if self.files.count("-") > 1:
            raise ValueError("only one of the files can be standard input")
        for name in _PER_FILE:
            if len(getattr(self, name)) > len(self.files):
                raise ValueError(f"give --{name} once, or once for each file")
        for mark in self.decimal:
            if mark not in DECIMAL_MARKS:
                raise ValueError(f"the decimal mark must be '.' or ',', not {mark!r}")
        for encoding in self.encoding:
            try:
                "".encode(codecs.lookup(encoding).name)
            except LookupError:
                raise ValueError(f"unknown encoding {encoding!r}; one is cp1252") from None

    def _check_columns(self) -> None:
        if not all(map(str.strip, (self.x, self.y, *self.on, *self.on2, *self.sign))):
            raise ValueError("a column name is empty")
        if self.on2 and (not self.on or len(self.files) == 1):
            raise ValueError("--on2 needs two files and --on")
        if self.on2 and len(self.on2) != len(self.on):
            raise ValueError("--on and --on2 must name the same number of columns")
        if (self.alleles is not None or self.loose_ids) and len(self.files) == 1:
            raise ValueError(f"--{'loose-ids' if self.loose_ids else 'alleles'} needs two files")
        if self.alleles2 is not None and self.alleles is None:
            raise ValueError("--alleles2 needs --alleles")
        for pair in (self.alleles, self.alleles2):
            names = [name.strip() for name in (pair or "").split(",")]
            if pair is not None and not (all(names) and len(set(names)) == len(names) <= 2):
                raise ValueError(f"--alleles takes two columns, as in EFFECT,OTHER, not {pair!r}")
        numbered = [part.numbered for part in self.parts()]
        if self.no_header and not any(numbered):
            raise ValueError("with --no-header, give columns by number, from 1: --x 2 --y 3")

    def _check_signs(self) -> None:
        if len(self.sign) > 2:
            raise ValueError("give --sign once, or once for x and once for y")
        if len(self.files) == 1 and len({name.strip().casefold() for name in self.sign}) == 1:
            raise ValueError(
                "x and y cannot take their signs from one column, as they would then always agree. "
                "Give --sign twice, for x and then for y; a column that has signs can name itself"
            )

    def _check_universe(self) -> None:
        if self.universe is None:
            return
        if type(self.universe) is not int or not 1 <= self.universe <= MAX_ROWS:
            raise ValueError(
                f"--universe takes the number of rows that were tested, from 1 to {MAX_ROWS:,}, "
                f"not {self.universe!r}"
            )
        if len(self.files) == 1:
            raise ValueError(
                "--universe needs two files, each with one study's list. A single table that was "
                "filtered on its columns cannot be mended; test the unfiltered table"
            )
        if self.alleles is not None:
            raise ValueError(
                "--alleles cannot align the rows that only one list holds, so it does not go with "
                "--universe; test the lists' p-values, which need no alignment"
            )
