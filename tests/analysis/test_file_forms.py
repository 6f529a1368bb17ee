"""Every way of saving a table gives the clean file's numbers, or a message naming the cause."""

import bz2
import gzip
import io
import lzma
import re
import struct
import sys
import tarfile
import zipfile
import zlib
from decimal import Decimal

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.readers import workbook_xml
from sparsedep.analysis.readers.chunks import CHUNK_ROWS
from sparsedep.analysis.readers.selection import Selection
from sparsedep.analysis.readers.table import read_table

CLEAN = "id,x,y,z\na,1.5,-2,9\nb,0.25,3e-5,8\nc,7,4.125,7\n"
NUMBERS = [[1.5, 0.25, 7], [-2, 3e-5, 4.125]]
BODY = CLEAN.partition("\n")[2]
SPACED = CLEAN.replace(",", " ")


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def sheet_at(corner, rows, **other_cells):
    """A workbook whose table starts in this cell. Other cells are a value and its format."""
    book = openpyxl.Workbook()
    start = book.active[corner]
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            start.offset(i, j).value = value
    for place, (value, number_format) in other_cells.items():
        book.active[place].value, book.active[place].number_format = value, number_format
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def under_header(rows):
    return f"id,x,y,z\n{rows}\n{BODY}"


def zipped(members):
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def edited(workbook, *changes):
    """The workbook with parts of its XML replaced."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        assert any(re.search(old, xml) for xml in members.values()), old
        members = {name: re.sub(old, new, xml) for name, xml in members.items()}
    return zipped(members)


def with_cell(xml):
    return edited(xlsx(data=SHEET), (r'<c r="B3".*?</c>', xml))


def bgzf(data):
    packed = zlib.compress(data, wbits=-15)
    header = b"\x1f\x8b\x08\x04" + bytes(6) + b"\x06\x00BC\x02\x00"
    sums = struct.pack("<II", zlib.crc32(data), len(data))
    return header + struct.pack("<H", len(packed) + 25) + packed + sums


def stata(version):
    import pandas as pd

    pd.DataFrame({"x": [1], "y": [2]}).to_stata(buffer := io.BytesIO(), version=version)
    return buffer.getvalue()


def tar(data):
    with tarfile.open(fileobj=(saved := io.BytesIO()), mode="w:gz") as archive:
        (member := tarfile.TarInfo("table.csv")).size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return saved.getvalue()


def columnar(write, **columns):
    write(
        pa.table({"id": list("abc"), "x": NUMBERS[0], "y": NUMBERS[1]} | columns),
        saved := io.BytesIO(),
    )
    return saved.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": lambda data: pa.compress(data, "zstd", asbytes=True),
}
TOP, REST = CLEAN[:20].encode(), CLEAN[20:].encode()
STRICT = [
    (
        "schemas.openxmlformats.org/spreadsheetml/2006/main",
        "purl.oclc.org/ooxml/spreadsheetml/main",
    ),
    (
        "schemas.openxmlformats.org/officeDocument/2006/rel",
        "purl.oclc.org/ooxml/officeDocument/rel",
    ),
]
SHEET = [["id", "x", "y"], ["a", 1.5, -2], ["b", 0.25, 3e-5], ["c", 7, "4.125"]]
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs, spaces in names": CLEAN.replace(",", "\t").replace("z", "x and y, too"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": SPACED,
    "aligned": "  " + CLEAN.replace(",", "   ").replace("\n", " \n  "),
    "spaces and tabs": SPACED.replace(" 1.5 ", " \t1.5\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas, tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": 'x,y\n"1,5",-2\n"0,25",3e-5\n7,"4,125"\n',
    "short header": CLEAN.removeprefix("id,"),
    "short header, spaces": '"x" "y" "z"\n"a b" 1.5 -2 9\n"2" 0.25 3e-5 8\n"3" 7 4.125 NA\n',
    "short header, numbered rows": "x y\n1 1.5 -2\n2 0.25 3e-5\n3 7 4.125\n",
    "empty first name": CLEAN.removeprefix("id"),
    "rows end in a separator": "id,x,y,z\n" + BODY.replace("\n", ",\n"),
    "header ends in a separator": "id,x,y,z,\n" + BODY,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "title": "Results,,,\n,,,\n" + CLEAN,
    "title with the names": "x against y\n\n" + SPACED,
    "title with an open quote": '"Results\n' + CLEAN,
    "comments with the names": "# columns x and y\n#x,y\n" + CLEAN,
    "commented header": "# " + SPACED,
    "hashed header": "#x\ty\n1.5\t-2\n0.25\t3e-5\n7\t4.125\n",
    "comments below": CLEAN.replace("b,", "# old,1,2,3\nb,") + "#end\n",
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,,\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "names in another case": " ID , X,Y ,z\n" + BODY,
    "spaces around cells": CLEAN.replace(",", " , "),
    "quoted line break": CLEAN.replace("a,", '"a,\nb",'),
    "quote inside a cell": CLEAN.replace("a,", '5" end,'),
    "hash in an id": CLEAN.replace("a,", "#1,"),
    "category named total": CLEAN.replace("b,", "total,").replace("c,", "total,"),
    "typeset minus": CLEAN.replace("-2", "−2\xa0"),
    "bom": "x,y\n1.5,-2\n0.25,3e-5\n7,4.125\n".encode("utf-8-sig"),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "cp1252": CLEAN.replace("a,", "é,").encode("cp1252"),
    "cp932": CLEAN.replace("a,", "表,").encode("cp932"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip of utf-16": gzip.compress(CLEAN.encode("utf-16")),
    **{f"{name}, two streams": pack(TOP) + pack(REST) for name, pack in PACKERS.items()},
    "xz, padded": lzma.compress(TOP) + bytes(8) + lzma.compress(REST) + bytes(4),
    "bgzf": bgzf(TOP) + bgzf(b"") + bgzf(REST) + bgzf(b""),
    "zip": zipped({"out/": "", "out/t.csv": CLEAN, "__MACOSX/out/._t.csv": "?"}),
    "zip of gzip": zipped({"t.csv.gz": gzip.compress(CLEAN.encode())}),
    "gzip of xlsx": gzip.compress(xlsx(data=SHEET)),
    "parquet": columnar(parquet.write_table),
    "parquet, numbers as text": columnar(parquet.write_table, x=["1.5", "0.25", "7"]),
    "feather": columnar(feather.write_feather, more=[[1], [2], [3]]),
    "repeated header": CLEAN.replace("b,", "\ufeffid,x,y,z\nb,"),
    "repeated hashed header": "#" + CLEAN.replace("b,", "#id,x,y,z\nb,"),
    "repeated short header": CLEAN.removeprefix("id,").replace("b,", "x,y,z\nb,"),
    "xlsx, empty fill": edited(xlsx(data=SHEET), ("<fill>.*?</fill>", "<fill/>")),
    "xlsx, strict": edited(xlsx(data=SHEET), *STRICT),
    "xlsx, saved formula": with_cell('<c r="B3"><f>1/4</f><v>0.25</v></c>'),
    "xlsx, unused unsaved formula": xlsx(data=[[*row, "=1+1"] for row in SHEET]),
    "xlsx, away from the corner": xlsx(data=[[], [], *([None, None, *row] for row in SHEET)]),
    "xlsx, far from the corner": sheet_at("XAA5000", SHEET),
    "xlsx, no dates in a date's format": sheet_at(
        "A1",
        [[*SHEET[0], "z"], *SHEET[1:]],
        C2=(-2, "yyyy-mm-dd"),
        D2=(-1e300, "yyyy-mm-dd"),
        D3=(1e9, "[h]:mm:ss"),
        D4=(1e300, "[h]:mm:ss"),
    ),
    "xlsx": xlsx(data=SHEET),
    "xlsx with notes": xlsx(notes=[["Read me"]], data=[["Title"], [], *SHEET, []]),
}

# Each has the clean table's rows, and these are the count and first line of the others.
SUBHEADERS = {
    "units": (under_header(",mg/L,1/s,m2"), 1, 2),
    "units of an unused column": (under_header(",,,kg"), 1, 2),
    "units and a rule": (under_header("-,(%),[10^9/L],-\n--------------"), 2, 2),
    "tickers": (under_header("Ticker,AAA,BRK-B,^GSPC\nDate,,,"), 2, 2),
    "tickers of digits": (under_header("Ticker,0700.HK,7203.T,7203.T\nDate,,,"), 2, 2),
    "rule of a database": (under_header("---+---+---").replace(",", " | "), 1, 2),
    "markdown": (
        re.sub("(?m)^(.+)$", r"|\1|", under_header(":-,-:,-:,-:").replace(",", "|")),
        1,
        2,
    ),
    "gct": ("#1.3\n3\t3\t0\t2\n" + under_header("dose,10,10,1\nh,6,6,6").replace(",", "\t"), 2, 4),
    "each part has units": (under_header(",g,g,g").replace("c,", "id,x,y,z\n,g,g,g\nc,"), 2, 2),
    "xlsx": (sheet_at("B3", [SHEET[0], [None, "mg", "kg"], *SHEET[1:]]), 1, 4),
    "parquet of text": (
        columnar(
            parquet.write_table,
            id=["", *"abc"],
            x=["mg", "1.5", "0.25", "7"],
            y=["kg", "-2", "3e-5", "4.125"],
        ),
        1,
        1,
    ),
}

FIRST_PART = "id,x,y,z\na,1.5,-2,9\n"
FORMS |= {
    "gct without metadata": "#1.3\n3\t3\t0\t0\n" + CLEAN.replace(",", "\t"),
    "closing rule": CLEAN + "==========\n",
    "header in another order": FIRST_PART + "id,y,x,z\nb,3e-5,0.25,8\nc,4.125,7,7\n",
    "hashed header in another order": f"#{FIRST_PART}#id,z,x,y\nb,8,0.25,3e-5\nc,7,7,4.125\n",
    "commented header in another order": "# x y\n1.5 -2\n# y x\n3e-5 0.25\n4.125 7\n",
    "short header in another order": "x,y\na,1.5,-2\ny,x\nb,3e-5,0.25\nc,4.125,7\n",
    "wider header": f"{FIRST_PART}ID,W,X,Y,Z\nb,0,0.25,3e-5,8\nid,x,y,z\nc,7,4.125,7\n",
    "header renames an unused column": "#" + CLEAN.replace("b,", "#id,x,y,w\nb,"),
    "comment with a name": SPACED.replace("b ", "# now x is large\nb "),
    "comment with commas": CLEAN.replace("b,", "# red, green, blue, black\nb,"),
}

FAULTS = {
    "text": (CLEAN.replace("0.25", "high"), "line 3, column 'x': 'high' is not a number"),
    "text in the first row": (CLEAN.replace("1.5", "mg"), "line 2, column 'x'.*row of units"),
    "words that recur are no units": (under_header("d,ND,ND,\ne,ND,ND,"), "line 2, column 'x'"),
    "limits are no units": (under_header("d,<LOD,<LOD,"), "line 2.*beyond a limit"),
    "marked numbers are no units": (under_header("d,0.1*,(2),"), "line 2.*beside its number"),
    "header lacks a column": (
        f"#{FIRST_PART}#id,w,y,z\nb,1,2,3\n",
        "line 3 is another header.*'x'",
    ),
    "header of other names": (f"#{FIRST_PART}#k,u,v,w\nb,1,2,3\n", "line 3 is another header"),
    "lists in parquet": (columnar(parquet.write_table, x=[[1]] * 3), "'x' holds lists"),
    "xlsx without a sheet's cells": (edited(xlsx(data=SHEET), ("</row>.*", "<")), "damaged"),
    "text after skipped lines": ('T\n\nid,x,y\n"a\nb",1,2\n\nc,3,?\n', "line 7, column 'y'"),
    "text in a later block": (
        "x,y\n" + "1,2\n" * 2 * CHUNK_ROWS + "1,a\n",
        f"line {2 * CHUNK_ROWS + 2},",
    ),
    "underscore": (CLEAN.replace("0.25", "1_0"), "'1_0' is not one number"),
    "spreadsheet error": ("x,y\n1,2\n#DIV/0!,3\n", "line 3, column 'x'"),
    "long row": (CLEAN.replace("b,", "b,2,"), "line 3 .* has 5 fields where 4"),
    "limit split by a space": (SPACED.replace("0.25", "< 2e-16"), "5 fields[^N]*put quotes[^N]*$"),
    "short row": (SPACED.replace("0.25", ""), "line 3 .* has 3 fields where 4"),
    "open quote": ('x,y,z\n1,2,"a\n3,4,b\n5,6,c\n', "line 2: a quote is not closed"),
    "two stray quotes": ('id,x,y\n"a,1,2\nb",3,4\nc,5,6\n', "line 2: a quote is not closed"),
    "unnamed last column": ("x,y\n1.5,2,3\n2.5,3,4\n", "does not look like row names"),
    "padded short header": ("w,x,y,\na,1,2,3\nb,4,5,6\n", "shifted"),
    "summary row": (CLEAN + "Total,8.75,2.125,24\n", "line 5 .* summary"),
    "summary rows": ("x,y,id\n1,2,a\n3,4,b\n2,3,Mean\n1,1,SD\n", "line 4 .* summary"),
    "comma of either kind": ("x\ty\n1,234\t2\n987\t3\n", "'1,234' on line 2.*--decimal"),
    "point of either kind": ("x;y\n1.234;2\n987;3\n", "'1.234' on line 2.*--decimal"),
    "both marks": ("x;y\n1.234;0,5\n", "mix points"),
    "thousands": ("x\ty\n1,234.5\t2\n", "thousands.*--decimal"),
    "repeated name": ("x,y,x\n1,2,3\n", "ambiguous"),
    "unknown name": (CLEAN.replace("y", "yy"), "no column is named 'y'.*'id', 'x', 'yy', 'z'"),
    "no header": ("1,2\n3,4\n", "no header.*--no-header"),
    "no header, ids": ("a,1,2\nb,3,4\n", "--no-header"),
    "no rows": ("x,y\n", "no rows"),
    "empty": ("", "empty"),
    "cut gzip": (gzip.compress(CLEAN.encode())[:-12], "damaged"),
    "cut utf-16": (CLEAN.encode("utf-16")[:-1], "not valid utf-16"),
    "cut xlsx": (xlsx(data=SHEET)[:-200], "damaged"),
    "xls": (b"\xd0\xcf\x11\xe0" + bytes(50), r"\.xls.*soffice"),
    "zip of two": (zipped({"a": CLEAN, "b": CLEAN}), "2 files .'a', 'b'.*unzip"),
    "damaged zip": (zipped({"a": CLEAN}).replace(b"0.25", b"0.26"), "damaged"),
    "zip with a wrong offset": (zipped({"a": CLEAN})[:-3] + b"\1\0\0", "damaged"),
    "tar": (tar(CLEAN.encode()), "tar archive.*tar -xf"),
    "vcf": ("##fileformat=VCFv4.2\n#CHROM\tPOS\n1\t5\n", "VCF.*bcftools query"),
    "rds": (gzip.compress(b"X\n\0\0\0\3"), "RDS.*readRDS"),
    "stata 114": (stata(114), "Stata.*read_dta"),
    "stata 118": (stata(118), "Stata.*read_dta"),
    "cut bgzf": (bgzf(CLEAN.encode()), "end marker"),
    "cut second bgzf": (bgzf(TOP) + bgzf(b"") + bgzf(REST), "end marker"),
    "cut parquet": (FORMS["parquet"][:-9], "cut short"),
    "cut feather": (FORMS["feather"][:-9], "cut short"),
    "text in parquet": (columnar(parquet.write_table, x=[True] * 3), "line 1, column 'x'"),
    "error in xlsx": (with_cell('<c r="B3" t="e"><f>1/0</f><v>#DIV/0!</v></c>'), "line 3.*#DIV/0"),
    "unsaved formula": (xlsx(data=[*SHEET, ["d", "=B2", 1]]), "line 5, column 'x'.*no saved value"),
    "formula alone": (with_cell('<c r="B3"><f t="shared" si="0"/></c>'), "no saved value"),
    "formulas saved as 0": (with_cell('<c r="B3"><f>1/4</f><v>0</v></c>'), "no saved value"),
    "stray far cell": (
        edited(xlsx(data=SHEET), ("</sheetData>", r'<row><c r="XFD99999"><v>1</v></c></row>\g<0>')),
        "column XFD.*size limit",
    ),
    "two sheets": (xlsx(one=SHEET, two=SHEET), "'one', 'two'.*--sheet"),
    "text in xlsx": (xlsx(data=[*SHEET, ["d", True, 1]]), "line 5, column 'x'"),
}


def numbers(path, names=("x", "y"), **options):
    (part,) = Selection((path,), *names, **options).parts()
    return [column.values.tolist() for column in read_table(part).columns]


@pytest.fixture
def read(tmp_path):
    def read(content, names=("x", "y"), **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return numbers(str(path), names, **options)

    return read


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_numbers(read, form):
    assert read(FORMS[form]) == NUMBERS


@pytest.mark.parametrize("form", ["clean", "gzip", "utf-16", "xlsx", "bgzf", "zip", "parquet"])
def test_standard_input(monkeypatch, form):
    content = FORMS[form].encode() if form == "clean" else FORMS[form]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    assert numbers("-") == NUMBERS


@pytest.mark.parametrize("form", SUBHEADERS)
def test_rows_between_header_and_data_are_skipped_and_counted(command, form):
    content, count, line = SUBHEADERS[form]
    pairs = read_pairs(Selection((command.write(content),), "x", "y"), ids=True)
    assert [[*pairs.x.values], [*pairs.y.values]] == NUMBERS
    assert (pairs.ids, pairs.dropped) == (["a", "b", "c"], {})
    assert f"the header and the data were skipped ({count}, from line {line})" in pairs.notes[0]


@pytest.mark.parametrize("on", [(), "Date", "Price"])
def test_header_of_several_levels_names_its_index(command, on):
    top = "Price,x\nTicker,AAA\nDate,\n"
    files = command.write(top + "d1,1\nd2,2\n", "a"), command.write(top + "d2,4\nd1,3\n", "b")
    pairs = read_pairs(Selection(files, "x", "x", on=on), ids=True)
    assert (pairs.id_name, pairs.ids, [*pairs.y.values]) == ("Date", ["d1", "d2"], [3, 4])


def test_ids_follow_a_header_in_another_order(command):
    path = command.write(FIRST_PART + "z,x,y,id\n8,0.25,3e-5,b\n")
    pairs = read_pairs(Selection((path,), "x", "y"), ids=True)
    assert pairs.ids == ["a", "b"]
    assert "followed by name (1, from line 3)" in pairs.notes[0]


@pytest.mark.parametrize("heading", ["id", None])
@pytest.mark.parametrize("title", [{}, {"A1": ("Table 1", "General")}])
def test_table_away_from_the_corner_keeps_its_ids(command, heading, title):
    path = command.write(sheet_at("C3", [[heading, "x", "y"], *SHEET[1:]], **title))
    assert read_pairs(Selection((path,), "x", "y"), ids=True).ids == ["a", "b", "c"]


def test_empty_id_column_gives_way_to_line_numbers(command):
    pairs = read_pairs(Selection((command.write("id,x,y\n,1,2\n,3,4\n"),), "x", "y"), ids=True)
    assert (pairs.id_name, pairs.ids) == ("line", ["2", "3"])


def test_columns_of_a_workbook_are_numbered_from_a(read):
    assert read(sheet_at("B2", SHEET[1:]), names=("3", "4"), no_header=True) == NUMBERS


def test_panic_of_the_workbook_library_is_an_error_message(read, monkeypatch):
    monkeypatch.setattr(workbook_xml, "_STYLE_OF_NO_DATE", re.compile(b"^$"))
    with pytest.raises(ValueError, match="a cell that cannot be read"):
        read(FORMS["xlsx, no dates in a date's format"])


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_named(read, fault):
    content, message = FAULTS[fault]
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("cell", ["NA", ".", "#N/A", "#NA", "", " ", "NaN", "n/a", " NA "])
@pytest.mark.parametrize("half", ["0.5", "0,5"])
def test_missing_cells(read, cell, half):
    columns = read(f"x;y\n{cell};1\n{half};{cell}\n")
    np.testing.assert_array_equal(columns, [[np.nan, 0.5], [1, np.nan]])


def test_decimal_option_settles_the_mark(read):
    content = "x\ty\n1,234\t2\n987\t3\n"
    assert read(content, decimal=",")[0] == [1.234, 987]
    assert read(content, decimal=".")[0] == [1234, 987]
    assert read("x;y\n1.234,5;1.000.000\n", decimal=",") == [[1234.5], [1e6]]
    assert read(xlsx(data=[["x", "y"], [1.234, "1,5"]]), decimal=",") == [[1.234], [1.5]]
    stored = columnar(parquet.write_table, x=[Decimal("1.234")] * 3)
    assert read(stored, decimal=",")[0] == [1.234] * 3
    with pytest.raises(ValueError, match="decimal point"):
        read("x;y\n1,5;2\n", decimal=".")


@pytest.mark.parametrize(("name", "encoding"), [("größe", "cp1252"), ("вес", "cp1251")])
def test_column_name_in_a_code_page(read, name, encoding):
    assert read(CLEAN.replace("x", name).encode(encoding), names=(name, "y")) == NUMBERS


def test_encoding_option_names_a_rare_code_page(read):
    content = CLEAN.replace("x", "вес").encode("koi8-r")
    with pytest.raises(ValueError, match="--encoding"):
        read(content, names=("вес", "y"))
    assert read(content, names=("вес", "y"), encoding="koi8-r") == NUMBERS


def test_exact_name_wins_over_another_case(read):
    assert read("X,x,y\n1,2,3\n") == [[2], [3]]


def test_sheet_option(read):
    content = xlsx(old=[["x", "y"], [0, 0]], new=SHEET)
    assert read(content, sheet="New") == NUMBERS
    with pytest.raises(ValueError, match="the sheets are 'old', 'new'"):
        read(content, sheet="other")


@pytest.mark.parametrize("packer", PACKERS)
def test_second_stream_cut_anywhere_or_damaged_is_refused(read, packer):
    first, second = (PACKERS[packer](text.encode()) for text in (CLEAN, BODY))
    for broken in (b"?" + second[1:], *(second[:end] for end in range(1, len(second)))):
        with pytest.raises(ValueError, match="damaged or cut short"):
            read(first + broken)


@pytest.mark.parametrize("packer", [*PACKERS, "bgzf"])
def test_streams_longer_than_a_buffer(read, packer):
    x = np.random.default_rng(0).random(12_000).tolist()
    text = ("x,y\n" + "".join(f"{value},1\n" for value in x)).encode()
    size, pack = (30_000, bgzf) if packer == "bgzf" else (200_000, PACKERS[packer])
    pieces = [text[start : start + size] for start in range(0, len(text), size)]
    assert read(b"".join(map(pack, [*pieces, b""])))[0] == x


@pytest.mark.parametrize(
    "xml",
    ['<c r="B3" t="e"><v>#N/A</v></c>', '<c r="B3" t="str"><f>""</f><v></v></c>', '<c r="B3"/>'],
)
def test_missing_cells_in_a_workbook(read, xml):
    np.testing.assert_array_equal(read(with_cell(xml))[0], [1.5, np.nan, 7])


def test_parquet_has_row_names_nulls_and_integers(command):
    first = columnar(parquet.write_table, x=[3, None, 1], __index_level_0__=list("pqr"))
    files = command.write(first, "a"), command.write(",y\nr,5\nq,6\np,7\n", "b")
    pairs = read_pairs(Selection(files, "x", "y"), ids=True)
    assert (pairs.ids, [*pairs.x.values], [*pairs.y.values]) == (["p", "r"], [3, 1], [7, 5])


@pytest.mark.parametrize(
    "content",
    [
        BODY,
        "# a comment\n" + BODY.replace(",", " "),
        BODY.replace(",", ";").replace(".", ","),
        xlsx(data=SHEET[1:]),
        FORMS["parquet"],
    ],
    ids=range(5),
)
def test_columns_by_number(read, content):
    assert read(content, names=("2", "3"), no_header=True) == NUMBERS


def test_numbers_for_names_lose_no_row(read):
    assert read("1,2\n3,4\n1,2\n", names=("1", "2")) == [[3, 1], [4, 2]]
    assert read("id,1,2\na,3,4\nid,1,2\nb,5,6\n", names=("1", "2")) == [[3, 5], [4, 6]]
    with pytest.raises(ValueError, match="--no-header"):
        read("5,6\n1,2\n3,4\n", names=("1", "2"))
    with pytest.raises(ValueError, match="line 1, column '2': 'x'"):
        read(CLEAN, names=("2", "3"), no_header=True)
    with pytest.raises(ValueError, match="from 1 to 4"):
        read(BODY, names=("2", "5"), no_header=True)


@pytest.mark.parametrize(
    ("written", "given", "read_as", "note"),
    [
        ("cp1252", "cp1252", "é", None),
        ("utf-8-sig", "UTF8", "é", None),
        ("utf-16", "utf-16le", "é", None),
        ("utf-8", "cp1252", "Ã©", "as asked, but it looks like utf-8"),
        ("utf-8-sig", "cp1252", "é", "--encoding cp1252 was not used"),
        ("utf-16", "utf-8", "é", "--encoding utf-8 was not used"),
        ("cp1252", "utf-8", "\udce9", "not valid utf-8"),
    ],
)
def test_encoding_is_obeyed_or_contradicted_aloud(command, written, given, read_as, note):
    path = command.write(CLEAN.replace("a,", "é,").encode(written))
    pairs = read_pairs(Selection((path,), "x", "y", on="id", encoding=given), ids=True)
    assert pairs.ids[0] == read_as
    assert [note in text for text in pairs.notes] == ([True] if note else [])


def test_encoding_that_looks_like_ascii_is_obeyed(read):
    content = CLEAN.replace("x", "値").encode("iso2022_jp")
    assert read(content, names=("値", "y"), encoding="iso2022_jp") == NUMBERS


def test_long_text_without_its_last_line_end_is_pointed_out(command):
    pairs = read_pairs(Selection((command.write("x,y\n" + "1,2\n" * 2000 + "3,0."),), "x", "y"))
    assert "cut short" in pairs.notes[0]
