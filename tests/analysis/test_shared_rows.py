"""Which rows are shared."""

import numpy as np
import pandas as pd
import pytest
from checks import _inputs as make
from checks import fdr
from checks._planted import Planted
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from sparsedep import shared_rows, shared_rows_table
from sparsedep.api import rank_rule
from sparsedep.api.bulk import likely_scores, null_fault
from sparsedep.api.row_rates import corners_of, row_rates
from sparsedep.api.scores import declared_scores

X, Y = make.hits(2000, np.random.default_rng(0), shared=40, own=20, size=5)
P, Q = make.pvalues(np.array([X, Y]))
# Half of the rows are hits in each column, with effects of many sizes.
CROWDED = Planted(5000, 5000, tuple(np.linspace(1, 8, 15))).draw(np.random.default_rng(0))


def qvalues(x, y, tail, alternative):
    return rank_rule.qvalues(x, y, corners_of(tail, alternative))


def rates(x, y, scores, tail="both", alternative="greater"):
    return row_rates(x, y, tail, alternative, declared_scores(x, y, scores, tail, alternative))


@pytest.mark.parametrize("decimals", [0, 9])
def test_qvalues_are_benjamini_and_hochbergs_of_the_plain_pvalues(decimals):
    x, y = np.abs([X[:300], Y[:300]]).round(decimals)

    def share(a, b):
        usual = a[(np.sort(b)[45] <= b) & (b <= np.sort(b)[195])]
        u = (1 + (usual >= a[:, None]).sum(axis=1)) / (1 + usual.size)
        return np.where(a > np.sort(a)[195], u, 1)

    plain = stats.false_discovery_control(np.maximum(share(x, y), share(y, x)) ** 2)
    assert qvalues(x, y, "high", "greater") == pytest.approx(plain)


def test_tail_and_alternative_choose_the_corners():
    found = shared_rows(X, Y)
    assert found.dtype == bool
    assert found[:40].sum() >= 38
    assert found[40:].sum() <= 4
    assert X[shared_rows(X, Y, tail="high")].min() > 0 > X[shared_rows(X, Y, tail="low")].max()
    assert np.array_equal(shared_rows(X, -Y, alternative="less"), found)
    assert shared_rows(X, -Y, alternative="two-sided")[:40].sum() >= 38
    with pytest.warns(UserWarning, match="^There is strong evidence of negative"):
        assert not shared_rows(X, -Y).any()


def test_only_ranks_matter_and_not_the_order_of_rows():
    x, y = X.round(1), Y.round(1)
    assert np.array_equal(shared_rows(np.exp(x[::-1]), y[::-1] ** 3)[::-1], shared_rows(x, y))


@pytest.mark.parametrize(("shared", "own"), [(0, 0), (0, 20), (30, 30)])
@pytest.mark.parametrize("tail", ["both", "high"])
def test_false_discovery_rate(shared, own, tail):
    rng = np.random.default_rng(1)
    found = [qvalues(*make.hits(1000, rng, shared, own, 3.5), tail, "greater") for _ in range(400)]
    named = np.array(found) <= 0.2
    assert np.mean(named[:, shared:].sum(axis=1) / named.sum(axis=1).clip(1)) < 0.2 + 0.04


@pytest.mark.parametrize(
    ("share", "shift", "tail"), [(0.4, -4, "high"), (0.5, -4, "high"), (0.35, 10, "both")]
)
def test_the_rank_rule_warns_when_its_band_holds_shared_rows(share, shift, tail):
    z = make.noise(2000, np.random.default_rng(0))
    z += shift * (np.random.default_rng(1).random(2000) < share)
    assert [each.kind for each in row_rates(*z, tail, "greater").warnings] == ["rows_unreliable"]
    with pytest.warns(UserWarning) as caught:
        shared_rows(*z, tail=tail)
    assert any("a third of the rows" in str(each.message) for each in caught)


@pytest.mark.parametrize("tail", ["both", "high", "low"])
def test_the_rank_rule_is_quiet_on_sparse_hits_and_on_ties(tail):
    for columns in ((X, Y), (X.round(), Y.round()), (X[:30], Y[-30:])):
        assert not row_rates(*columns, tail, "greater").warnings


@pytest.mark.parametrize(
    "law",
    [
        Planted(200, 1000, (4,)),
        Planted(300, 300, (6,), y_factor=0.4),
        Planted(600, 600, (1, 2.2, 3.3, 5), same_size=False),
    ],
)
def test_scores_keep_the_rate_and_come_near_the_oracle(law):
    rng, false, gaps = np.random.default_rng(2), [], []
    for _ in range(4):
        z = law.draw(rng)
        sizes, signs = (fdr.by_scores(*each, "z") for each in (abs(z), z))
        assert signs[: law.shared].sum() > sizes[: law.shared].sum()
        for named, signed in ((sizes, False), (signs, True)):
            # The true chances of the named rows vary far less than their count of false ones.
            false.append(law.false_chances(z[:, named], signed).mean())
            best = fdr.by_oracle(law, z, signed)
            gaps.append(best[: law.shared].mean() - named[: law.shared].mean())
    assert np.mean(false) < 0.055
    assert np.mean(gaps) < 0.05


