"""The warnings that need only the two columns."""

import warnings

import numpy as np
import pandas as pd
import pytest
from checks import _inputs as make
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sparsedep import dependence_test
from sparsedep.api.data_warnings import column_warnings
from sparsedep.api.data_warnings.cut_lists import cut_columns
from sparsedep.api.data_warnings.rank_grid import RankGrid

CAUSES = [
    ("shared_scale", "signs", lambda n, rng: make.lognormal_errors(n, rng, 0.7)),
    ("shared_scale", "signs", lambda n, rng: make.rare_errors(n, rng, 30, 20)),
    ("linked_rows", "shift", lambda n, rng: make.blocks(n, rng, 10, 0.6)),
    ("linked_rows", None, lambda n, rng: make.recoded_blocks(n, rng, 10, 0.7)),
    ("shared_constant", "signs", lambda n, rng: make.filled(make.noise(n, rng), rng, 0, 0.2)),
    ("shared_constant", None, lambda n, rng: make.filled(rng.random((2, n)), rng, 1, 15 / n)),
]


def kinds(columns, null="permutation", **options):
    return [each.kind for each in column_warnings(*columns, null, **options)]


@pytest.mark.parametrize("n", [1000, 100_000])
@pytest.mark.parametrize(("kind", "cure", "draw"), CAUSES)
def test_a_cause_is_named_until_it_is_cured(kind, cure, draw, n):
    columns = draw(n, np.random.default_rng(0))
    for null in ("permutation", "shift", "signs"):
        assert (kind in kinds(columns, null)) == (null != cure)


def test_clean_inputs_are_seldom_warned_of():
    from checks import column_warnings as check

    rng = np.random.default_rng(1)
    warned = [
        [bool(kinds(draw(600, rng), **options)) for _ in range(8)]
        for part, _, _, draw, options in check.settings()
        if part in ("common", "awkward")
    ]
    assert np.mean(warned) <= 0.02
    assert np.sum(warned, axis=1).max() <= 2


def test_pvalues_at_their_floor_are_hits_and_no_filler():
    p = np.random.default_rng(2).random((2, 1000))
    p[:, :10] = 0
    assert kinds(p) == []


def test_extreme_values_raise_no_numerical_warning():
    x, y = np.random.default_rng(3).normal(size=(2, 200))
    x[:3], y[3:6] = (np.inf, -np.inf, 5e-324), (1e308, -1e308, 0)
    with warnings.catch_warnings(action="error"):
        assert kinds((x, y)) == []


@pytest.mark.parametrize("columns", [([], []), ([1] * 30, range(30)), ([0] * 30, [-2] * 30)])
def test_lists_that_hardly_overlap_or_are_constant_draw_no_warning(columns):
    with warnings.catch_warnings(action="error"):
        assert kinds(columns, universe=True, tail="low") == []


def test_the_api_raises_them():
    x, y = make.blocks(300, np.random.default_rng(4), 10, 0.9)
    with pytest.warns(UserWarning, match="Neighbouring rows"):
        dependence_test(x, y, "spearman")


def test_series_with_different_indexes():
    x, y = map(pd.Series, np.random.default_rng(5).normal(size=(2, 10)))
    with pytest.warns(UserWarning, match="paired by position"):
        dependence_test(x, y[::-1], "spearman")
    assert kinds((x, y)) == kinds((x[::-1], list(y))) == []


def message(columns, kind, null="permutation", names=("a", "b"), **options):
    """The message of the one warning that the columns draw, which must be of this kind."""
    (warning,) = column_warnings(*columns, null, names, **options)
    assert warning.kind == kind
    return warning.message


