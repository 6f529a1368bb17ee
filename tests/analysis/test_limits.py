import gzip
import io
import sys
import zipfile

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.readers import limits
from sparsedep.analysis.readers.selection import Selection


class Endless(io.RawIOBase):
    def __init__(self, unit):
        self._unit = unit

    def readable(self):
        return True

    def readinto(self, buffer):
        data = self._unit * (len(buffer) // len(self._unit))
        buffer[: len(data)] = data
        return len(data)


def test_compressed_file_past_the_limit_is_refused_unparsed(command):
    rows = gzip.compress(b"a,b\n" * 10**6)  # parsing would stop at the first of these
    command.write(gzip.compress(b"x,y\n") + rows * (limits.MAX_ROWS // 10**6 + 1))
    assert f"more than {limits.MAX_ROWS:,} rows" in command.error()


@pytest.mark.parametrize("unit", [b"1,2\n", b"1", gzip.compress(b"1,2\n" * 1000)])
def test_endless_input_is_refused(command, monkeypatch, unit):
    monkeypatch.setattr(limits, "MAX_ROWS", 10**5)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Endless(unit))))
    assert "size limit" in command.error("-")


def test_the_limit_is_exact(command, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 5)
    assert len(read_pairs(Selection((command.columns(range(5), range(5)),), "x", "y"))) == 5
    command.columns(range(6), range(6))
    assert "more than 5 rows" in command.error()


def test_text_past_the_byte_limit(command, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 100)
    command.columns(range(50), range(50))
    assert "size limit" in command.error()


@pytest.mark.parametrize(("limit", "value"), [("MAX_WORKBOOK_BYTES", 20_000), ("MAX_ROWS", 499)])
def test_workbook_past_a_limit(command, monkeypatch, limit, value):
    book = openpyxl.Workbook()
    for row in [["x", "y"], *[[1, 2]] * 500]:
        book.active.append(row)
    book.save("data.xlsx")
    monkeypatch.setattr(limits, limit, value)
    assert "size limit" in command.error("data.xlsx")


@pytest.mark.parametrize("name", ["parquet", "feather", "zip", "zstd"])
@pytest.mark.parametrize(("limit", "value"), [("MAX_TEXT_BYTES", 1500), ("MAX_ROWS", 499)])
def test_other_formats_past_a_limit(command, monkeypatch, name, limit, value):
    table, text = pa.table({"x": [1.0] * 500, "y": [2.0] * 500}), b"x,y\n" + b"1,2\n" * 500
    parquet.write_table(table, "parquet")
    feather.write_feather(table, "feather")
    command.write(pa.compress(text, "zstd", asbytes=True), "zstd")
    with zipfile.ZipFile("zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("table", text)
    monkeypatch.setattr(limits, limit, value)
    assert "size limit" in command.error(name)


def test_a_large_gzip_is_refused_from_its_start(command, monkeypatch):
    text = b"x,y\n" + np.random.default_rng(0).bytes(10**6).hex("\n", 20).encode()
    command.write(gzip.compress(text, 1)[:-20])  # reading to the end would find it damaged
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", round(0.9 * len(text)))
    assert "to judge by its start" in command.error()
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", round(1.1 * len(text)))
    assert "damaged" in command.error()