@pytest.mark.parametrize("decimals", [2, 4])
def test_own_hits_alone_are_seldom_named_even_if_rounding_makes_p_zero(decimals):
    rng = np.random.default_rng(3)
    samples = (make.pvalues(make.hits(5000, rng, 0, 500, 5)).round(decimals) for _ in range(20))
    # At a true rate of 5%, more than 3 of 20 samples would name a row once in 60 seeds.
    assert sum(fdr.by_scores(*p, "p").any() for p in samples) <= 3


def test_all_kinds_of_unsigned_scores_name_the_same_rows():
    named = shared_rows(P, Q, scores="p")
    assert named[:40].sum() >= 39
    assert named[40:].sum() <= 4
    for x, y, scores in [
        (abs(X), abs(Y), "z"),
        (-np.log10(P), -np.log10(Q), ["log10p"]),
        (P, -np.log10(Q), ("p", "log10p")),
        (X, Q, ("z", "p")),
    ]:
        assert np.array_equal(shared_rows(x, y, scores=scores), named)
        declared = declared_scores(x, y, scores)
        assert declared.tail == "high"
        assert all(column[named].min() > np.median(column) for column in declared.oriented(x, y))


def test_tail_and_alternative_choose_the_signs_of_z_scores():
    found = rates(X, Y, "z").qvalues
    assert (found[:40] <= 0.05).all()
    assert rates(X, -Y, "z", alternative="less").qvalues == pytest.approx(found, abs=1e-6)
    assert (rates(X, -Y, "z", alternative="two-sided").qvalues[:40] <= 0.05).all()
    assert rates(X, -Y, "z").qvalues.min() > 0.05
    for tail, sign in (("high", 1), ("low", -1)):
        likely = rates(X, Y, "z", tail).chances[:40] < 0.5
        assert np.array_equal(likely, sign * X[:40] > 0)


@pytest.mark.parametrize(
    ("kind", "hit", "miss"),
    [("p", 0, 1), ("z", np.inf, 0), ("z", -np.inf, 0), ("log10p", np.inf, 0)],
)
def test_the_ends_of_the_scales(kind, hit, miss):
    x, y = np.array({"z": (X, Y), "p": (P, Q), "log10p": -np.log10([P, Q])}[kind])
    x[-3:], y[-3:] = (hit, hit, miss), (hit, miss, miss)
    chances = rates(x, y, kind).chances
    assert chances[-3] < 0.01
    assert chances[-2:].min() > 0.5


@settings(max_examples=12)
@given(st.lists(st.tuples(st.floats(allow_nan=False), st.floats(allow_nan=False)), min_size=1))
def test_any_z_scores_give_qvalues_that_are_means_of_chances(pairs):
    found = rates(*np.array(pairs).T, "z")
    assert np.all((found.qvalues >= 0) & (found.qvalues <= found.chances + 1e-12))
    assert found.chances.max() <= 1
    assert found.qvalues.max() == pytest.approx(found.chances.mean())


@pytest.mark.parametrize(
    ("column", "kind", "fault"),
    [
        (stats.false_discovery_control(P), "p", "more unremarkable"),
        ((P * P.size).clip(max=1), "p", "more unremarkable"),
        (stats.false_discovery_control(make.pvalues(CROWDED[0])), "p", "repeats"),
        (0.3 * X, "z", "more unremarkable"),
        (2 ** (0.3 * X), "z", "almost no unremarkable"),
        (P[P < 0.2], "p", "almost no unremarkable"),
        (-np.log(np.random.default_rng(0).random(3000)), "log10p", "like −ln p"),
        (X + 0.8, "z", "not centred"),
        (10 * X, "z", "almost no unremarkable"),
    ],
)
def test_a_bulk_that_is_not_the_null(column, kind, fault):
    assert fault in null_fault(column, kind)


@pytest.mark.parametrize("kind", ["z", "log10p"])
def test_pvalues_do_not_fit_the_other_scores(kind):
    with pytest.raises(ValueError, match="declare it as 'p'"):
        shared_rows(P, Q, scores=kind)


def test_the_warning_names_the_column_whose_bulk_is_wrong():
    with pytest.warns(UserWarning, match="may not hold. y is declared to hold z-scores"):
        shared_rows(X, 0.3 * Y, scores="z")