@pytest.mark.parametrize("form", [np.exp, lambda z: z + np.c_[[5, -70]]])
def test_a_shared_scale_is_seen_about_any_centre(form):
    z = make.lognormal_errors(1000, np.random.default_rng(6), 0.7)
    assert "centre both columns" not in message(z, "shared_scale")
    assert "centre both columns" in message(form(z), "shared_scale")


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda rng: make.mixture(2000, rng, 1, 0.3), "rank correlation is about -0."),
        (lambda rng: make.hits(2000, rng, 30, 0, 5), "rows of x are among"),
        (lambda rng: make.mixture(2000, rng, 0.05, 0.99999), "nearly opposite ranks"),
    ],
)
def test_each_kind_of_dependence_is_found_in_the_other_direction(draw, words):
    x, y = draw(np.random.default_rng(7))
    text = message((x, -y), "other_direction")
    assert words in text and "--alternative less" in text and "--alternative two-sided" in text
    text = message((x, y), "other_direction", names=None, alternative="less")
    assert "positive dependence" in text and 'alternative="greater"' in text
    for alternative in ("less", "two-sided"):
        assert kinds((x, -y), alternative=alternative) == []


def test_the_order_of_tied_rows_is_no_direction():
    columns = np.random.default_rng(8).random((2, 3000)) < 0.05
    assert kinds(columns, alternative="less") == []


def test_linked_rows_give_a_direction_only_if_it_is_plain_and_then_no_pvalue():
    rng = np.random.default_rng(9)
    found = [kinds(make.perfectly_linked(2000, rng, 10)) for _ in range(20)]
    assert found.count(["linked_rows"]) >= 17
    x, y = make.perfectly_linked(2000, rng, 10)
    _, hint = column_warnings(x, y - x, "permutation")
    assert hint.kind == "other_direction" and "(p is" not in hint.message


def test_hits_at_the_other_end_are_a_wrong_tail():
    p = make.pvalues(make.scattered_hits(1500, np.random.default_rng(10), 30, 0, 5))
    logs = -np.log10(p)
    assert "--tail high" in message(logs, "wrong_tail", tail="low")
    assert "--tail low" in message(p, "wrong_tail", tail="high")
    assert "--tail high" in message((logs[0], p[1]), "wrong_tail", tail="low", alternative="less")
    assert "--tail low" in message(p, "wrong_tail", naming_rows=True)
    assert "--tail high" in message(logs, "wrong_tail", naming_rows=True)
    assert kinds(p) == kinds(p, tail="low", naming_rows=True) == kinds(logs, tail="high") == []
    assert kinds((p[0], logs[1]), scores=("p", "log10p"), naming_rows=True) == []


@pytest.mark.parametrize("options", [{}, {"tail": "low"}, {"scores": ("p", "p")}])
def test_fillers_near_one_are_not_cured_by_another_tail(options):
    rng = np.random.default_rng(11)
    text = message(make.near_one(rng.random((2, 1000)), rng, 0.2), "wrong_tail", **options)
    assert "fillers" in text and "--tail" not in text


def test_fillers_near_one_do_not_hide_that_rows_are_named_at_both_ends():
    rng = np.random.default_rng(11)
    text = message(make.near_one(rng.random((2, 1000)), rng, 0.2), "wrong_tail", naming_rows=True)
    assert "fillers" in text and "--tail low" in text


