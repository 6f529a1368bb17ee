"""Leftover ids are matched if a regular rewriting maps them, and unrelated ones never are."""

import numpy as np
import pytest
from checks._ids import RESPELLED, UNRELATED
from hypothesis import given, settings
from hypothesis import strategies as st

from sparsedep.analysis.joins.near_ids import join
from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.readers.selection import Selection


def matched(first, second):
    rows = join([first, second], loose=True).match.rows
    return [(first[i], second[j]) for i, j in zip(*rows, strict=True)]


@pytest.mark.parametrize("name", RESPELLED)
def test_respelled_ids_are_warned_of_and_then_all_matched_rightly(name):
    first, second = RESPELLED[name](np.random.default_rng(0), 1000)
    first, second, truth = first[:950], second[50:][::-1], set(zip(first, second, strict=True))
    (warning,) = join([first, second], loose=False).warnings
    assert warning.kind == "near_ids" and "--loose-ids" in warning.message
    pairs = matched(first, second)
    assert len(pairs) == 900 and truth.issuperset(pairs)


@pytest.mark.parametrize("n", [30, 1000])
@pytest.mark.parametrize("name", UNRELATED)
def test_unrelated_ids_are_not_matched(name, n):
    first, second = UNRELATED[name](np.random.default_rng(1), n)
    assert all(a == b for a, b in matched(first, second))


@pytest.mark.parametrize("rival", ["0007", "7.1x"])
def test_an_id_that_fits_two_others_is_never_matched(rival):
    first, second = [f"{i}" for i in range(40)], [f"{i:03}" for i in range(40)]
    if rival == "7.1x":  # it fits by another rewriting than 007 does
        second += [f"{i}.1x" for i in range(7, 48)]
        first += [f"{i}" for i in range(40, 48)]
    else:
        second.append(rival)
    found = dict(matched(first, second))
    assert found["6"] == "006" and "7" not in found


def test_an_id_that_is_matched_exactly_is_a_rival_too():
    first, second = [f"{i}" for i in range(40)], [f"{i:03}" for i in range(40)]
    assert "7" not in dict(matched([*first, "07"], [*second, "07"]))


IDS = st.lists(st.text("aB01-;._ é\x1f\n", max_size=5), max_size=12)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(IDS, IDS)
def test_loose_matching_keeps_the_exact_pairs_and_uses_no_row_twice(first, second):
    exact, loose = (join([first, second], each).match for each in (False, True))
    assert set(zip(*exact.rows, strict=True)) <= set(zip(*loose.rows, strict=True))
    for rows, strays in zip(loose.rows, loose.strays, strict=True):
        assert len({*rows, *strays}) == len(rows) + len(strays)


@pytest.mark.parametrize(
    "time",
    [
        "2022-01-01T01:00:00+01:00",
        "2021-12-31 18:30-0530",
        "2022-01-01 02:00:00.000+02",
        "2022-01-01 00:00:00 UTC",
    ],
)
def test_times_that_are_one_instant_match_and_keep_their_spelling(command, time):
    first = command.write(f"t,x\n{time},1\n2022-01-01 00:00:00,2\n2022-13-01 00:00Z,3\n", "a")
    second = command.write("t,y\n2022-01-01T00:00:00Z,4\n2022-01-01T01:00:00Z,5\n", "b")
    pairs = read_pairs(Selection((first, second), "x", "y", on="t"), ids=True)
    assert (pairs.ids, pairs.y.values.tolist()) == ([time], [4])
