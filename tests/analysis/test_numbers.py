from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import rankdata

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
