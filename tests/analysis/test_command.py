import io
import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from sparsedep.analysis import analysis
from sparsedep.analysis.report import as_json, as_text
from sparsedep.api.dependence import make_sample, run_test
from sparsedep.cli import progress
from sparsedep.cli.main import main
from sparsedep.plugins import catalog

X, Y = np.random.default_rng(0).normal(size=(2, 60))
RUN = "import sys; from sparsedep.cli.main import main; status = main(sys.argv[1:])"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def data(command):
    command.columns(X, Y)


def test_default_is_the_rank_tests_as_the_api_runs_them(command):
    results = command.json()["results"]
    defaults = ["adaptive_rank", "hc_rank", "spearman", "omnibus"]
    assert [result["method"] for result in results] == defaults
    for result in results:
        expected = run_test(make_sample(X, Y, 0), result["method"], n_resamples=result["resamples"])
        assert (result["statistic"], result["pvalue"]) == (expected.statistic, expected.pvalue)


def test_every_method_runs_in_the_order_asked(command):
    assert command.result("lrt_rank", "data.csv --epsilon 0.02 --rho 1")["pvalue"] > 0.05
    names = [name for name in catalog.names()[::-1] if name != "lrt_rank"]  # which needs ρ = 1
    found = command.json(f"data.csv --epsilon 0.1 --rho 0.9 --method {' '.join(names)}")
    assert [result["method"] for result in found["results"]] == names


def test_result_depends_on_the_seed_but_not_on_other_methods_or_workers(command):
    alone = command.result("hc_rank", "data.csv --workers 1")
    assert alone == command.json("data.csv --workers 2")["results"][1]
    seeded = {command.result("hc_rank", f"data.csv --seed {seed}")["pvalue"] for seed in range(4)}
    assert len(seeded) > 1


def test_library_gives_what_the_command_prints(command):
    request = analysis.Request(("data.csv",), "x", "y", resamples=99)
    assert json.loads(as_json(analysis.analyse(request))) == command.json()


def test_table_shows_rows_and_results(command):
    command.columns([*X, "NA"], [*Y, 1])
    lines = command.text().splitlines()
    assert "rows: 60 used, 1 dropped (missing value: 1)" in lines
    for result in command.json()["results"]:
        cells = next(line for line in lines if line.startswith(result["method"])).split()
        expected = [result["statistic"], result["pvalue"]]
        assert [float(cell) for cell in cells[1:3]] == pytest.approx(expected, rel=1e-3)


def test_the_least_pvalue_of_the_draws_is_no_bound(command):
    command.columns(range(30), range(30))
    text = command.text("data.csv --method hc_rank --resamples 2")
    assert "<=" not in text
    assert "* 0.3333 is the least p-value that 2 resamples can give." in text
    result = command.result("hc_rank")
    assert (result["pvalue"], result["pvalue_is_bound"]) == (0.01, False)


def test_a_bound_is_rounded_up():
    found = analysis.analyse(analysis.Request(("data.csv",), "x", "y", methods=("hc_rank",)))
    bound = replace(found.results["hc_rank"], pvalue=1 / 3, pvalue_is_bound=True)
    assert "<= 0.34 " in as_text(replace(found, results={"hc_rank": bound}))


def test_underflowed_pvalue_is_a_bound(command):
    command.columns(range(1000), np.arange(1000) + np.resize(X, 1000))
    result = command.result("pearson")
    assert (result["pvalue"], result["pvalue_is_bound"]) == (1e-300, True)


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("sparsedep ")


def test_short_table_skips_a_default_method_but_not_a_requested_one(command):
    command.columns(X[:10], Y[:10])
    found = command.json()
    assert [result["method"] for result in found["results"]] == ["hc_rank", "spearman"]
    assert "adaptive_rank was skipped" in found["notes"][0]
    assert "at least 20" in command.error("data.csv --method adaptive_rank")


def test_too_few_rows_says_where_the_rest_went(command):
    command.columns(["NA", "NA", 1], [1, 2, 3])
    assert "missing value: 2" in command.error()


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("absent.csv", "absent.csv: No such file"),
        ("- -", "standard input"),
        ("data.csv --method spearmann", "spearman"),
        ("data.csv --method lrt", "--epsilon and --rho"),
        ("data.csv --rho 0.5", "only for"),
        ("data.csv --resamples 0", "--resamples"),
        ("data.csv --seed -1", "--seed"),
        ("data.csv --workers 0", "--workers"),
        ("data.csv --encoding klingon", "unknown encoding"),
        ("data.csv --on2 id", "two files"),
    ],
)
def test_bad_request(command, args, message):
    assert message in command.error(args)


def test_progress_is_shown_on_a_terminal_only_and_then_cleared(command, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    piped = command.text()
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    assert command.text() == piped
    assert "of 99 draws" in terminal.getvalue()
    assert terminal.getvalue().split("\r")[-2].isspace()


def test_interrupt(monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(analysis, "analyse", interrupt)
    assert main(["test", "data.csv", "--x", "x", "--y", "y"]) == 130
    assert capsys.readouterr().err == "sparsedep: interrupted\n"


def test_study_gets_its_arguments_untouched(monkeypatch):
    args, seen = ["--help", "--version", "--", "-c", "2"], []
    monkeypatch.setattr("sparsedep.cli.study.run", lambda given: seen.append(given) or 7)
    assert (main(["study", *args]), seen) == (7, [args])


def test_no_command_shows_both(capsys):
    assert main([]) == 2
    assert {"test", "study"} <= set(capsys.readouterr().err.split())


@pytest.mark.parametrize("args", [["--help"], ["test", "--help"]])
def test_help_imports_nothing_heavy(args):
    code = f"{RUN}; print(status, *sys.modules)"
    out = subprocess.check_output([sys.executable, "-c", code, *args], text=True)
    status, *modules = out.splitlines()[-1].split()
    assert status == "0"
    assert not {"numpy", "pandas", "numba", "snakemake", "matplotlib"} & set(modules)


def test_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    args = ["test", "data.csv", "--x", "x", "--y", "y", "--method", "pearson"]
    done = subprocess.run(
        [sys.executable, "-c", f"{RUN}; sys.exit(status)", *args],
        stdout=writer,
        stderr=subprocess.PIPE,
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")
