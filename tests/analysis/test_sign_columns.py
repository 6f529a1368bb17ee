"""The signs of --sign stay with their rows through filters, joins, alleles and a universe."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.joins.sign_columns import _are_ratios
from sparsedep.analysis.readers.selection import Selection

FIRST = """id,p,beta,keep,EA,NEA
a,.1,2,1,A,G
b,.2,-1,0,A,G
c,.3,-3,1,A,G
d,.4,NA,1,A,G
e,.5,0,1,A,G
"""
SECOND = """id,p,way,z,EA,NEA
e,.6,Up,1,A,G
d,.7,up,1,A,G
c,.8,DOWN,-1,G,A
b,.9,up,1,A,G
a,.05,down,-2,A,G
"""


@pytest.fixture
def read(command):
    files = command.write(FIRST, "a.csv"), command.write(SECOND, "b.csv")

    def pairs(y="p", **options):
        return read_pairs(Selection(files, "p", y, on="id", **options), True, scores=("p", y))

    return pairs


def signs(pairs):
    return [each.tolist() for each in pairs.signs]


def test_signs_follow_their_rows(read):
    pairs = read(sign=("beta", "way"), where="keep=1")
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
    written = table.assign(b=np.where(table.b > 0, "+", "-"))
    getattr(written, f"to_{form}")(path := tmp_path / f"t.{form}", index=False)
    pairs = read_pairs(Selection(str(path), "x", "y", sign=("x", "b")), scores=("z", "z"))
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


def studies(command, effect, rows=2000, only_hits=False):
    """Two studies whose first 60 rows are hits in both, with opposite signs in the last 10."""
    rng = np.random.default_rng(3)
    z = rng.normal(size=(2, rows))
    z[:, :60] += 6 * rng.choice([-1, 1], 60) * np.where(np.arange(60) < 50, 1, [[1], [-1]])
    for name, each in zip("ab", z, strict=True):
        beta = each * rng.lognormal(-1, 0.5, rows)
        table = pd.DataFrame({"id": range(rows), "p": 2 * ndtr(-abs(each)), "beta": beta})
        table["estimate"] = table["OR"] = effect(beta)
        table[(table.p < 0.05) | (not only_hits)].to_csv(f"{name}.csv", index=False)
    return "a.csv b.csv --x p --y p --on id --scores p --method spearman"


@pytest.mark.parametrize("only_hits", [False, True])
@pytest.mark.parametrize(
    "effect",
    [np.exp, lambda b: np.where(b > 0, "+", "-"), lambda b: np.where(b > 0, "up", "down")],
)
def test_the_values_give_the_signs_whatever_the_header(command, effect, only_hits):
    given = studies(command, effect, only_hits=only_hits)
    found, signed = (command.json(f"{given} --fdr .05 --sign {c}") for c in ("estimate", "beta"))
    assert (found["results"], found["shared_rows"]) == (signed["results"], signed["shared_rows"])
    assert only_hits or 48 <= found["shared_rows"] <= 55
    assert sum("read as ratios" in note for note in found["notes"]) == 2 * (effect is np.exp)


@pytest.mark.parametrize("only_hits", [False, True])
@pytest.mark.parametrize(
    "effect", [abs, np.square, lambda b: np.exp(abs(b)), lambda b: 1 * (b > 0)]
)
def test_sizes_are_refused_whatever_the_header_and_the_cure_works(command, effect, only_hits):
    given = studies(command, effect, only_hits=only_hits)
    for name in ("OR", "estimate"):
        assert "or leave out --sign" in command.error(f"{given} --sign {name}")
    assert command.result("spearman", given)["statistic"] > 0


def test_a_list_of_ratios_is_known_by_its_gap_alone():
    rng = np.random.default_rng(0)
    sizes, z = rng.lognormal(0, 0.5, 300), 2 + rng.exponential(size=300)
    assert _are_ratios(np.exp(sizes * rng.choice([-1, 1], 300)), z)
    assert not _are_ratios(sizes, z)


@pytest.mark.parametrize("cells", [("0.5", "-", "-0.2"), ("up", "-", "down"), ("+", "+-+", "-")])
def test_a_dash_among_other_values_is_no_sign(command, cells):
    command.write("x,y,a,b\n" + "".join(f"0.{k + 1},0.5{k},{cells[k % 3]},+\n" for k in range(9)))
    assert "leave a cell empty" in command.error("data.csv --scores p --sign a --sign b")
