"""Turn bytes into lines of text, and measure the text before any of it is parsed."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from sparsedep.analysis.readers import limits
from sparsedep.analysis.readers.source import first_bytes

# Tried on the header alone, and kept only if the requested column names then appear in it.
CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "mac-roman", "gbk", "cp932", "cp949", "big5")

_UNDECODED = re.compile("[\udc80-\udcff]")
_CHARACTERS_AT_ONCE = 2**20
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


class Survey(NamedTuple):
    """What one pass over a text shows, before any of it is parsed."""

    encoding: str
    lines: int
    decodes: bool  # whether every byte is valid in that encoding
    is_ascii: bool
    ends_line: bool  # whether the last line has a line end


def has_undecoded_bytes(text: str) -> bool:
    """Tell whether the text holds bytes that were not valid in its encoding."""
    return not text.isascii() and _UNDECODED.search(text) is not None


@contextmanager
def open_text(stream: IO[bytes], encoding: str) -> Iterator[IO[str]]:
    """Read from the start, with every kind of line end as a newline.

    Bytes that do not decode are kept as they are: numbers are ASCII in every code page, so a
    legacy file needs no guess unless a column name or an id depends on it.
    """
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, errors="surrogateescape")
    try:
        yield text
    except UnicodeError as error:
        raise ValueError(
            f"the text is not valid {encoding} ({getattr(error, 'reason', error)})"
        ) from error
    finally:
        text.detach()


def choose_encoding(
    stream: IO[bytes], given: str | None, shared: bool, notes: list[str]
) -> tuple[list[str], Survey]:
    """Return the encodings to try on the header, in order, and a survey of the text.

    One that is given is obeyed, or else a note says why it was not. An encoding that is `shared`
    by two files is meant for whichever of them is not Unicode.
    """
    start = first_bytes(stream, 4096)
    found = _survey(stream, _unicode_encoding(start))
    if given is None:
        return [found.encoding, *(() if found.decodes else CODE_PAGES)], found
    marked = start.startswith(_MARKS)
    actual, given = (codecs.lookup(e).name.removesuffix("-sig") for e in (found.encoding, given))
    plain = found.is_ascii and actual == "utf-8" and "a".encode(given) == b"a"
    # utf-16 and utf-16-le agree if the mark, or else the zero bytes, show the order.
    if found.decodes and (given.startswith(actual) or actual.startswith(given)):
        return [found.encoding], found
    if found.decodes and (marked or (shared and not plain)):
        force = "" if marked else " (give it once for each file to insist)"
        notes.append(f"the text is {actual}, so --encoding {given} was not used{force}")
        return [found.encoding], found
    if found.decodes and not plain:
        notes.append(f"the text was read as {given}, as asked, but it looks like {actual}")
    found = _survey(stream, given)
    if not found.decodes:
        notes.append(f"some bytes are not valid {given}; check --encoding")
    return [given], found


def _survey(stream: IO[bytes], encoding: str) -> Survey:
    """Count the lines, stopping as soon as a size limit is passed."""
    lines = size = open_line = 0
    decodes = is_ascii = True
    with open_text(stream, encoding) as text:
        while block := text.read(_CHARACTERS_AT_ONCE):
            size += len(block)
            lines += block.count("\n")
            decodes = decodes and not has_undecoded_bytes(block)
            is_ascii = is_ascii and block.isascii()
            last = block.rfind("\n")
            open_line = open_line + len(block) if last < 0 else len(block) - last - 1
            if lines > limits.MAX_ROWS + limits.HEAD_LINES:
                raise limits.too_many_rows()
            if size > limits.MAX_TEXT_BYTES:
                raise limits.too_large("the text", limits.MAX_TEXT_BYTES)
            if open_line > limits.MAX_LINE_BYTES:
                raise limits.too_large(f"line {lines + 1}", limits.MAX_LINE_BYTES)
    return Survey(encoding, lines + (open_line > 0), decodes, is_ascii, not open_line)


def _unicode_encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows as a zero byte beside each digit.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"
