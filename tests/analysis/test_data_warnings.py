"""The warnings that need only the two columns."""

import warnings

import numpy as np
import pandas as pd
import pytest
from checks import _inputs as make

from sparsedep import dependence_test
from sparsedep.api.data_warnings import column_warnings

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
    from checks.column_warnings import settings

    rng = np.random.default_rng(1)
    warned = [
        [bool(kinds(draw(600, rng), **options)) for _ in range(10)]
        for part, _, _, draw, options in settings()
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


def test_the_api_raises_them():
    x, y = make.blocks(300, np.random.default_rng(4), 10, 0.9)
    with pytest.warns(UserWarning, match="Neighbouring rows"):
        dependence_test(x, y, "spearman")


def test_series_with_different_indexes():
    x, y = map(pd.Series, np.random.default_rng(5).normal(size=(2, 10)))
    with pytest.warns(UserWarning, match="paired by position"):
        dependence_test(x, y[::-1], "spearman")
    assert kinds((x, y)) == kinds((x[::-1], list(y))) == []