@pytest.mark.parametrize(("n", "decimals"), [(300, 3), (50_000, 5)])
@pytest.mark.parametrize("null", ["permutation", "shift"])
def test_copied_rows_are_seen_wherever_they_stand(n, decimals, null):
    rng = np.random.default_rng(18)
    columns = make.noise(n, rng).round(decimals)
    copied = rng.permutation(np.c_[columns, columns[:, : n // 4]], axis=1)
    assert "more than one row" in message(copied, "linked_rows", null)


@pytest.mark.parametrize("decimals", [0, 1, 2, 3])
@pytest.mark.parametrize("rho", [0, 0.9, 0.99999])
def test_rounding_makes_no_copied_rows(decimals, rho):
    columns = make.mixture(2000, np.random.default_rng(19), 1, rho).round(decimals)
    assert "linked_rows" not in kinds(columns)


def test_a_shared_constant_has_two_readings_unless_it_is_plainly_adjusted():
    rng = np.random.default_rng(12)
    p = make.pvalues(make.scattered_hits(1500, rng, 40, 0, 6))
    assert kinds(make.adjusted(p), tail="low") == []
    text = message(make.filled(p, rng, 1, 0.7), "shared_constant", tail="low")
    assert "--where 'a!=1' --where 'b!=1'" in text and "keep the rows" in text


def test_perfectly_linked_rows_are_no_filler():
    rng = np.random.default_rng(13)
    many, one = make.perfectly_linked(1000, rng, 4), make.noise(1000, rng)
    many[:, 100:160] = one[:, 100:130] = [[4.321], [5.678]]
    assert kinds(many) == ["linked_rows"]
    assert "shared_constant" not in kinds(one) + kinds(rng.permutation(many, axis=1))
    assert kinds(rng.permutation(one, axis=1)) == ["shared_constant"]


@pytest.mark.parametrize("form", [lambda z: z, make.pvalues, lambda z: 2 ** (z / 4)])
@pytest.mark.parametrize("in_both", [True, False])
def test_cut_lists_are_seen_in_each_form(form, in_both):
    columns = form(make.significant(300, np.random.default_rng(14), in_both))
    # No number of rows can mend one table that was cut by both columns together.
    assert ("--universe" in message(columns, "cut_lists")) == in_both
    assert "cut_lists" not in kinds(columns, universe=True)


def test_a_list_of_positive_effects_is_cut_only_if_they_are_known_to_be_effects():
    rng = np.random.default_rng(15)
    short, full = rng.normal(1.3, 0.2, 50), rng.normal(size=500)
    assert cut_columns(short, full, (None, None), for_command=True) == []
    (warning,) = cut_columns(short, full, ("z", "z"), for_command=True)
    assert warning.message.startswith(f"x has no value below {short.min():.3g}, as")


def test_small_values_and_negative_dependence_are_no_cut():
    rng = np.random.default_rng(16)
    assert kinds(rng.lognormal(-7, 1, (2, 500))) == []
    assert kinds(stats.norm.cdf(make.mixture(500, rng, 1, -0.95))) == ["other_direction"]


@pytest.mark.parametrize("form", [lambda y: y + 0.5, np.expm1])
def test_the_signs_null_warns_of_a_shifted_or_skewed_y_but_not_of_such_an_x(form):
    x, y = make.lognormal_errors(1000, np.random.default_rng(17), 0.7)
    assert "symmetric about 0" in message((x, form(y)), "off_centre", "signs")
    assert kinds((form(x), y), "signs") == []
    assert "off_centre" not in kinds((x, form(y)))


VALUES = st.sampled_from([0, 1, -1, 0.5, 1e-300, 5e-324, 1e308, np.inf, -np.inf]) | st.floats(-3, 3)
PAIRS = st.lists(st.tuples(VALUES, VALUES), min_size=20, max_size=60)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(PAIRS, st.sampled_from([1, -1]), st.sampled_from([1, -1]))
def test_an_overlap_is_that_of_the_rows_and_its_evidence_bounds_the_exact_law(pairs, x_end, y_end):
    x, y = np.array(pairs).T
    found = RankGrid(x, y).strongest_overlap(x_end, y_end)
    ends = (x * x_end, found.x_rows), (y * y_end, found.y_rows)
    in_x, in_y = (values >= np.sort(values)[-rows] for values, rows in ends)
    assert (in_x.sum(), in_y.sum(), np.sum(in_x & in_y)) == (found.x_rows, found.y_rows, found.rows)
    exact = stats.hypergeom.sf(found.rows - 1, x.size, found.x_rows, found.y_rows)
    assert exact <= np.exp(-found.evidence) * np.sqrt(8 * min(found.x_rows, found.y_rows))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(PAIRS)
def test_any_columns_get_each_kind_at_most_once_and_no_numerical_warning(pairs):
    columns = np.array(pairs).T
    with warnings.catch_warnings(action="error"):
        for found in (kinds(columns, "signs"), kinds(np.abs(columns), tail="low")):
            assert len(found) == len(set(found))