def test_scores_on_a_far_wider_scale_are_told_to_fit_the_width():
    with pytest.warns(UserWarning, match='10.. times too wide in y.*noise_width="fit"'):
        shared_rows(X, 10 * Y, scores="z")
    assert shared_rows(X, 10 * Y, scores="z", noise_width="fit")[:40].all()


@pytest.mark.parametrize("z", [np.array([X, Y]), CROWDED])
def test_calibrated_scores_are_recognised_however_many_the_hits(z):
    p = make.pvalues(z[1])
    for rounded in (p, p.round(2), p.round(4), p.astype(np.float32).astype(float)):
        assert likely_scores(z[0], rounded) == ("z", "p")
    assert null_fault(-np.log10(p), "log10p") is None
    assert likely_scores(z[0], 100 + z[1]) is None


def test_adafilter_follows_its_definition():
    p = make.pvalues(make.hits(300, np.random.default_rng(5), 30, 30, 3))
    smaller, larger = np.sort(p, axis=0)
    passing = [g for g in larger if g * np.sum(smaller <= g) / np.sum(larger <= g) <= fdr.FDR]
    assert np.array_equal(fdr.by_adafilter(p), larger <= max(passing))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fdr": 5}, "between 0 and 1"),
        ({"tail": "top"}, "high"),
        ({"y": Y * np.nan}, "NaN"),
        ({"scores": "t"}, "choose from z, p, log10p, signed-log10p$"),
        ({"scores": "log10p"}, "declare it as 'signed-log10p'"),
        ({"noise_width": "fit"}, "declare the scores"),
        ({"noise_correlation": 0.5}, "declare the scores"),
        ({"scores": "z", "noise_correlation": 1}, "from -0.99 to 0.99"),
        ({"scores": "z", "noise_correlation": np.nan}, "from -0.99 to 0.99"),
        ({"scores": "z", "noise_width": 0.5}, "from 1 to"),
        ({"scores": "z", "noise_width": ("fit", 2)}, "both columns or in neither"),
        ({"scores": "z", "noise_width": (1, 2, 3)}, "one for each column"),
        ({"x": P, "y": Q, "scores": "p", "noise_correlation": 0.5}, "signed scores"),
        ({"scores": ("z", "z", "z")}, "one for each column"),
        ({"scores": ("z", "p")}, "y does not fit .* between 0 and 1"),
        ({"x": np.log10(P), "scores": "log10p"}, "x does not fit .* change its sign"),
        ({"x": P, "y": Q, "scores": "p", "tail": "high"}, "tail 'high' contradicts"),
        ({"y": Q, "scores": ("z", "p"), "tail": "low"}, "tail 'low' contradicts"),
        ({"x": P, "y": Q, "scores": "p", "alternative": "less"}, "'less' contradicts"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        shared_rows(**{"x": X, "y": Y, **options})


@pytest.mark.parametrize("scores", [None, "z", "p"])
@pytest.mark.parametrize("n", [0, 1, 2])
def test_tiny_inputs(n, scores):
    assert shared_rows(P[-2:][:n], Q[-2:][:n], scores=scores).tolist() == [False] * n
    assert len(shared_rows_table(P[-2:][:n], Q[-2:][:n], scores=scores)) == n


def test_signed_log_pvalues_are_z_scores():
    signed = np.sign([X, Y]) * -np.log10([P, Q])
    expected = shared_rows_table(X, Y, scores="z")["q"].to_numpy()
    for columns, scores in ((signed, "signed-log10p"), ((X, signed[1]), ("z", "signed-log10p"))):
        assert shared_rows_table(*columns, scores=scores)["q"].to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize("scores", [None, "z"])
@pytest.mark.filterwarnings("ignore:.*far from the centre")  # hits of both signs look like that
def test_the_table_rates_every_row_under_its_own_label(scores):
    x, y = (pd.Series(each, [f"g{i}" for i in range(X.size)], copy=True) for each in (X, Y))
    y.iloc[:10] *= -1
    options = {"fdr": 0.1, "alternative": "two-sided", "scores": scores}
    table = shared_rows_table(x, y, **options)
    assert table.index.equals(x.index)
    assert table["named"].tolist() == shared_rows(x, y, **options).tolist()
    assert table["named"].equals(table["q"] <= 0.1)
    named, ends = table[table["named"]], {True: "high", False: "low"}
    sides = [f"{ends[a > 0]}_{ends[b > 0]}" for a, b in zip(named["x"], named["y"], strict=True)]
    assert (named["direction"].tolist(), len(set(sides))) == (sides, 4)
    assert table["direction"].count() == len(named)
    if scores:
        assert named["chance_false"].mean() == pytest.approx(named["q"].max())
        assert table.attrs == {"noise_correlation": 0, "noise_width": [1, 1]}
    else:
        assert "chance_false" not in table
