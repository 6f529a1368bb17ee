"""Find the header, and which field of a row each of its names stands for."""

import difflib
import math
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from sparsedep.analysis.readers.decoding import has_undecoded_bytes
from sparsedep.analysis.readers.number_forms import is_missing, looks_numeric
from sparsedep.analysis.readers.subheader import (
    Row,
    gct_metadata_rows,
    index_name,
    subheader_length,
)

SAMPLE_ROWS = 200
_EMPTY = "there is no table in it: it is empty"
_NO_HEADER = "give --no-header, and the columns by number, from 1"


class ColumnsNotFound(ValueError):
    """No line holds all the requested names."""


@dataclass(frozen=True)
class Layout:
    """Where a file's table is, and what its columns are called."""

    header_line: int  # counted from 1; with no header, the line above the rows
    separator: str
    names: tuple[str, ...]  # one for each field of a data row
    short_header: bool = False
    trailing_separator: bool = False  # ends the rows but not the header
    sample: Sequence[Row] = field(default=(), repr=False)  # the top rows of data
    subheader: Mapping[int, Row] = field(default_factory=dict)  # by line; see subheader.py
    index_name: str = ""  # what the subheader calls the first column

    @cached_property
    def first(self) -> int:
        """The position of the table's first column, which empty columns may precede."""
        named = next((i for i, name in enumerate(self.names) if name), 0)
        filled = sum(any(map(str.strip, row[named - 1 : named])) for row in self.sample)
        return named - 1 if named and 2 * filled >= len(self.sample) else named

    @property
    def has_row_names(self) -> bool:
        """Whether the first column holds row names, which R and pandas write without a heading."""
        return not self.names[self.first] or bool(self.index_name)

    def find(self, name: str) -> list[int]:
        """Return the positions of the columns that the name fits."""
        is_index = self.index_name and matches([self.index_name], name)
        return matches(self.names, name) or ([0] if is_index else [])

    def position(self, name: str) -> int:
        """Return the position of the named column, or raise ValueError unless just one fits."""
        found = self.find(name)
        if not found:
            raise not_found(name, [self.index_name, *self.names])
        if len(found) > 1:
            listed = " and ".join(f"{i + 1} ({self.names[i]!r})" for i in found)
            raise ValueError(f"the name {name!r} is ambiguous: it fits columns {listed}")
        return found[0]


def matches(names: Sequence[str], name: str) -> list[int]:
    """Return the positions of `name`: spelled exactly, or else in another case or spacing."""
    exact = [i for i, other in enumerate(names) if other == name.strip()]
    folded = _fold(name)
    return exact or [i for i, other in enumerate(names) if _fold(other) == folded]


def find_layout(
    splits: Mapping[str, Sequence[Row]], wanted: Sequence[str], numbered: bool, skipped: int = 0
) -> Layout:
    """Choose among the ways to split the top lines, given by separator in order of preference.

    A title or a comment can hold the wanted names too. The header is the last line that holds
    them before the first row of numbers. `skipped` empty lines lie above those that are given.
    """
    if numbered:
        return _numbered_layout(splits, wanted)
    best: tuple[tuple[float, int], Layout, dict[int, Row]] | None = None
    for index in range(max(map(len, splits.values()))):
        if best and index >= best[0][0]:
            break
        for separator, rows in splits.items():
            names = header_names(rows[index], separator, wanted)
            if not all(matches(names, name) for name in wanted):
                continue
            below = [(i, row) for i, row in enumerate(rows) if i > index and _is_content(row)]
            top = {skipped + i + 1: row for i, row in below}
            layout = _align(skipped + index + 1, separator, names, list(top.values())[:SAMPLE_ROWS])
            first = next((i for i, row in below if _fits(layout, row, wanted)), math.inf)
            if best is None or (first, -index) < best[0]:
                best = (first, -index), layout, top
            if len(names) > 1:  # a weaker separator would only cut the names apart
                break
    if best is None:
        raise _no_header(splits, wanted)
    _, layout, top = best
    head = splits[layout.separator]
    # A row of data can hold the "names" 1 and 2. Then the row above it is data too.
    for above in head[: layout.header_line - skipped - 1][-1:]:
        full = len(above) == len(layout.names) and not any(map(is_missing, above))
        if all(map(looks_numeric, wanted)) and full and _fits(layout, above, wanted):
            raise ColumnsNotFound(f"it has no header: {_NO_HEADER}")
    metadata = gct_metadata_rows(head)  # below the version, the declaration and the header
    layout = with_rows(layout, top, wanted, skipped + 3 + metadata if metadata else 0)
    if layout.short_header:
        _check_row_names(layout)
    elif not layout.has_row_names:
        _check_not_shifted(layout)
    return layout


def with_rows(
    layout: Layout, top: Mapping[int, Row], wanted: Sequence[str], declared_end: int = 0
) -> Layout:
    """Divide the top rows, given by line, into the layout's subheader and its sample of data.

    `declared_end` is the subheader's last line, if the file states it.
    """
    lines, rows = list(top), list(top.values())
    if declared_end:
        length = sum(line <= declared_end for line in lines)
    else:
        length = subheader_length(rows, [matches(layout.names, name)[0] for name in wanted])
    return replace(
        layout,
        sample=rows[length : length + SAMPLE_ROWS],
        subheader={line: top[line] for line in lines[:length]},
        index_name=index_name(rows[length - 1]) if length > 1 and not declared_end else "",
    )


