"""The signs of --sign stay with their rows through filters, joins, alleles and a universe."""

import numpy as np
import pandas as pd
import pytest

from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.readers.selection import Selection

FIRST = """id,p,beta,keep,EA,NEA
a,.1,2,1,A,G
b,.2,-1,0,A,G
c,.3,-3,1,A,G
d,.4,NA,1,A,G
e,.5,0,1,A,G
"""
SECOND = """id,p,OR,z,EA,NEA
e,.6,2,1,A,G
d,.7,2,1,A,G
c,.8,0.5,-1,G,A
b,.9,2,1,A,G
a,.05,0.5,-2,A,G
"""


@pytest.fixture
def read(command):
    files = command.write(FIRST, "a.csv"), command.write(SECOND, "b.csv")
    return lambda y="p", **options: read_pairs(Selection(files, "p", y, on="id", **options), True)


def signs(pairs):
    return [each.tolist() for each in pairs.signs]


def test_signs_follow_their_rows_and_a_ratio_counts_from_one(read):
    pairs = read(sign=("beta", "OR"), where="keep=1")
    assert (pairs.ids, signs(pairs)) == (["a", "c", "e"], [[1, -1, 0], [-1, -1, 1]])
    assert pairs.dropped["missing value"] == 1
    assert [each.kind for each in pairs.warnings] == ["alleles"]
    assert read().signs is None


@pytest.mark.parametrize(("y", "values"), [("p", [0.05, 0.9, 0.8, 0.6]), ("z", [-2, 1, 1, 1])])
def test_alleles_turn_the_signs_and_only_a_signed_column(read, y, values):
    pairs = read(y, sign=("beta", "z"), alleles="EA,NEA")
    assert (signs(pairs)[1], pairs.y.values.tolist()) == ([-1, 1, 1, 1], values)


def test_unlisted_rows_have_no_sign(read):
    assert signs(read(sign=("beta", "z"), where="keep=1", universe=6)) == [
        [1, -1, 0, 0, 0],
        [-1, -1, 1, 1, 0],
    ]


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_one_long_file_gives_both_signs(tmp_path, form):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(70_000, 3)), columns=[*"xyb"])
    getattr(table, f"to_{form}")(path := tmp_path / f"t.{form}", index=False)
    pairs = read_pairs(Selection(str(path), "x", "y", sign=("x", "b")))
    assert np.array_equal(pairs.signs, np.sign(table[["x", "b"]].T))


@pytest.mark.parametrize(
    ("sign", "fault"),
    [
        ("beta", "b.csv: .*beta"),
        ("p", "never negative"),
        ("EA", "not a number"),
        ([*"abc"], "once"),
    ],
)
def test_a_column_without_signs_is_refused(read, sign, fault):
    with pytest.raises(ValueError, match=fault):
        read(sign=sign)


def test_one_column_cannot_sign_both():
    with pytest.raises(ValueError, match="always agree"):
        Selection("a.csv", "p", "q", sign="beta")
