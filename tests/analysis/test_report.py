"""The opening sentence, the warnings, the nulls and the named rows, through the command."""

import re
import shlex
import subprocess
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from checks import _inputs as make

from sparsedep import dependence_test, shared_rows
from sparsedep.analysis.rows_file import as_cell
from sparsedep.cli.main import main

X, Y = make.hits(400, np.random.default_rng(0), shared=12, own=0, size=6)


def test_output_opens_with_what_omnibus_finds(command):
    command.columns(np.abs(X), np.abs(Y))
    first = command.text().splitlines()[0]
    assert first == command.json()["summary"]
    assert first.startswith("There is evidence of positive dependence (omnibus p = 0.01): about 1")
    assert first.endswith("rows high in both columns.")
    assert command.json("data.csv --alternative less")["summary"].startswith("There is no clear")
    assert command.text("data.csv --method spearman").startswith("x: ")


@pytest.mark.parametrize(
    ("sign", "words"),
    [
        (1, "positive dependence .*: close agreement"),
        (-1, "negative dependence .*: close opposition"),
    ],
)
def test_a_two_sided_finding_gives_its_sign(command, sign, words):
    x, y = np.random.default_rng(5).normal(size=(2, 400))
    y[:40] = sign * x[:40]
    command.columns(x, y)
    summary = command.json("data.csv --method omnibus --alternative two-sided")["summary"]
    assert re.match(f"There is evidence of {words} in about [3-7]\\d rows", summary)


def test_without_resamples_the_laws_are_used_and_named(command, capsys):
    command.columns(*make.mixture(20_000, np.random.default_rng(1), 1, 0.3))
    assert main(["test", "data.csv", "--x", "x", "--y", "y"]) == 0
    lines = {line.split()[0]: line for line in capsys.readouterr().out.splitlines() if line}
    assert "<= " in lines["adaptive_rank"]
    assert "tail bound" in lines["adaptive_rank"]
    assert "numerical law" in lines["hc_rank"] or "tail bound" in lines["hc_rank"]
    assert "approximate law" in lines["spearman"]
    command.columns(X[:9], Y[:9])
    assert "known law" in command.text("data.csv --method spearman")


def test_resamples_permute_or_are_said_to_be_unused(command):
    command.columns(X, Y)
    found = command.json("data.csv --method hc_rank covariance")
    assert [each["calibration"] for each in found["results"]] == ["permutation", "known"]
    assert any("covariance" in note and "not used" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("kind", "null", "columns"),
    [
        ("linked_rows", "shift", make.series(300, np.random.default_rng(2), 0.8)),
        ("shared_scale", "signs", make.lognormal_errors(300, np.random.default_rng(2), 1.5)),
    ],
)
def test_a_warning_stands_above_the_result_and_names_its_cure(command, kind, null, columns):
    command.columns(*columns)
    assert command.text().startswith(f"WARNING ({kind}): ")
    (warning,) = command.json()["warnings"]
    assert (warning["kind"], f"--null {null}" in warning["message"]) == (kind, True)
    cured = command.json(f"data.csv --null {null}")
    assert cured["warnings"] == []
    for result in cured["results"]:
        expected = dependence_test(*columns, result["method"], null=null, n_resamples=99, rng=0)
        assert (result["pvalue"], result["calibration"]) == (expected.pvalue, null)


@pytest.mark.parametrize("filler", [1, -1.23456789])
def test_the_cure_for_a_filler_can_be_pasted(command, filler):
    rng = np.random.default_rng(3)
    x, y = make.filled(rng.random((2, 300)), rng, filler, both=0.3, alone=0.05)
    command.columns(x, y)
    (warning,) = command.json("data.csv --method spearman")["warnings"]
    cure = " ".join(shlex.split(re.search(r"\((--where.*)\)", warning["message"])[1]))
    cured, kept = command.json(f"data.csv --method spearman {cure}"), (x != filler) & (y != filler)
    assert (warning["kind"], cured["warnings"], cured["n"]) == ("shared_constant", [], kept.sum())


def test_a_column_against_itself_is_warned_of_beside_both_findings(command):
    command.columns(X, Y)
    text = command.text("data.csv --y x --method omnibus --fdr 0.05")
    assert text.startswith("WARNING (same_column): ")
    assert text.count("but see the warning above") == 2


