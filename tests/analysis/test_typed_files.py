"""Parquet and Feather give the rows of the same table as CSV, whatever its columns' types."""

import datetime
import uuid
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from pyarrow import feather, parquet

from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.readers import columnar
from sparsedep.analysis.readers.selection import Selection
from sparsedep.analysis.readers.spelling import canonical_ids

WRITERS = {"parquet": parquet.write_table, "feather": feather.write_feather}
ROWS = 4


class Kind(NamedTuple):
    stored: pa.DataType
    values: st.SearchStrategy
    in_pandas: object = None  # the type from which pandas writes the CSV, if it would not infer it


WORDS = st.text('abé 7,"', min_size=1, max_size=4).map("g{}x".format)
DAYS = st.dates(datetime.date(1900, 1, 1), datetime.date(2200, 1, 1))
HOURS = st.builds(datetime.datetime.combine, DAYS, st.sampled_from([0, 13]).map(datetime.time))
INSTANTS = st.datetimes(datetime.datetime(1980, 1, 1), datetime.datetime(2030, 1, 1))
NUMBER_KINDS = {
    "double": Kind(pa.float64(), st.floats(allow_nan=False)),
    "whole double": Kind(pa.float64(), st.integers(10**9, 2**53).map(float)),
    "float32": Kind(pa.float32(), st.floats(width=32, allow_nan=False), "float32"),
    "float32 filler": Kind(pa.float32(), st.sampled_from([0.1, 0.99, -9.99, 1e-30]), "float32"),
    "int64": Kind(pa.int64(), st.integers(-(2**63), 2**63 - 1), "Int64"),
    "uint8": Kind(pa.uint8(), st.integers(0, 255), "UInt8"),
    "decimal": Kind(pa.decimal128(20, 3), st.decimals(-(10**16), 10**16, places=3)),
    "numbers as text": Kind(pa.string(), st.sampled_from(["1.5", "-2", "<.01", "1e-400", "3"])),
}
KINDS = NUMBER_KINDS | {
    "boolean": Kind(pa.bool_(), st.booleans()),
    "string": Kind(pa.large_string(), WORDS),
    "category": Kind(pa.dictionary(pa.int8(), pa.string()), WORDS),
    "date": Kind(pa.date32(), DAYS),
    "days as times": Kind(pa.timestamp("ns"), DAYS.map(pd.Timestamp)),
    "hours": Kind(pa.timestamp("ms"), HOURS),
    "instants": Kind(pa.timestamp("us"), INSTANTS),
    "zoned": Kind(
        pa.timestamp("us", "+05:30"),
        HOURS.map(lambda time: pd.Timestamp(time, tz="+05:30")),
    ),
    "time of day": Kind(pa.time64("us"), st.times()),
    "uuid": Kind(pa.binary(16), st.uuids()),
}


def cells_of(kind):
    return st.lists(kind.values, min_size=ROWS - 1, max_size=ROWS - 1).map(lambda v: [*v, None])


def stored(kind, cells):
    return pa.array([c.bytes if isinstance(c, uuid.UUID) else c for c in cells], kind.stored)


def outcome(*files, **options):
    """The pairs and the count of rows dropped, or the error without the files' names."""
    try:
        pairs = read_pairs(Selection(files, "x", "y", **options))
    except ValueError as error:
        return str(error).partition(": ")[2].partition(";")[0].partition(" (")[0]
    return (
        [*pairs.x.values],
        [*np.argsort(pairs.x.ordinal, kind="stable")],
        [*pairs.y.values],
        pairs.dropped,
    )


