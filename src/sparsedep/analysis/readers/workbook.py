"""Read the rows of an xlsx workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice, product
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from sparsedep.analysis.readers import limits
from sparsedep.analysis.readers.layout import ColumnsNotFound, Layout, Row, find_layout
from sparsedep.analysis.readers.rows import CHUNK_ROWS, Opened, Plan, RowChunk
from sparsedep.analysis.readers.selection import Part

_UNSAVED = "(a formula with no saved value)"
_FORMULA = re.compile(
    rb"<(?P<ns>\w+:|)c(?P<attributes>\s[^>]*|)>\s*<(?P=ns)f\b(?:[^>]*/>|[^<]*<[^>]*>)\s*"
    rb"(?:<(?P=ns)v\b[^>]*>(?P<value>[^<]*)(?:</(?P=ns)v>)?\s*)?</(?P=ns)c>"
)


@contextmanager
def open_workbook(stream: IO[bytes], part: Part) -> Iterator[Opened]:
    """Open the named sheet, or the only one with the columns."""
    try:
        with CalamineWorkbook.from_filelike(_prepared(stream)) as book:
            page, layout = _choose_sheet(book, part)
            yield layout, partial(_blocks, page, layout, part.decimal or ".")
    except (CalamineError, RuntimeError) as error:
        raise ValueError(f"the workbook is damaged ({error})") from error


def _prepared(stream: IO[bytes]) -> IO[bytes]:
    """A copy in which errors and unsaved formulas are text. Calamine reads both as empty cells."""
    copy = io.BytesIO()
    with zipfile.ZipFile(stream) as archive, zipfile.ZipFile(copy, "w") as target:
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_WORKBOOK_BYTES:
            raise limits.too_large("the unpacked workbook", limits.MAX_WORKBOOK_BYTES)
        stale = b"fullCalcOnLoad" in archive.read("xl/workbook.xml")
        for name in set(archive.namelist()):
            xml = archive.read(name)
            if b"sheetData" in xml:
                _check_extent(xml)
                xml = _mark_unsaved(xml, stale).replace(b' t="e"', b' t="str"')
            target.writestr(name, xml)
    copy.seek(0)
    return copy


def _mark_unsaved(xml: bytes, stale: bool) -> bytes:
    if not re.search(rb"f>|<f ", xml):
        return xml
    # XlsxWriter saves 0 for every formula, and asks Excel to compute them on opening.
    zeros = stale and all(cell["value"] in (None, b"", b"0") for cell in _FORMULA.finditer(xml))

    def mark(cell: re.Match[bytes]) -> bytes:
        is_empty_text = cell["value"] == b"" and b't="str"' in cell["attributes"]
        if is_empty_text or (cell["value"] and not zeros):
            return cell[0]
        place = b"".join(re.findall(rb'\sr="\w+"', cell["attributes"]))
        marked = b'<@c%b t="str"><@v>%b</@v></@c>' % (place, _UNSAVED.encode())
        return marked.replace(b"@", cell["ns"])

    return _FORMULA.sub(mark, xml)


def _check_extent(xml: bytes) -> None:
    """Calamine holds the whole rectangle, so one stray cell far away would exhaust the memory."""
    if wide := set(re.findall(rb' r="([A-Z]{2,})\d+"[^>/]*>', xml)):
        letters = max(wide, key=lambda name: (len(name), name))
        width = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))
        height = max(int(cell[1]) for cell in re.finditer(rb' r="[A-Z]+(\d+)"[^>/]*>', xml))
        if width * height > limits.MAX_SHEET_CELLS:
            raise ValueError(
                f"a sheet reaches to column {letters.decode()} and row {height:,}, which is over "
                f"the size limit of {limits.MAX_SHEET_CELLS:,} cells; save the table as CSV"
            )


def _choose_sheet(book: CalamineWorkbook, part: Part) -> tuple[CalamineSheet, Layout]:
    titles = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if part.sheet is not None:
        listed = ", ".join(map(repr, titles))
        titles = [t for t in titles if t.strip().casefold() == part.sheet.strip().casefold()]
        if not titles:
            raise ValueError(f"no sheet is named {part.sheet!r}; the sheets are {listed}")
    found, failures = [], []
    for page in map(book.get_sheet_by_name, titles):
        try:
            head = list(islice(_rows(page), limits.HEAD_LINES))
            found.append((page, find_layout({"\t": head}, part.numbers, part.numbered)))
        except ColumnsNotFound as failure:
            failures.append(f"sheet {page.name!r}: {failure}")
    if not found:
        raise ValueError("; ".join(failures) or "the workbook has no sheet of cells")
    if len(found) > 1:
        listed = ", ".join(repr(page.name) for page, _ in found)
        raise ValueError(f"several sheets have these columns ({listed}); choose one with --sheet")
    return found[0]


def _rows(page: CalamineSheet, decimal: str = ".") -> Iterator[Row]:
    if page.start is not None:
        margin = [""] * page.start[1]  # Calamine leaves out the empty columns on the left
        for row in page.iter_rows():
            yield margin + [_as_text(value, decimal) for value in row]


def _as_text(value: object, decimal: str) -> str:
    """Spell a stored number exactly, and as the numbers typed as text beside it are spelled."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal)
    return str(value)


def _blocks(page: CalamineSheet, layout: Layout, decimal: str, plan: Plan) -> Iterator[RowChunk]:
    rows = islice(_rows(page, decimal), layout.header_line, None)
    line = layout.header_line + 1
    while block := list(islice(rows, CHUNK_ROWS)):
        for (offset, row), i in product(enumerate(block), (*plan.numeric, *plan.text)):
            if row[i] == _UNSAVED:
                raise ValueError(
                    f"line {line + offset}, column {layout.names[i]!r}: the formula has no saved "
                    "value; open the workbook in Excel or LibreOffice, recalculate and save it"
                )
        yield RowChunk(block, range(line, line + len(block)))
        line += len(block)
        if line - layout.header_line - 1 > limits.MAX_ROWS:
            raise limits.too_many_rows()