def test_shift_uses_the_first_files_order_and_says_so(command):
    order = np.argsort(Y)
    pd.DataFrame({"id": range(400), "x": X}).to_csv("a.csv", index=False)
    pd.DataFrame({"id": order, "y": Y[order]}).to_csv("b.csv", index=False)
    found = command.json("a.csv b.csv --on id --null shift --method spearman")
    assert any("row order of a.csv" in note for note in found["notes"])
    assert "sorted by x" in command.error("b.csv a.csv --x y --y x --on id --null shift")


def test_signs_are_those_of_the_numbers_as_written(command):
    command.columns(["1e-400", *np.abs(X)], [1, *Y])
    assert "x has no negative value" in command.error("data.csv --null signs")
    command.columns(["-1e400", *X], [1, *Y])
    assert command.result("hc_rank", "data.csv --null signs")["calibration"] == "signs"


@pytest.mark.parametrize(("name", "separator"), [("hits.tsv", "\t"), ("hits.csv", ",")])
def test_rows_are_written_strongest_first(command, name, separator):
    ids = np.array(["=1+1", *(f"g,{i}" for i in range(1, 400))])
    pd.DataFrame({"gene": ids, "x": X, "y": Y}).to_csv("data.csv", index=False)
    found = command.json(f"data.csv --on gene --method spearman --rows {name} --fdr 0.1")
    rows, named = pd.read_csv(name, sep=separator), shared_rows(X, Y, fdr=0.1)
    assert list(rows) == ["gene", "x", "y", "x_rank", "y_rank", "q", "direction"]
    assert set(rows["gene"]) == {"'=1+1", *ids[named][1:]}
    assert found["shared_rows"] == named.sum() >= 12
    assert any("'=1+1" in note and "--plain-ids" in note for note in found["notes"])
    assert rows["direction"].tolist() == ["high_high" if x > 0 else "low_low" for x in rows["x"]]
    assert found["shared_rows_by_direction"] == rows["direction"].value_counts().to_dict()
    assert rows["q"].is_monotonic_increasing
    assert rows.set_index("gene").loc["g,1", ["x", "y"]].tolist() == pytest.approx([X[1], Y[1]])
    beyond = [1 + np.sum(np.sign(y) * Y > abs(y) + 1e-9) for y in rows["y"]]
    assert rows["y_rank"].tolist() == beyond


def test_plain_ids_can_be_joined_on(command):
    ids = [f"MARCH{i}" for i in range(400)]
    pd.DataFrame({"gene": ids, "x": X, "y": Y}).to_csv("data.csv", index=False)
    found = command.json("data.csv --on gene --method spearman --rows hits.csv --plain-ids")
    assert set(ids[:12]) <= set(pd.read_csv("hits.csv")["gene"]) <= set(ids)
    assert not any("altered" in note for note in found["notes"])


def test_named_rows_are_counted_by_direction(command):
    x, y = np.random.default_rng(7).normal(size=(2, 1000)).clip(-2, 2)
    x[:25] += np.repeat([-8, 8, 8], [12, 7, 6])
    y[:25] += np.repeat([-8, 8, -8], [12, 7, 6])
    command.columns(x, y)
    text = command.text("data.csv --method spearman --alternative two-sided --scores z --fdr 0.01")
    words = "12 low in both columns, 7 high in both columns, 6 high in x and low in y"
    assert f"\nBy direction: {words}.\n" in text


def test_a_third_file_is_shown_a_loop_over_the_pairs(command):
    files = [command.write("id,x,y\n", name) for name in ("a.csv", "b.csv", "c$.csv")]
    message = command.error(f"{files[0]} --on id {files[1]} {files[2]}")
    assert "tests pairs" in message
    loop = message.partition("loop:\n")[2].replace("sparsedep test", "echo")
    lines = subprocess.run(["sh", "-c", loop], capture_output=True, text=True).stdout.splitlines()
    assert lines == [f"{a} {b} --x x --y y --on=id" for a, b in combinations(files, 2)]
    assert "unrecognized arguments: oops" in command.error("a.csv b.csv oops")