@pytest.mark.parametrize("name", KINDS)
@settings(
    max_examples=6,
    derandomize=True,
    phases=[Phase.generate],
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(data=st.data())
def test_typed_file_gives_the_rows_of_its_csv(command, name, data):
    kind, number = KINDS[name], NUMBER_KINDS.get(name, NUMBER_KINDS["double"])
    key, x, y = data.draw(cells_of(kind)), data.draw(cells_of(number))[::-1], list(range(ROWS))
    columns = {
        "key": pd.Series(key, dtype=kind.in_pandas),
        "x": pd.Series(x, dtype=number.in_pandas),
    }
    pd.DataFrame(columns | {"y": y}).to_csv("csv", index=False)
    written = pd.read_csv("csv", dtype=str, keep_default_na=False)["key"][0]
    table = pa.table({"key": stored(kind, key), "x": stored(number, x), "y": y})
    options = [{}, {"on": "key"}, {"where": f"key!={written}"}]
    expected = [outcome("csv", **each) for each in options]
    assert expected[0][2] == y[1:]
    joined = outcome("csv", "csv", on="key")
    for path, write in WRITERS.items():
        write(table, path)
        assert [outcome(path, **each) for each in options] == expected
        assert outcome(path, "csv", on="key") == joined


@pytest.mark.parametrize("path", WRITERS)
@pytest.mark.parametrize(
    ("index", "on"),
    [
        (pd.RangeIndex(3), ()),
        (pd.RangeIndex(30, 0, -10), ()),
        (pd.RangeIndex(1000, 1003, name="key"), "key"),
        (pd.Index(["p", "q", "r"]), ()),
        (pd.date_range("2020-01-01", periods=3, name="day"), "day"),
        (pd.MultiIndex.from_arrays([[1, 1, 2], [5, 6, 5]], names=["chr", "pos"]), ("chr", "pos")),
    ],
)
def test_pandas_index_is_read_as_in_a_csv(command, monkeypatch, path, index, on):
    monkeypatch.setattr(columnar._File.batches, "__defaults__", (2,))  # several batches
    frame = pd.DataFrame({"x": [1.5, 2, 3], "y": [4, 5, 6]}, index)
    frame[::-1].to_csv("csv")
    WRITERS[path](pa.Table.from_pandas(frame), path)
    assert outcome(path, "csv", on=on) == ([1.5, 2, 3], [0, 1, 2], [4, 5, 6], {})


def test_default_or_outdated_index_is_no_id(command):
    frame = pd.DataFrame({"gene": list("abc"), "x": [1, 2, 3], "y": [4, 5, 6]})
    frame.to_parquet("default")
    assert read_pairs(Selection(("default",), "x", "y"), ids=True).ids == list("abc")
    assert "no column is named 'key'" in outcome("default", "default", on="key")
    named = pa.Table.from_pandas(frame.rename_axis("key"))
    parquet.write_table(named.slice(1), "sliced")
    assert "no column is named 'key'" in outcome("sliced", on="key")


@pytest.mark.parametrize("path", WRITERS)
def test_closing_total_row_is_refused(command, path):
    names = pa.array(["a", "b", "Total"]).dictionary_encode()
    WRITERS[path](pa.table({"x": [1, 2, 3], "y": [4, 5, 9], "label": names}), path)
    assert "line 3 ('Total') looks like a summary row" in command.error(path)


def test_types_that_only_feather_stores(command):
    views = pa.array(["p", "q"], pa.string_view())  # as polars writes its categories
    key = pa.DictionaryArray.from_arrays(pa.array([1, 0], pa.uint32()), views)
    halves = pa.array(np.array([0.1, 0.99], np.float16))
    levels = pa.array([Decimal("0.5"), Decimal("2")]).dictionary_encode()
    feather.write_feather(pa.table({"key": key, "x": halves, "y": levels}), "feather")
    pairs = read_pairs(Selection(("feather",), "x", "y", on="key"), ids=True)
    assert (pairs.ids, [*pairs.x.values], [*pairs.y.values]) == (["q", "p"], [0.1, 0.99], [0.5, 2])


def test_uuid_that_is_marked_as_one(command):
    key = uuid.UUID(int=12345)
    marked = pa.field("key", pa.binary(16), metadata={"ARROW:extension:name": "arrow.uuid"})
    schema = pa.schema([marked, ("x", pa.int8()), ("y", pa.int8())])
    feather.write_feather(pa.table([[key.bytes], [1], [2]], schema=schema), "feather")
    assert read_pairs(Selection(("feather",), "x", "y", on="key"), ids=True).ids == [str(key)]


def test_respelling_never_merges_two_ids():
    assert canonical_ids(["1.0", "1e+05", "1.50"]) == ["1", "100000", "1.50"]
    assert canonical_ids(["1.0", "1"]) == ["1.0", "1"]
