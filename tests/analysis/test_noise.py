"""Correlated or wide noise: the chances of the cells, the fits, and the warnings."""

import numpy as np
import pytest
from checks import _inputs as make
from checks import fdr
from checks._planted import Planted
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sparsedep import shared_rows, shared_rows_table
from sparsedep.api import bulk, effect_mixture, rank_noise
from sparsedep.api.noise_fit import fit_noise, fitted_width
from sparsedep.api.row_rates import corners_of, listed_noise, row_rates
from sparsedep.api.score_bins import Bins, kernels
from sparsedep.api.scores import as_z, declared_scores, from_z

VARIED = (1, 2, 3, 4, 5)


def draw(law, seed=0):
    return law.draw(np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("kind", "decimals", "signed", "width"),
    [
        ("z", 1, True, 1),
        ("z", 1, True, 1.4),
        ("z", 12, True, 1),
        ("z", 1, False, 1),
        ("p", 3, False, 1),
        ("log10p", 1, False, 1),
        ("signed-p", 2, True, 1),
        ("signed-log10p", 1, True, 1.4),
    ],
)
@pytest.mark.parametrize("effect", [-1, 3])
def test_the_chances_of_the_bins_match_their_counts(kind, decimals, signed, width, effect):
    z = width * (effect + np.random.default_rng(4).standard_normal(40_000))
    column = from_z(z if signed else np.abs(z), kind).round(decimals)
    fine = Bins.of(column, kind, signed, width)
    for bins in (fine, fine.pooled(reach=4)):
        chances = bins.chances(np.array([effect]))[:, 0]
        shares = np.bincount(bins.of_rows, minlength=len(bins)) / z.size
        assert chances.sum() == pytest.approx(1)
        assert np.abs(np.cumsum(shares - chances)).max() < 2 / np.sqrt(z.size)


@given(st.floats(-30, 30), st.sampled_from(["signed-p", "signed-log10p"]))
def test_signed_scores_convert_both_ways(z, kind):
    assert as_z(from_z(np.array([z]), kind), kind) == pytest.approx([z], abs=1e-7)


@settings(max_examples=10)
@given(st.floats(-0.95, 0.95), st.integers(12, 27), st.integers(12, 27))
def test_a_cell_has_its_bivariate_normal_chance(r, i, j):
    bins, effects = Bins.of(np.array([-9.9, 9.9]) - 1e-9 / 3, "z", True).pooled(), np.array([0, 2])
    a, b = kernels(bins, bins, effects, r)
    points = (np.arange(60) + 0.5) / 120
    grid = np.stack(np.meshgrid(bins.edges[i] + points, bins.edges[j] + points), axis=-1)
    plain = stats.multivariate_normal([0, 2], [[1, r], [r, 1]]).pdf(grid).mean() / 4
    assert a[:, i, 0] @ b[:, j, 1] == pytest.approx(plain, rel=0.01, abs=1e-11)


@pytest.mark.parametrize("nodes", [1, 3])
def test_the_sums_over_effects_follow_their_formula(nodes):
    rng = np.random.default_rng(0)
    (a, b), weights, cells = rng.random((2, nodes, 6, 4)), rng.random((3, 4, 4)), np.tri(6) > 0
    chances = np.einsum("tik,tjl->ijkl", a, b)[cells]
    sums, squares = effect_mixture._sums(a, b, cells, weights, weights[:2])
    assert sums == pytest.approx(np.einsum("ckl,wkl->wc", chances, weights))
    assert squares == pytest.approx(np.einsum("ckl,wkl->wc", chances**2, weights[:2]))


@pytest.mark.parametrize(
    "law",
    [
        Planted(300, 300, (3,), correlation=-0.5),
        Planted(300, 300, (3.5,), correlation=0.8),
        Planted(600, 600, VARIED, correlation=0.4, same_size=False),
        Planted(300, 300, (5,), correlation=0.5, width=1.4),
    ],
)
@pytest.mark.filterwarnings("ignore:There is strong evidence of negative")
def test_the_fitted_rule_keeps_the_rate_and_comes_near_the_oracle(law):
    z = draw(law)
    table = shared_rows_table(*z, scores="z", noise_width="fit" if law.width > 1 else None)
    named, best = table["named"].to_numpy(), fdr.by_oracle(law, z, signed=True)
    assert table.attrs["noise_correlation"] == pytest.approx(law.correlation, abs=0.03)
    assert table.attrs["noise_width"] == pytest.approx([law.width] * 2, rel=0.03)
    assert law.false_chances(z[:, named], signed=True).mean() < 0.07
    assert best[: law.shared].mean() - named[: law.shared].mean() < 0.07


@pytest.mark.parametrize("form", ["huge", "rounded"])
def test_own_hits_beyond_the_last_bin_are_not_taken_for_shared(form):
    """There the noise of x is unknown, so y's noise is as wide as it ever is."""
    z = draw(Planted(0, 500, (25 if form == "huge" else 6,), n=5000, correlation=0.8))
    columns, kind = (z, "z") if form == "huge" else (from_z(z, "signed-p").round(4), "signed-p")
    assert fdr.by_scores(*columns, kind).sum() <= 1


