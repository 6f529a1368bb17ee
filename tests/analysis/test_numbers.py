from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import rankdata

from sparsedep.analysis.readers.column import limit_notes
from sparsedep.analysis.readers.numbers import ColumnParser, DecimalMark

quick = settings(max_examples=100, derandomize=True, deadline=None, database=None)


def parse(cells, decimal=None):
    parser = ColumnParser("x", DecimalMark(decimal, semicolons=False))
    for start in range(0, len(cells), 3):
        parser.add(cells[start : start + 3], range(start, start + 3)[: len(cells) - start])
    return parser.finish()


@quick
@given(st.lists(st.floats(allow_nan=False), min_size=1), st.sampled_from(".,"), st.booleans())
def test_written_floats_come_back_exactly(values, mark, padded):
    cells = [repr(value).replace(".", mark) + "\xa0" * padded for value in values]
    assert parse(cells, mark).values.tolist() == values


EXTREME = st.builds(
    "{}e{}".format, st.integers(-99, 99), st.sampled_from([-500, -400, -325, -310, 0, 307, 400])
)


@quick
@given(st.lists(EXTREME | st.sampled_from(["inf", "-inf", "0", "-0.0"]), min_size=1))
def test_order_is_that_of_the_numbers_as_written(cells):
    distinct = sorted(set(map(Decimal, cells)))
    expected = [distinct.index(Decimal(cell)) + 1 for cell in cells]
    assert rankdata(parse(cells).ordinal, method="dense").tolist() == expected


@quick
@given(st.lists(st.tuples(EXTREME, st.sampled_from([-1, 1])), min_size=1))
def test_order_survives_changes_of_sign(rows):
    cells, signs = zip(*rows, strict=True)
    signed = [Decimal(cell) * sign for cell, sign in rows]
    expected = [sorted(set(signed)).index(number) + 1 for number in signed]
    assert rankdata(parse(cells).ordinal * signs, method="dense").tolist() == expected


@quick
@given(st.lists(EXTREME | st.sampled_from(["inf", "-inf", "0", "<.01", "<5", ">10"]), min_size=1))
def test_values_beyond_a_limit_are_tied_past_all_others(cells):
    keys = [({"<": -1, ">": 1}[c[0]], 0) if c[0] in "<>" else (0, Decimal(c)) for c in cells]
    expected = [sorted(set(keys)).index(key) + 1 for key in keys]
    assert rankdata(parse(cells).ordinal, method="dense").tolist() == expected


def test_limit_changes_side_with_the_allele():
    swapped = np.array([True, False, False, False])
    negated = parse([">10", "<-10", "-10", "3"]).negated(swapped)
    assert [negated.written(row) for row in range(4)] == ["<-10.0", "<-10.0", "-10.0", "3.0"]
    inverted = parse([">10", "<0.1", "0.1", "3"]).inverted(swapped)
    assert inverted.first_limit() == "<0.1"
    for column in (negated, inverted):
        assert rankdata(column.ordinal, method="dense").tolist() == [1, 1, 2, 3]
    assert negated.take(np.array([2, 3])).first_limit() is None


def test_plain_number_beyond_a_limit_is_pointed_out():
    assert len(limit_notes("p", parse(["<.01", "0.01", "0.5"]))) == 1
    assert "partly a guess" in limit_notes("p", parse(["<.01", "0.001", "0.5"]))[1]


@pytest.mark.parametrize(
    ("cell", "written"),
    [
        ("<.0001", "<0.0001"),
        ("< 2.2e-16", "<2.2e-16"),
        ("≤0,05", "<0.05"),
        (">=10", ">10.0"),
        ("1303.157-", "-1303.157"),
        ("-1 303,157", "-1303.157"),
        ("1\u202f303\u202f000", "1303000.0"),
        ("1'303.157", "1303.157"),
        ("\u20130.5", "-0.5"),
        ("\uff0d\uff11\uff0e\uff15", "-1.5"),
        ("2 x 10-8", "2e-08"),
        ("1.5×10⁻⁸", "1.5e-08"),
        ("3*10^5", "300000.0"),
        ("1.5D-03", "0.0015"),
    ],
)
def test_form_with_one_reading_is_read(cell, written):
    assert parse([cell]).written(0) == written


@pytest.mark.parametrize(
    ("cell", "form"),
    [
        ("(1303.157)", "in parentheses"),
        ("($1,303.15)", "in parentheses"),
        ("False", "false or no as 0"),
        ("12.5%", "unit or a mark"),
        ("$3", "unit or a mark"),
        ("0.003**", "unit or a mark"),
        ("-3-", "unit or a mark"),
        ("1,303.157-", "thousands separators"),
        ("<LOD", "beyond a limit"),
        ("p<0.05", "beyond a limit"),
        ("1 30", "not one number"),
        ("2 x 108", "not one number"),
        ("2020-01-31", "a date"),
        ("#DIV/0!", "spreadsheet's error"),
        ("undetected", "is not a number"),
    ],
)
def test_other_form_is_named_with_no_advice_to_drop_it(cell, form):
    with pytest.raises(ValueError, match=form) as error:
        parse(["1", cell])
    assert "NA" not in str(error.value)
