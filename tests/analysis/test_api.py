"""The API on awkward and on bad input."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from library_cases import RANK_TESTS, assert_uniform, options, pairs
from scipy import stats

from sparsedep import Mixture, dependence_test, statistic
from sparsedep.api.dependence import make_sample, run_test
from sparsedep.api.draws import ENOUGH, Draws, sequential_pvalue
from sparsedep.calibration.choice import PvalueSource
from sparsedep.calibration.procedure import Procedure
from sparsedep.extensions.methods import adaptive_rank
from sparsedep.plugins import catalog
from sparsedep.streams import stream

pytestmark = pytest.mark.filterwarnings("ignore:.*plainly")
X, Y = pairs(50)


@pytest.mark.parametrize("method", catalog.names())
@pytest.mark.parametrize(
    ("x", "cause"),
    [
        (np.append(X[1:], np.nan), "NaN"),
        ([None, *X[1:]], "NaN"),
        (pd.array([None, *X[1:]], dtype="Float64"), "NaN"),
        (np.ma.masked_less(X, 0), "masked"),
        (X[1:], "same length"),
        (np.full(50, 0.1), "constant"),
        (X.reshape(25, 2), "one-dimensional"),
        (X + 1j, "real numbers"),
        (X.astype(str), "real numbers"),
    ],
)
def test_bad_columns(method, x, cause):
    for call in (statistic, dependence_test):
        with pytest.raises(ValueError, match=cause):
            call(x, Y, method, **options(method))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "hcrank"}, "unknown method 'hcrank'.*hc_rank"),
        ({"method": "hc_range"}, "unknown method"),
        ({"method": None}, "unknown method"),
        ({"alternative": "two-tailed"}, "greater, less, two-sided"),
        ({"n_resamples": 0}, "n_resamples"),
        ({"n_resamples": 9.5}, "n_resamples"),
        ({"method": "lrt"}, "epsilon"),
        ({"method": "lrt", "epsilon": 0.1, "rho": 1}, "rho"),
        ({"method": "hc", "rho": 0.5}, "takes no"),
        ({"tail": "high"}, "takes no tail"),
        ({"tail": "upper"}, "both, high, low"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        dependence_test(X, Y, **arguments)


@pytest.mark.parametrize("method", catalog.names())
def test_the_smallest_sample(method):
    n = catalog.traits(method).min_n
    assert 0 < dependence_test(X[:n], Y[:n], method, n_resamples=9, **options(method)).pvalue <= 1
    for short in (0, n - 1):
        with pytest.raises(ValueError, match=f"at least {n}"):
            statistic(X[:short], Y[:short], method, **options(method))


@pytest.mark.parametrize("method", catalog.names())
def test_inf_is_ranked_last_or_refused(method):
    x = np.append(X[1:], np.inf)
    if catalog.traits(method).is_rank_test:
        plain = statistic(np.append(X[1:], 99), Y, method, **options(method))
        assert statistic(x, Y, method, **options(method)) == plain
    else:
        with pytest.raises(ValueError, match="inf"):
            statistic(x, Y, method, **options(method))


@pytest.mark.parametrize("method", catalog.names())
@pytest.mark.parametrize("scale", [1e200, 1e-200, 5e307])
def test_extreme_scales_give_the_right_value_or_an_error(method, scale):
    if catalog.traits(method).margins != "standard normal":
        plain = statistic(X, Y, method, **options(method))
        assert statistic(X * scale, Y * scale, method, **options(method)) == pytest.approx(plain)
    elif scale > 1 and method in ("covariance", "lrt", "lrt_u", "lrt_v"):
        with pytest.raises(ValueError, match="too large"):
            statistic(X * scale, Y * scale, method, **options(method))
    else:
        assert math.isfinite(statistic(X * scale, Y * scale, method, **options(method)))


def test_known_values():
    assert statistic(
        np.array([1, 2, 3, 4]) * 1e200, np.array([1, 3, 2, 4]) * 1e200, "pearson"
    ) == pytest.approx(0.8)
    assert statistic([1, 2, 2, 3], [1, 3, 4, 2], "spearman") == pytest.approx(0.316228, abs=1e-6)
    assert statistic([0, 0, 0, 0, 1, 1, 1, 1], [0, 0, 1, 1, 0, 0, 1, 1], "spearman") == 0
    negative = dependence_test([1, 2, 3, 4, 5], [5, 3, 4, 2, 1], "pearson")
    assert negative.statistic == pytest.approx(-0.9)
    assert negative.pvalue > 0.95
    assert dependence_test(range(30), range(30), n_resamples=99, rng=0).pvalue == 0.01
    assert dependence_test(range(4), range(4), "spearman").pvalue == pytest.approx(1 / 24)
    with pytest.raises(ValueError, match="constant"):
        statistic([0.1, 0.1, 0.1], [1, 2, 3], "pearson")


def test_no_integer_overflows_at_four_million():
    n = 4_000_000
    x = np.arange(n)
    assert statistic(x, x[::-1], "spearman") == pytest.approx(-1, abs=1e-12)
    assert statistic(x, x[::-1], "covariance") == pytest.approx(n * (n - 1) * (n - 2) / 6)
    assert statistic(x, x[::-1], alternative="less") == pytest.approx(math.sqrt(n * (n - 1)))


def test_no_counter_wraps_when_x_equals_y():
    n = 100_000
    x = pairs(n)[0]
    for method in ("hc_rank", "hc_plus"):
        assert statistic(x, x, method) == pytest.approx(math.sqrt(n * (n - 1)))
    for method in ("adaptive", "adaptive_rank"):
        assert dependence_test(x, x, method, n_resamples=1).epsilon == pytest.approx(1)


def test_an_infinite_hc_is_explained():
    with pytest.warns(UserWarning, match="infinite because x = y"):
        result = dependence_test(X, np.append(X[0], Y[1:]), "hc", n_resamples=9, rng=0)
    assert result.statistic == math.inf


def test_margins_that_are_plainly_not_normal():
    x, y = pairs(2000)
    with pytest.warns(UserWarning, match="x is plainly not normal"):
        dependence_test(np.exp(x), y, "pearson")
    shifted = (column + 0.04 for column in pairs(100_000))
    assert len(run_test(make_sample(*shifted, 0), "covariance").notes) == 2
    plain, scaled = make_sample(x, y, 0), make_sample(x, 3 * y, 0)
    assert "y is plainly not standard normal" in run_test(scaled, "extremes").notes[0]
    assert run_test(scaled, "pearson").notes == run_test(plain, "extremes").notes == ()


# The tests left out have no note on ties.
@pytest.mark.parametrize("method", RANK_TESTS)
def test_rank_tests_say_how_they_treated_ties(method):
    tied = dependence_test(np.round(X), Y, method, n_resamples=9, rng=5)
    assert "tie" in tied.notes[0].lower()
    assert tied.statistic == statistic(np.round(X), Y, method, rng=5)
    assert dependence_test(X, Y, method, rng=0).notes == ()


def test_the_default_resamples_are_the_paper_s():
    counts = {
        m: catalog.traits(m).resamples for m in ("lrt", "lrt_u", "lrt_v", "hc_plugin", "hc_rank")
    }
    assert list(counts.values()) == [1000, 1000, 1000, 200, 100_000]
    assert dependence_test(X, Y, "hc").n_resamples == 200


@pytest.mark.parametrize("resamples", [2500, None])
def test_the_seed_decides_the_result_and_the_threads_do_not(resamples):
    results = [
        run_test(make_sample(X, -Y, r), "hc_rank", n_resamples=resamples, workers=w)
        for r, w in ((1, 1), (1, 3), (2, 1))
    ]
    assert results[0] == results[1] != results[2]


@pytest.mark.parametrize(
    ("n", "method", "alternative", "tied", "resamples", "value", "reached"),
    [
        (50, "hc_rank", "greater", False, 2500, 1.638519948, 732),
        (30_000, "hc_rank", "two-sided", False, 700, 2.268267456, 343),
        (3000, "adaptive_rank", "less", True, 999, -4.672424854, 888),
        (3000, "adaptive_rank", "greater", False, 999, -3.423167434, 685),
        (2000, "hc", "greater", False, 499, 2.96379299, 106),
        (2000, "hc_plugin", "two-sided", False, 499, 2.005754928, 416),
    ],
)
def test_given_resamples_repeat_the_released_results(
    n, method, alternative, tied, resamples, value, reached
):
    """The last two columns were computed by commit b73ac56."""
    x, y = (np.random.default_rng(seed).standard_normal(n) for seed in (1, 2))
    result = dependence_test(
        x.round(1) if tied else x, y, method, alternative=alternative, n_resamples=resamples, rng=7
    )
    assert result.statistic == pytest.approx(value, abs=1e-8)
    assert result.pvalue == (1 + reached) / (1 + resamples)
    assert (result.calibration, result.n_resamples) == ("permutation", resamples)


@pytest.mark.parametrize(
    ("n", "method", "arguments", "source"),
    [
        (999, "hc_rank", {}, "permutation"),
        (1000, "hc_rank", {}, "numerical"),
        (1000, "adaptive_rank", {"alternative": "two-sided"}, "numerical"),
        (1000, "hc", {}, "permutation"),  # its numerical law holds for normal margins only
        (1000, "hc_plugin", {}, "permutation"),
        (1000, "adaptive_rank", {"null": "shift"}, "shift"),
        (1000, "pearson", {}, "known"),
    ],
)
def test_the_result_says_how_it_was_calibrated(n, method, arguments, source):
    x, y = np.random.default_rng(0).standard_normal((2, n))
    result = dependence_test(x, y, method, rng=0, **arguments)
    assert (result.calibration, result.pvalue_is_bound) == (source, False)


@pytest.mark.filterwarnings("error")
def test_a_known_law_says_that_it_left_the_resamples_unused():
    result = dependence_test(X, Y, "pearson", n_resamples=9)
    assert result.pvalue == dependence_test(X, Y, "pearson").pvalue
    assert "resamples was not used" in result.notes[0]


@pytest.mark.parametrize("method", ["hc_rank", "adaptive_rank"])
@pytest.mark.parametrize("n", [300, 5000])
def test_strong_dependence_gets_a_bound(method, n):
    x, y = pairs(n, Mixture(0.4, 0.99))
    one, two = (dependence_test(x, y, method, alternative=a) for a in ("greater", "two-sided"))
    assert (one.calibration, one.pvalue_is_bound, one.n_resamples) == ("bound", True, None)
    assert 0 < one.pvalue < 1e-10
    assert two.pvalue == 2 * one.pvalue
    assert 0 < dependence_test(x, x, method).pvalue < one.pvalue
    for arguments in ({"n_resamples": 99}, {"n_resamples": 99, "null": "shift"}):
        assert dependence_test(x, y, method, rng=0, **arguments).pvalue == 0.01


def test_a_bound_only_refines_a_pvalue_that_no_draw_reached():
    sample = make_sample(X, Y, 0)
    draws = Draws(Procedure("adaptive_rank", "greater"), sample, PvalueSource.PERMUTATION, 99)
    assert draws.pvalue(7.0, True) == (adaptive_rank.tail_bound(7.0, 50), "bound", None)
    assert draws.pvalue(7.0, False) == (0.01, "permutation", 99)
    assert draws.pvalue(5.2, True) == (0.01, "permutation", 99)  # the bound is 0.011
    assert replace(draws, source=PvalueSource.SIGNS).pvalue(50.0, True) == (0.01, "signs", 99)


def test_the_least_pvalue_of_the_draws_is_no_bound():
    x = np.repeat([1, 0], [3, 7])  # the exact p-value is 1/120, above the floor of 1/200
    results = [dependence_test(x, x, quadrant, n_resamples=199, rng=seed) for seed in range(30)]
    assert min(result.pvalue for result in results) == 1 / 200
    assert not any(result.pvalue_is_bound for result in results)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("method", ["pearson", "spearman", "covariance", "hc_rank"])
def test_a_pvalue_too_small_for_a_float_is_given_as_a_bound(method):
    result = dependence_test(*pairs(50_000, Mixture(0.49, 0.999)), method)
    assert (result.pvalue, result.pvalue_is_bound) == (1e-300, True)


@pytest.mark.filterwarnings("error")
def test_the_warnings_know_the_direction_that_was_asked_for():
    x, y = pairs(2000, Mixture(0.4, 0.9))
    with pytest.warns(UserWarning, match="less"):
        dependence_test(x, -y, "spearman")
    dependence_test(x, -y, "spearman", alternative="less")


def quadrant(x, y):
    return np.sum((x > 0.5) & (y > 0.5))


@pytest.mark.parametrize("alternative", catalog.ALTERNATIVES)
def test_a_function_is_permuted_like_the_test_that_it_copies(alternative):
    def copy(x, y):
        value = statistic(x, y, "hc_plugin")
        x[:], y[:] = 0, 0  # its columns are its own
        return value

    arguments = {"alternative": alternative, "n_resamples": 49, "rng": 3}
    own = dependence_test(X, Y, copy, **arguments)
    assert own == dependence_test(X, Y, "hc_plugin", **arguments)
    assert own.statistic == statistic(X, Y, copy, alternative=alternative)


def test_a_function_gets_its_exact_permutation_pvalue():
    x, y = pairs(60, Mixture(0.4, 0.8))
    exact = stats.hypergeom.sf(quadrant(x, y) - 1, 60, np.sum(x > 0.5), np.sum(y > 0.5))
    result = dependence_test(x, y, quadrant, n_resamples=4999, rng=0)
    assert (result.statistic, result.calibration) == (quadrant(x, y), "permutation")
    assert result.pvalue == pytest.approx(exact, abs=4 * math.sqrt(exact / 4999) + 1 / 5000)
    assert dependence_test(x, x, quadrant, rng=0).pvalue == 1 / 1000


@pytest.mark.parametrize(
    ("function", "cause"),
    [(np.subtract, "subtract must be one number"), (lambda x, y: math.nan, "is NaN")],
)
def test_a_function_that_gives_no_number(function, cause):
    with pytest.raises(ValueError, match=cause):
        dependence_test(X, Y, function)


@pytest.mark.filterwarnings("ignore:.*not asked for")
def test_a_large_pvalue_stops_the_draws():
    x, y = pairs(2000, Mixture(0.4, 0.5))
    result = dependence_test(x, -y, rng=0)
    assert result.n_resamples < 500
    assert result.pvalue == ENOUGH / result.n_resamples


def test_importing_the_package_loads_nothing_heavy():
    modules = ", ".join(f"sparsedep.study.{name}" for name in ("config", "runner", "plan", "start"))
    code = f"import sys, {modules}; print(*{{'numpy', 'numba', 'pandas'}} & {{*sys.modules}})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_stopping_early_keeps_the_pvalue_uniform():
    rng = stream(0, "sequential")
    found = [sequential_pvalue(rng.random(), rng.random((4, 500)), True) for _ in range(2000)]
    pvalues, used = np.array(found).T
    assert_uniform(pvalues)
    assert np.all(pvalues[used < 2000] == ENOUGH / used[used < 2000])
    assert np.median(used) < 500


def test_the_stop_comes_at_one_draw_whatever_the_blocks():
    null = np.tile([0.0, 0.0, 1.0], 400)
    for blocks in (1, 2, 12):
        assert sequential_pvalue(1, np.split(null, blocks), True) == (1 / 3, 3 * ENOUGH)
        assert sequential_pvalue(1, np.split(null, blocks), False) == (401 / 1201, 1200)


@pytest.mark.parametrize("method", ["omnibus", "spearman"])
def test_scores_turn_the_columns_as_the_command_does(method):
    z = np.random.default_rng(0).normal(size=(2, 300))
    z[:, :6] += 4
    p = 2 * stats.norm.sf(np.abs(z))
    options = {"method": method, "n_resamples": 19, "rng": 0}
    sizes = dependence_test(*np.abs(z), **options, tail="high" if method == "omnibus" else "both")
    assert dependence_test(z[0], p[1], **options, scores=("z", "p")) == sizes
    signed = dependence_test(*np.sign(z) * -np.log10(p), **options, scores="signed-log10p")
    assert signed == dependence_test(*z, **options)
    with pytest.raises(ValueError, match="contradicts"):
        dependence_test(*p, **options, scores="p", tail="high")


def test_signed_scores_with_a_common_control_get_a_note():
    a, b, control = np.random.default_rng(0).normal(size=(3, 500)) / np.sqrt(2)
    (note,) = dependence_test(a - control, b - control, "spearman", scores="z").notes
    assert "A common control" in note