def _numbered_layout(splits: Mapping[str, Sequence[Row]], wanted: Sequence[str]) -> Layout:
    """Take the separator that puts numbers in the wanted columns of the most rows."""
    options = []
    for separator, rows in splits.items():
        if content := list(filter(_is_content, rows))[:SAMPLE_ROWS]:
            width = Counter(map(len, content)).most_common(1)[0][0]
            names = tuple(str(i + 1) for i in range(width))
            layout = Layout(0, separator, names)
            exist = set(wanted) <= set(names)
            fitting = sum(exist and _fits(layout, row, wanted) for row in content)
            options.append(((fitting, exist, width > 1), replace(layout, sample=content)))
    if not options:
        raise ColumnsNotFound(_EMPTY)
    (_, exist, _), layout = max(options, key=lambda option: option[0])
    if not exist:
        raise ColumnsNotFound(f"its columns are numbered from 1 to {len(layout.names)}")
    return layout


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).lstrip("#")


def _is_content(row: Row) -> bool:
    return any(map(str.strip, row)) and not row[0].startswith(("# ", "##")) and row[0] != "#"


def header_names(row: Row, separator: str, wanted: Sequence[str]) -> Row:
    """Return the names that a row would give as a header. `wanted` names are kept as they are."""
    names = [name.strip().strip("\ufeff\u200b") for name in row]
    # NumPy and VCF-like formats write the header as a comment.
    if names and names[0] == "#" and separator == " ":
        return names[1:]
    if names and names[0].startswith("# ") and names[0] not in wanted:
        names[0] = names[0][2:].strip()
    return names


def _align(line: int, separator: str, names: Row, sample: list[Row]) -> Layout:
    """Account for rows that have one field more than the header."""
    longer = [row for row in sample if len(row) == len(names) + 1]
    if 2 * len(longer) <= len(sample):
        return Layout(line, separator, tuple(names))
    if not any(row[-1].strip() for row in longer):
        return Layout(line, separator, tuple(names), trailing_separator=True)
    return Layout(line, separator, ("", *names), short_header=True)


def _fits(layout: Layout, row: Row, wanted: Sequence[str]) -> bool:
    positions = [matches(layout.names, name)[0] for name in wanted]
    return (
        max(positions) < len(row)
        and not any(row[len(layout.names) :])
        and all(looks_numeric(row[i]) for i in positions)
    )


def _check_row_names(layout: Layout) -> None:
    """If the extra field is not the first, every column would be read from its neighbour."""
    first = [row[0] for row in layout.sample]
    fractions = any("." in cell or "," in cell for cell in first)
    if all(map(looks_numeric, first)) and (fractions or 2 * len(set(first)) <= len(first)):
        raise ValueError(
            f"the rows have one field more than the header on line {layout.header_line}, and "
            "their first field does not look like row names; give every column a name"
        )


def _check_not_shifted(layout: Layout) -> None:
    """A spreadsheet pads R's short header on the right, so each name is one column too far left."""
    after = max(i for i, name in enumerate(layout.names) if name) + 1
    filled = [row for row in layout.sample if after < len(row) and row[after].strip()]
    if (
        after < len(layout.names)
        and 2 * len(filled) > len(layout.sample)
        and not all(looks_numeric(row[layout.first]) for row in filled)
    ):
        raise ValueError(
            f"column {after + 1} has values but no name on line {layout.header_line}, so the "
            "names may be shifted to the left; give every column a name"
        )


def _no_header(splits: Mapping[str, Sequence[Row]], wanted: Sequence[str]) -> ValueError:
    """Describe the line that is most likely to be the header."""
    guesses = []
    for rows in splits.values():
        content = [row for row in rows if _is_content(row)]
        if content:
            width = Counter(map(len, content)).most_common(1)[0][0]
            full = [row for row in content if len(row) in (width - 1, width)]
            named = (
                row for row in full if 2 * sum(map(bool, row)) >= max(width, min(3, width * 2))
            )
            header = next(named, full[0])
            guesses.append((width > 1, [name.strip() for name in header]))
    if not guesses:
        return ColumnsNotFound(_EMPTY)
    names = max(guesses, key=lambda guess: guess[0])[1]
    if any("\0" in name for name in names):
        return ColumnsNotFound("it is not a text table, an xlsx workbook, Parquet or Feather")
    if all(map(looks_numeric, names)):
        return ColumnsNotFound(f"it has no header: {_NO_HEADER}")
    error = not_found(next((n for n in wanted if not matches(names, n)), wanted[0]), names)
    if any(looks_numeric(name) and not is_missing(name) for name in (*names, *wanted)):
        return ColumnsNotFound(f"{error}. If it has no header, {_NO_HEADER}")
    return error


def not_found(name: str, names: Iterable[str]) -> ValueError:
    """Return the error for an unknown column, which lists the names that there are."""
    names = [other for other in names if other]
    listed = ", ".join(repr(other[:40]) for other in names[:30])
    if len(names) > 30:
        listed += ", ..."
    message = f"no column is named {name!r}; the columns are {listed}"
    if any(map(has_undecoded_bytes, names)):
        message += ". The header is not UTF-8: name its code page with --encoding"
    elif close := difflib.get_close_matches(name, names, n=1):
        message += f". Did you mean {close[0]!r}?"
    return ColumnsNotFound(message)