def test_the_top_row_of_correlated_noise_is_no_hit():
    x, y = draw(Planted(0, 0, (3,), n=5000, correlation=0.8)).clip(-3.9, 3.9)
    x[0], y[0] = 4.2, 4.1  # noise gets this far once in about 15 samples
    assert not shared_rows(x, y, scores="z").any()


@pytest.mark.parametrize("law", [Planted(0, 0, (3,), n=500), Planted(2000, 0, (2.2,))])
def test_independent_noise_gets_the_plain_rule(law):
    z = draw(law)
    plain = shared_rows_table(*z, scores="z", noise_correlation=0)
    assert shared_rows_table(*z, scores="z").equals(plain)
    assert fit_noise(*np.abs(z), declared_scores(*np.abs(z), "z")).seen == 0


def test_narrow_columns_are_not_taken_for_correlated_noise():
    z = 0.3 * draw(Planted(0, 0, (3,), n=2000))
    assert fit_noise(*z, declared_scores(*z, "z")).seen == 0


def test_a_given_correlation_is_doubted_only_if_it_is_plainly_too_small():
    z = draw(Planted(40, 40, (5,), n=2000, correlation=0.5))
    for value, warns in ((0.45, False), (0.7, False), (0.2, True)):
        scores = declared_scores(*z, "z", noise=(value, (1, 1)))
        assert bool(row_rates(*z, "both", "greater", scores).warnings) == warns


def test_a_given_width_is_the_same_as_dividing_by_it():
    x, y = draw(Planted(40, 40, (4,), n=2000))
    named = shared_rows(2 * x, 4 * y, scores="z", noise_width=(2, 4))
    assert np.array_equal(named, shared_rows(x, y, scores="z"))


@pytest.mark.parametrize("width", [1.3, 2, 8])
def test_the_width_is_found_from_any_kind_of_score(width):
    z = draw(Planted(500, 500, (4 * width,), width=width))[0]
    for column, kind in ((z, "z"), (from_z(np.abs(z), "log10p"), "log10p")):
        assert bulk.excess_width(column, kind) == pytest.approx(width, rel=0.03)
        assert bulk.excess_width(column, kind, width) is None
        assert bulk.null_fault(column, kind, width) is None


def test_a_few_quiet_rows_do_not_hide_wide_noise():
    """Genes with low counts have narrow scores. Those must not be taken for the only noise."""
    widths = np.where(np.arange(15_000) < 1000, 0.8, 2)
    assert fitted_width(widths * np.random.default_rng(0).normal(size=15_000), "z") > 1.7


@pytest.mark.parametrize("r", [-0.5, 0.5])
def test_ranks_show_the_form_and_the_size_of_correlated_noise(r):
    x, y = draw(Planted(100, 100, (4,), correlation=r))
    p, q = make.pvalues(np.array([x, y]))
    both, low = corners_of("both", "two-sided"), corners_of("low", "greater")
    assert rank_noise.shared_noise(x**3, np.exp(y), both) == (pytest.approx(r, abs=0.08), False)
    assert rank_noise.shared_noise(p, q, low) == (pytest.approx(0.5, abs=0.08), True)


@pytest.mark.parametrize(
    ("law", "warns"),
    [
        (Planted(200, 200, (3,), correlation=0.5), True),
        (Planted(0, 0, (3,), correlation=0.5), True),
        (Planted(2000, 0, (3,)), False),
        (Planted(2000, 1000, VARIED), False),
    ],
)
def test_the_other_rules_warn_of_correlated_noise_and_not_of_many_hits(law, warns):
    assert set(fdr.by_warning_rules(draw(law))[1].values()) == {warns}


def test_noise_that_only_thins_the_corners_draws_no_warning():
    x, y = draw(Planted(200, 0, (4,), n=5000, correlation=-0.3))
    assert not row_rates(x, y, "both", "greater").warnings
    assert row_rates(x, y, "both", "less").warnings


def test_two_values_are_too_few_to_show_noise():
    x, y = 1.0 * (draw(Planted(2000, 1000, (3,))) > 0)
    assert rank_noise.shared_noise(x, y, corners_of("both", "greater"))[0] == 0


def test_lists_of_other_values_are_not_taken_for_scores():
    z = draw(Planted(200, 200, (4,)))
    folds = np.where(np.abs(z) > 3, z / 2, 0)
    assert listed_noise(*folds, None, "both") is None


def test_t_statistics_are_told_that_no_width_suits_them(command):
    command.columns(*np.random.default_rng(0).standard_t(3, (2, 5000)))
    given = "data.csv --method spearman --scores z --fdr 0.05"
    cure = "give their p-values with their signs"
    for width in ("", "--noise-width fit"):
        assert any(cure in note for note in command.json(f"{given} {width}")["notes"])
