"""Arrow's stretches of a long file give just what the careful reader gives."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.readers import bulk, delimited
from sparsedep.analysis.readers.selection import Selection

NUMBERS = (
    '0 -0.0 0e5 1e-400 -1e400 1e-310 inf +2 .5 NA na #NA . -nan(ind) 1_0 0x1 1d2 "3" "1,5" 1,5 , x'
    " <.01 >9 2-"
)
IDS = [
    "",
    "NA",
    "#1",
    "# 1",
    '"#1"',
    '"a b"',
    ' "a"',
    '"a',
    'a"',
    '"a\nb"',
    '"a""b"c',
    "é",
    "Total",
]
LINES = [
    "",
    " ",
    "|",
    "||",
    '""|""|""',
    "key|x|y",
    "key|y|x",
    "#key|y|x",
    "--|--|--",
    "a|1",
    "a|1|2|",
    "a|1|2|3",
    "a|1| 2",
    "```|1|2",
    " a|1|2 ",
]
NUMBER = st.sampled_from(["", *NUMBERS.split()]) | st.floats().map(repr)
ODD_LINE = st.one_of(
    st.sampled_from(LINES),
    st.sampled_from(IDS).map("{}|1|2".format),
    st.sampled_from(IDS).map("a|1|{}".format),
    st.builds("b|{}|{}".format, NUMBER, NUMBER),
)


@pytest.fixture
def outcome(command, monkeypatch):
    monkeypatch.setattr(delimited, "_STRETCH", 700)

    def outcome(text, bulk_from, **options):
        monkeypatch.setattr(delimited, "_BULK_FROM", bulk_from)
        try:
            pairs = read_pairs(Selection((command.write(text),), "x", "y", **options), ids=True)
        except ValueError as error:
            return re.sub(r"at or below line \d+", "", str(error))  # a block's first line
        columns = [[*c.values, *c.ordinal] for c in (pairs.x, pairs.y)]
        return columns, pairs.ids, pairs.dropped, pairs.notes

    return outcome


FORMS = [(",", "."), ("\t", "."), (";", "."), (";", ","), (" ", "."), (" \t  ", ",")]


def table(form, odd_lines):
    separator, mark = form
    lines = ["key|x|y", *(f"g{i}|{i}{mark}5|{i % 7}" for i in range(200))]
    for at, line in odd_lines:
        lines.insert(at, line)
    return "\n".join(lines).replace("|", separator) + "\n"


@settings(
    max_examples=150,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.sampled_from(FORMS),
    st.lists(st.tuples(st.integers(55, 203), ODD_LINE), max_size=3),
    st.sampled_from([{}, {"on": "key"}, {"where": "y!=2"}]),
)
def test_same_pairs_or_same_error(outcome, form, odd_lines, options):
    text = table(form, odd_lines)
    assert outcome(text, 0, **options) == outcome(text, 10**9, **options)


@pytest.mark.parametrize(
    "text",
    [
        table(FORMS[0], [(60, "key|y|x")]),
        "#1.3\n200\t2\t0\t1\n" + table(FORMS[1], [(1, "dose|10|10")]),
    ],
    ids=["another header", "gct"],
)
def test_arrow_is_kept_from_rows_that_only_look_plain(outcome, text):
    careful = outcome(text, 10**9, decimal=".")
    assert len(careful[1]) == 200
    assert outcome(text, 0, decimal=".") == careful


@pytest.mark.parametrize("form", FORMS)
def test_plain_stretches_go_to_arrow(outcome, monkeypatch, form):
    parsed, parse = [], bulk.parse_plain
    monkeypatch.setattr(bulk, "parse_plain", lambda *a: parsed.append(parse(*a)) or parsed[-1])
    assert outcome(table(form, [(70, "a|NA|0")]), 0)[2] == {"missing value": 1}
    assert parsed
    assert None not in parsed
