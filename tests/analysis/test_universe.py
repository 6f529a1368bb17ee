import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sparsedep.analysis.joins.join import match_ids
from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.joins.scales import Meaning
from sparsedep.analysis.joins.universe import ABSENT, completed, universe_rows
from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.readers.selection import Selection
from sparsedep.api.dependence import make_sample, run_test

LIST = st.lists(st.tuples(st.sampled_from("abcdef."), st.sampled_from([2.0, np.nan])), max_size=6)


@pytest.fixture
def lists(command):
    def lists(first, second, universe, name="v", tail="both", **options):
        texts = (f"id,{name}\n" + "\n".join(rows.split()) + "\n" for rows in (first, second))
        files = tuple(map(command.write, texts, "ab"))
        selection = Selection(files, name, name, on="id", universe=universe, **options)
        return read_pairs(selection, ids=True, tails=(tail, tail))

    return lists


def test_every_row_of_the_universe_comes_back(lists):
    pairs = lists("a,3 b,-4 c,5", "d,-2 c,6", 6)
    assert pairs.ids == ["c", "a", "b", "d", "", ""]
    assert pairs.x.values.tolist() == [5, 3, -4, 0, 0, 0]
    assert pairs.y.values.tolist() == [6, 0, 0, -2, 0, 0]
    found = pairs.lists
    assert (found.universe, found.first, found.second, found.overlap) == (6, 3, 2, 1)
    assert not pairs.dropped


@pytest.mark.parametrize(
    ("name", "tail", "values", "below"),
    [
        ("p", "both", "0.01 0.02", 2),
        ("p", "low", "1e-400 1e-500", 2),
        ("v", "both", "0.01 0.02", 2),
        ("v", "high", "0.01 0.02", 0),
        ("log10p", "both", "3 1e400", 0),
        ("avg_log2FC", "both", "0.3 0.9", 0),
        ("z", "high", "-3 4", 1),
        ("z", "low", "-3 1e400", 1),
        ("OR", "both", "0.5 2", 1),
        ("OR", "high", "1e-400 2", 1),
        ("rank", "low", "1 2", 2),
        ("v", "low", "-30 -20", 2),
        ("v", "high", "-30 -20", 0),
    ],
)
def test_an_unlisted_row_is_unremarkable(lists, name, tail, values, below):
    rows = "a,{} b,{}".format(*values.split())
    *listed, unlisted = lists(rows, rows, 3, name, tail).x.ordinal
    assert np.sign(np.sort(listed) - unlisted).tolist() == [-1] * below + [1] * (2 - below)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(LIST, LIST)
def test_repeated_ids_and_missing_values_leave_the_universe(first, second):
    files = [*first, ("z", 1.0)], [*second, ("z", 1.0)]
    ids = [[key for key, _ in rows] for rows in files]
    columns = [Column(*[np.array([value for _, value in rows])] * 2) for rows in files]
    rows, _ = universe_rows(10, match_ids(ids), columns)
    bad = {key for keys in ids for key in keys if keys.count(key) > 1}
    bad |= {key for each in files for key, value in each if np.isnan(value)}
    assert len(rows[0]) == len(rows[1]) == 10 - len(bad - {"."})
    listed = [{keys[i] for i in at if i != ABSENT} for keys, at in zip(ids, rows, strict=True)]
    assert listed == [set(keys) - bad - {"."} for keys in ids]
    assert np.sum((rows[0] != ABSENT) & (rows[1] != ABSENT)) == len(listed[0] & listed[1])


def test_independent_lists_keep_the_level_though_they_lack_the_same_values():
    rng, size, pvalues = np.random.default_rng(0), 300, []
    for _ in range(200):
        z = rng.normal(size=(2, size))
        z[:, :20] = np.nan
        kept = [np.flatnonzero(~(np.abs(each) < 1.3)) for each in z]
        columns = [Column(each[at], each[at]) for each, at in zip(z, kept, strict=True)]
        rows, _ = universe_rows(size, match_ids([list(map(str, at)) for at in kept]), columns)
        (x, _), (y, _) = map(completed, columns, rows, [Meaning("z", "effect", "both")] * 2)
        sample = make_sample(x.ordinal, y.ordinal, rng)
        pvalues.append(run_test(sample, "max_rank").pvalue)
    assert stats.ks_1samp(pvalues, stats.uniform.cdf, alternative="greater").pvalue > 0.001


@pytest.mark.parametrize(
    ("first", "universe", "options", "message"),
    [
        ("a,3 b,4 b,5", 2, {}, "too small: the two files hold 3 different ids"),
        ("a,3", 0, {}, "from 1 to"),
        ("a,3", 10**9, {}, "from 1 to"),
        ("a,3", "9", {}, "not '9'"),
        ("a,NA", 9, {}, "no row of the list"),
        ("a,0.5", 9, {}, "give --tail"),
        ("a,0.01", 9, {"name": "p", "tail": "high"}, "whose hits are low"),
        ("a,3", 9, {"alleles": "A1,A2"}, "cannot align"),
    ],
)
def test_lists_that_do_not_suit(lists, first, universe, options, message):
    with pytest.raises(ValueError, match=message):
        lists(first, "c,0.01", universe, **options)
