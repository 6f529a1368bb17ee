"""Prepare the XML of an xlsx workbook for Calamine, which would misread or fail on some cells."""

import io
import re
import zipfile
from typing import IO

from sparsedep.analysis.readers import limits

UNSAVED = "(a formula with no saved value)"
_FORMULA = re.compile(
    rb"<(?P<ns>\w+:|)c(?P<attributes>\s[^>]*|)>\s*<(?P=ns)f\b(?:[^>]*/>|[^<]*<[^>]*>)\s*"
    rb"(?:<(?P=ns)v\b[^>]*>(?P<value>[^<]*)(?:</(?P=ns)v>)?\s*)?</(?P=ns)c>"
)
# The style of a cell whose number is negative or at least 10^7, and so cannot be a date.
_STYLE_OF_NO_DATE = re.compile(
    rb'\ss="\d+"(?=[^>]*>\s*(?:<(?:\w+:)?f\b(?:[^>]*/>|[^<]*<[^>]*>)\s*)?<(?:\w+:)?v>'
    rb"(?:-|\d{8}|[\d.]+[eE]\+?0*(?:[7-9]|[1-9]\d)))"
)


def prepared(stream: IO[bytes]) -> IO[bytes]:
    """Return a copy of a workbook that is safe to read, or refuse one that is too large.

    Errors and formulas with no saved value become text, as Calamine reads both as empty cells.
    A number that cannot be a date loses its format, as Calamine fails if that is a date's.
    """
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
                xml = _STYLE_OF_NO_DATE.sub(b"", xml)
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
        marked = b'<@c%b t="str"><@v>%b</@v></@c>' % (place, UNSAVED.encode())
        return marked.replace(b"@", cell["ns"])

    return _FORMULA.sub(mark, xml)


def _check_extent(xml: bytes) -> None:
    """Refuse a stray cell far away. Calamine holds the whole rectangle, which may fill memory."""
    if not re.search(rb' r="[A-Z]{2,}\d+"[^>/]*>', xml):  # 26 columns fit at any height
        return
    columns = {cell[1] for cell in re.finditer(rb' r="([A-Z]+)\d+"[^>/]*>', xml)}
    rows = {int(cell[1]) for cell in re.finditer(rb' r="[A-Z]+(\d+)"[^>/]*>', xml)}
    left, right = min(columns, key=_column_number), max(columns, key=_column_number)
    width = _column_number(right) - _column_number(left) + 1
    if width * (max(rows) - min(rows) + 1) > limits.MAX_SHEET_CELLS:
        raise ValueError(
            f"a sheet reaches to column {right.decode()} and row {max(rows):,}, which is over "
            f"the size limit of {limits.MAX_SHEET_CELLS:,} cells; save the table as CSV"
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters)))