@pytest.mark.parametrize("null", ["permutation", "signs"])
def test_rows_are_doubted_above_the_result_when_their_rule_does_not_suit(command, null):
    command.columns(*make.lognormal_errors(300, np.random.default_rng(2), 1.5))
    args = f"data.csv --method hc_rank --null {null}"
    assert "rows_unreliable" not in command.text(args)
    above, _, below = command.text(f"{args} --fdr 0.05").partition("Shared rows named")
    assert "WARNING (rows_unreliable): " in above
    assert below.splitlines()[0].endswith("but see the warning above.")


def test_named_rows_with_one_pair_of_values_are_pointed_out(command):
    p = np.random.default_rng(6).random((2, 400))
    p[:, :10] = np.arange(1, 11) * 1e-9
    args = "data.csv --method spearman --tail low --fdr 0.05"
    command.columns(*p)
    assert not any("same pair" in note for note in command.json(args)["notes"])
    p[:, :10] = 0
    command.columns(*p)
    (note,) = (note for note in command.json(args)["notes"] if "same pair" in note)
    assert note.startswith("10 of the 1")


def test_only_rank_tests_take_values_beyond_a_limit(command):
    command.columns(*([">5" if value > 5 else value for value in column] for column in (X, Y)))
    assert "beyond a limit, such as >5.0" in command.error("data.csv --method hc_rank pearson")
    command.text("data.csv --method hc_rank --rows hits.tsv")
    assert "\t>5.0\t>5.0\t" in Path("hits.tsv").read_text()


def test_no_shared_row_leaves_a_header(command):
    command.columns(X, -Y)
    assert "0.05: 0; but see" in command.text("data.csv --method spearman --rows hits.tsv")
    assert Path("hits.tsv").read_text() == "line\tx\ty\tx_rank\ty_rank\tq\tdirection\n"


def test_only_ids_that_a_spreadsheet_would_alter_are_marked():
    altered = "@x +1 -log 007 1E5 2310009E13 1:12345 1-2 1.10 123456789012 MARCH1 Sept2 1-Mar TRUE"
    assert all(as_cell(each) == f"'{each}" for each in [*altered.split(), " =1", "=a\nb"])
    kept = "rs12 7157 0 TP53 ENSG01.5 chr1:123 1:123:A:G MARCHF1 JUN JUNB 1007_s_at 0610007P14Rik"
    assert all(as_cell(each) == each for each in kept.split())


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("--rows data.csv", "overwrite"),
        ("--rows .", "folder"),
        ("--rows -", "no ordinary file"),
        ("--rows a.png --plot a.png", "same file"),
        ("--rows a.tsv --fdr 5", "between 0 and 1"),
        ("--plain-ids", "needs --rows"),
        ("--null bootstrap", "shift"),
    ],
)
def test_bad_options(command, args, message):
    command.columns(X, Y)
    assert message in command.error(f"data.csv {args}")


def test_a_test_from_the_working_folder(command):
    command.columns(X, Y)
    Path("methods").mkdir()
    code = "MARGINS = 'any'\ndef statistic(sample):\n    return (sample.x * sample.y).max()\n"
    command.write(code, "methods/largest.py")
    result = command.result("largest")
    assert (result["statistic"], result["pvalue"]) == (pytest.approx((X * Y).max()), 0.01)


@pytest.mark.parametrize(
    ("name", "code", "message"),
    [
        ("mine", "def statistic(sample:\n", "methods/mine.py, line 1: "),
        ("mine", "def statistic(sample):\n    return sample.z\n", "methods/mine.py, line 2: "),
        ("mine", "def statistic(sample):\n    return sample.x\n", "one number"),
        ("mine", "x = 1\n", "methods/mine.py must define statistic"),
        ("pearson", "def statistic(sample):\n    return 1\n", "built-in"),
    ],
)
def test_a_faulty_test_in_the_working_folder_gives_one_line(command, name, code, message):
    command.columns(X, Y)
    Path("methods").mkdir()
    command.write(code, f"methods/{name}.py")
    (line,) = command.error(f"data.csv --method {name}").splitlines()
    assert message in line
    command.text("data.csv --method spearman")
