"""What the user can declare about the files: --scores, --sign, the noise and --universe."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from checks import _inputs as make
from checks._planted import Planted
from scipy import stats

from sparsedep import shared_rows
from sparsedep.analysis.analysis import Request, analyse
from sparsedep.analysis.plot import draw
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import numerical_scores

N, SHARED = 1000, 30
Z = make.scattered_hits(N, np.random.default_rng(0), SHARED, own=100, size=5)
FORMS = {"z": Z, "p": make.pvalues(Z), "log10p": -np.log10(make.pvalues(Z))}
LISTS = "a.csv b.csv --on id"


def write_lists(columns, listed):
    for file, name, column, kept in zip(("a.csv", "b.csv"), "xy", columns, listed, strict=True):
        lines = [f"g{row},{column[row]}\n" for row in np.flatnonzero(kept)]
        Path(file).write_text("".join([f"id,{name}\n", *lines]))


@pytest.mark.parametrize(
    ("kinds", "between"),
    [
        ("p p", ""),
        ("log10p log10p", ""),
        ("p log10p", "-x and y"),
        ("z p", "|x| and -y"),
        ("log10p z", "x and |y|"),
    ],
)
def test_scores_settle_the_tail_and_the_direction(command, kinds, between):
    command.columns(*np.abs(Z))
    expected = command.result("omnibus", "data.csv --tail high")["statistic"]
    command.columns(*(FORMS[kind][i] for i, kind in enumerate(kinds.split())))
    found = command.json(f"--scores {kinds} data.csv --method omnibus --fdr 0.05")
    assert found["results"][0]["statistic"] == pytest.approx(expected)
    assert (found["scores"], found["warnings"]) == (kinds.split(), [])
    assert found["tail"] == ("low" if kinds == "p p" else "high")
    assert found["shared_rows"] == shared_rows(*np.abs(Z), scores="z").sum() > 0.8 * SHARED
    assert (f"between {between} (" in found["summary"]) == bool(between)


def test_rows_named_from_scores_have_their_own_chance_of_being_false(command):
    command.columns(*Z)
    by_ranks = command.json("data.csv --method spearman --rows hits.tsv")
    assert any("--scores z may find" in note for note in by_ranks["notes"])
    found = command.json("data.csv --method spearman --rows hits.tsv --scores z")
    assert not any("may find" in note for note in found["notes"])
    rows = pd.read_csv("hits.tsv", sep="\t")
    assert set(rows["line"] - 2) == set(np.flatnonzero(shared_rows(*Z, scores="z")))
    assert rows["chance_false"].is_monotonic_increasing
    assert rows["chance_false"].mean() <= rows["q"].max() * 1.001 <= 0.05 * 1.001


@pytest.mark.parametrize(
    ("columns", "tail"), [(Z / 5, "both"), (np.minimum(N * FORMS["p"], 1), "low")]
)
def test_other_columns_get_no_offer_of_scores(command, columns, tail):
    command.columns(*columns)
    notes = command.json(f"data.csv --method hc_rank --tail {tail} --fdr 0.05")["notes"]
    assert not any("--scores" in note for note in notes)


def test_a_limit_counts_as_the_weakest_evidence_that_it_allows(command):
    args = "data.csv --method spearman --scores p --fdr 0.05"
    command.columns(*np.where(FORMS["p"] > 0.01, 1, FORMS["p"]))
    expected = command.json(args)["shared_rows"]
    command.columns(*([">0.01" if p > 0.01 else p for p in column] for column in FORMS["p"]))
    assert command.json(args)["shared_rows"] == expected < 2 * SHARED


def write_with_effects(columns, z=Z):
    for file, name, column, effects in zip(("a.csv", "b.csv"), "xy", columns, z, strict=True):
        table = {"id": [f"g{row}" for row in range(len(column))], name: column, "e": effects / 3}
        pd.DataFrame(table).to_csv(file, index=False)


@pytest.mark.parametrize(
    ("columns", "args"),
    [
        (FORMS["p"], "--scores p --sign e"),
        (FORMS["log10p"], "--scores log10p --sign e e"),
        ((np.abs(Z[0]), FORMS["p"][1]), "--scores z p --sign e"),
        (np.sign(Z) * FORMS["log10p"], "--scores signed-log10p"),
    ],
)
def test_signed_scores_are_z_scores_to_the_tests_and_the_rows(command, columns, args):
    common = f"{LISTS} --method omnibus covariance --fdr 0.05"
    write_with_effects(Z)
    expected = command.json(f"{common} --scores z")
    write_with_effects(columns)
    found = command.json(f"{common} {args}")
    for key in ("shared_rows_by_direction", "warnings", "tail"):
        assert found[key] == expected[key]
    for result, wanted in zip(found["results"], expected["results"], strict=True):
        assert result == pytest.approx(wanted)


def test_signs_keep_opposite_hits_out_and_the_report_says_when_they_were_ignored(command):
    write_with_effects(FORMS["p"], Z * [[1], [-1]])
    args = f"{LISTS} --method spearman --scores p --rows hits.csv"
    assert "Signs were ignored" in command.text(args)
    assert set(pd.read_csv("hits.csv")["direction"]) == {"unknown"}
    assert "Signs were ignored" not in command.text(f"{args} --sign e")
    assert pd.read_csv("hits.csv").empty
    assert "e does not fit" in command.error(f"{args} --sign e --x e")


def test_signed_pvalues_keep_their_order_beyond_floats_and_limits(command):
    p = ["<1e-600", "1e-500", "1e-400", "0.01", "0.2", "0.5", "1e-400", "0"]
    effects = np.array([-1, -1, -1, -1, 0, 1, 1, 1.0])
    write_with_effects((p, np.arange(8) - 3.5), (effects, np.arange(8) - 3.5))
    result = command.result("spearman", f"{LISTS} --scores p z --sign e")
    assert result["statistic"] == pytest.approx(1)


COMMON_CONTROL = Planted(40, 40, (5,), n=4000, correlation=0.5).draw(np.random.default_rng(1))


def false_and_true(file="hits.csv"):
    rows = pd.read_csv(file)["id"].str[1:].astype(int)
    return (rows >= 40).sum(), (rows < 40).sum()


def test_the_report_gives_the_fitted_noise(command):
    command.columns(*COMMON_CONTROL)
    args = "data.csv --method omnibus --scores z"
    found, second = command.json(args), command.text(args).splitlines()[1]
    assert (found["noise_correlation"], found["noise_width"]) == (pytest.approx(0.5, 0.1), [1, 1])
    assert found["summary"].endswith(second)
    for words in ("is correlated", "common control", "small p-value", "small effects look"):
        assert words in second
    assert "small p-value" not in command.json(f"{args} --alternative less")["summary"]
    given = command.text(f"{args} --noise-correlation 0.45 --noise-width 1.1 1.2 --fdr 0.05")
    assert "noise: correlation 0.45 (given), width 1.1 in x and 1.2 in y (given)" in given
    assert "unrelated" not in given
    command.columns(*Z)
    assert "correlated" not in command.text(args)
    assert command.json("data.csv --method spearman")["noise_correlation"] is None


@pytest.mark.parametrize(
    ("form", "args", "cure"),
    [
        (np.asarray, "", "--scores z"),
        (np.asarray, "--scores z --noise-correlation 0", "--noise-correlation"),
        (make.pvalues, "--tail low", "--scores p --sign COL"),
        (make.pvalues, "--scores p", "--scores p --sign COL"),
    ],
)
def test_the_cure_for_correlated_noise_works(command, form, args, cure):
    write_with_effects(form(COMMON_CONTROL), COMMON_CONTROL)
    common = f"{LISTS} --method spearman --rows hits.csv"
    (warning,) = command.json(f"{common} {args}")["warnings"]
    assert (warning["kind"], cure in warning["message"]) == ("rows_unreliable", True)
    assert false_and_true()[0] > 8
    cured = cure.replace("COL", "e").replace("--noise-correlation", "--scores z")
    assert command.json(f"{common} {cured}")["warnings"] == []
    false, true = false_and_true()
    assert false <= 5 < 36 <= true


def test_the_cure_for_wide_noise_works(command):
    z = Planted(40, 40, (8,), n=4000, width=1.6).draw(np.random.default_rng(1))
    write_with_effects(z, z)
    args = f"{LISTS} --method spearman --rows hits.csv --scores z"
    (warning,) = command.json(args)["warnings"]
    assert "--noise-width fit" in warning["message"]
    assert "raw" not in warning["message"]
    cured = command.json(f"{args} --noise-width fit")
    assert (cured["warnings"], cured["noise_width"]) == ([], pytest.approx([1.6, 1.6], rel=0.06))
    false, true = false_and_true()
    assert false <= 5 < 36 <= true


@pytest.mark.parametrize(("form", "args"), [(np.asarray, ""), (make.pvalues, "--tail low")])
def test_lists_with_a_common_control_are_warned_of(command, form, args):
    z = Planted(50, 50, (5,), n=10_000, correlation=0.6).draw(np.random.default_rng(1))
    write_lists(form(z), np.abs(z) > 2)
    found = command.json(f"{LISTS} --universe 10000 --method max_rank --fdr 0.05 {args}")
    assert any("common control" in each["message"] for each in found["warnings"])


@pytest.mark.parametrize("scores", ["p", ["p"], ["p", "p"]])
def test_a_config_may_give_scores_as_a_word_or_a_list(scores):
    assert Request(["a.csv"], "x", "y", scores=scores).scores == ("p", "p")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("--scores t", "choose from z, p, log10p"),
        ("--scores p p p", "one for each column"),
        ("--scores p", "y does not fit"),
        ("--scores p z --tail high", "contradicts"),
        ("--scores p z --alternative less", "contradicts"),
        ("--sign x --sign y", "add --scores"),
        ("--noise-width fit", "declare the scores"),
        ("--scores z --noise-width wide", "or 'fit', not 'wide'"),
        ("--scores z --noise-correlation -1", "from -0.99 to 0.99"),
        ("--scores p z --noise-correlation 0.5", "signed scores"),
        ("b.csv --universe 9 --scores z --noise-width 2", "from their ranks"),
        ("b.csv --universe 9 --method pearson", "use a rank test"),
        ("b.csv --universe 9 --null shift", "place in the file"),
    ],
)
def test_declarations_that_do_not_fit(command, args, message):
    command.columns([0.1, 0.5, 0.9, 0.2], [-1, 2, 3, 0])
    assert message in command.error(f"data.csv {args}")


@pytest.mark.parametrize(("form", "args"), [("z", ""), ("p", "--tail low"), ("p", "--scores p")])
def test_lists_are_tested_in_their_universe(command, form, args):
    listed = np.abs(Z) > 3.5
    write_lists(FORMS[form], listed)
    (a, b), both = listed.sum(axis=1), listed.all(axis=0)
    pvalue = stats.fisher_exact(pd.crosstab(*listed), alternative="greater").pvalue
    args = f"{LISTS} --universe {N} --method omnibus --rows hits.tsv --fdr 0.5 {args}"
    found, text = command.json(args), command.text(args)
    assert (found["n"], found["universe"], found["warnings"]) == (N, N, [])
    assert found["results"][0]["pvalue"] <= 0.05
    overlap = list(found["overlap"].values())
    assert overlap == pytest.approx([a, b, both.sum(), a * b / N, pvalue, False])
    assert f"They share {both.sum()}, " in text
    assert f"(hypergeometric p = {pvalue:.4g})" in text
    named = pd.read_csv("hits.tsv", sep="\t")["id"].str[1:].astype(int)
    assert len(named) > 0
    assert both[named].all()


def test_the_overlap_takes_the_place_of_spearman(command):
    write_lists(Z, np.abs(Z) > 3.5)
    results = command.json(f"{LISTS} --universe {N}")["results"]
    assert [each["method"] for each in results] == ["adaptive_rank", "hc_rank", "omnibus"]


@pytest.mark.usefixtures("command")
def test_lists_that_share_no_row():
    write_lists(Z, [np.arange(N) < 20, np.arange(N) > N - 20])
    request = Request(("a.csv", "b.csv"), "x", "y", on="id", universe=N, methods=("max_rank",))
    found = analyse(request)
    assert (found.overlap.in_both, found.overlap.pvalue, found.naming.rows.size) == (0, 1, 0)
    assert "does not list" in draw(found).get_supxlabel()


@pytest.mark.usefixtures("command")
def test_independent_lists_keep_the_level():
    """The rows come back grouped by the lists that hold them, which no test may notice."""
    rng, omnibus, scores, pvalues = (
        np.random.default_rng(1),
        Procedure("omnibus", "greater"),
        [],
        [],
    )
    for seed in range(150):
        z = make.noise(N, rng)
        write_lists(z, np.abs(z) > rng.uniform(1.2, 2.3))
        options = {"on": "id", "universe": N, "methods": ("max_rank",), "seed": seed}
        found = analyse(Request(("a.csv", "b.csv"), "x", "y", **options))
        scores.append(omnibus.score(found.sample))
        pvalues.append(found.overlap.pvalue)
    drawn = resampled_pvalues(np.array(scores), numerical_scores(omnibus, N, 1000, rng))
    for each in (drawn, pvalues):
        assert stats.ks_1samp(each, stats.uniform.cdf, alternative="greater").pvalue > 0.001
        assert stats.binomtest(sum(p <= 0.05 for p in each), 150, 0.05, "greater").pvalue > 0.001
