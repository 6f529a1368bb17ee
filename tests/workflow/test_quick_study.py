"""The quick study, run for real."""

import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from project import ROOT, SHIPPED, SNAKEMAKE, SPARSEDEP, capture, stages, succeed

from sparsedep import statistic
from sparsedep.calibration.procedure import Procedure
from sparsedep.study import replicates, result_tables, samples, saved
from sparsedep.study.config import resolve
from sparsedep.study.tasks import NULL_SAMPLE

QUICK = [*SNAKEMAKE, "--snakefile", ROOT / "Snakefile", "--configfile", ROOT / "config/quick.yaml"]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("quick")
    shown = succeed([*SPARSEDEP, "study", "--configfile", "config/quick.yaml"], folder)
    (folder / "shown.txt").write_text(shown)
    return folder / "results"


def test_the_terminal_shows_progress_and_a_summary(results):
    shown = (results.parent / "shown.txt").read_text()
    assert len(shown.splitlines()) < 20
    assert re.search(r"^\d+ of \d+ jobs in .+, about .+ left$", shown, re.M)
    assert "Figures in results/figures/: figure1, figure2, figure3" in shown
    counts = re.search("The paper's claims: (.*)", shown)[1]
    assert sum(map(int, re.findall(r"\d+", counts))) == 20
    assert "rule pvalues:" in (results.parent / re.search("Full log: (.*)", shown)[1]).read_text()


def test_the_power_table(results):
    power = pd.read_csv(results / "power/paper.tsv", sep="\t")
    columns = "test n beta gamma epsilon rho replicates rejections power lower upper"
    assert list(power.columns[:11]) == columns.split()
    assert len(power) == len(power.drop_duplicates(["test", "beta", "gamma"])) == 10 * 44
    oracle = power[power.test == "lrt"].groupby("beta").power
    assert (oracle.max() > 0.8).all()
    assert (oracle.min() < 0.3).all()
    assert pd.read_csv(results / "power/size.tsv", sep="\t").power.mean() < 0.1


def test_the_workflow_runs_the_api_s_statistics(results):
    size = pd.read_csv(results / "pvalues/size.tsv", sep="\t")
    x, y = replicates.read(next(results.glob("data/*/0-*.npy")), 3)
    rows = size[(size.replicate == 3) & (size.beta.isna() | (size.beta == 0.4))]
    assert len(rows) == 10
    for row in rows.itertuples():
        known = {"epsilon": row.epsilon, "rho": row.rho} if row.test.startswith("lrt") else {}
        assert statistic(x, y, row.test, **known) == pytest.approx(row.statistic, rel=1e-9)


def test_the_saved_run_quick_is_what_the_code_gives(results):
    found = json.loads(succeed([*SPARSEDEP, "compare", "quick", "--json"], results.parent))
    assert (found["settings"], found["cells_only_in_a"], found["cells_only_in_b"]) == ({}, 0, 0)
    for name in ("paper", "size"):
        now = pd.read_csv(results / f"pvalues/{name}.tsv", sep="\t")
        stored = pd.read_csv(saved.find("quick", ROOT).table("pvalues", name), sep="\t")
        assert np.allclose(now.statistic, stored.statistic, rtol=1e-6)
        if "numpy" not in found["packages"]:  # another NumPy draws other null laws
            assert np.isclose(now.pvalue, stored.pvalue).mean() > 0.99


@pytest.mark.parametrize(("beta", "gamma", "replicate"), [(0.2, 0.25, 0), (0.6, 0.8, 199)])
def test_the_saved_run_published_is_what_the_code_gives(beta, gamma, replicate):
    run, experiment = saved.find("published", ROOT), resolve(SHIPPED, ROOT).experiments["paper"]
    settings = json.loads(json.dumps(experiment, default=vars))
    assert run.experiments["paper"]["experiment"] == settings
    table = result_tables.read(run.table("pvalues", "paper"))
    rows = table[(table.beta == beta) & (table.gamma == gamma) & (table.replicate == replicate)]
    cells = replace(NULL_SAMPLE, values=((beta, gamma),))
    (sample,) = samples.of_replicate(next(experiment.settings()).task("hc", cells), replicate)
    assert list(rows.test) == list(experiment.tests)
    for row in rows.itertuples():
        test = Procedure(row.test, mixture=samples.mixtures(cells, sample.n)[0])
        assert test.statistic(sample) == pytest.approx(row.statistic, rel=1e-9)


def test_the_published_run_is_drawn_and_typeset_without_simulating(tmp_path):
    targets = ["all", "replication"] if shutil.which("pdflatex") else []
    shown = succeed([*SPARSEDEP, "study", *targets, "--config", "run=published"], tmp_path)
    assert "Figures in results/figures/: figure1, figure2, figure3" in shown
    assert "The paper's claims: 15 confirmed, 5 inconclusive" in shown
    assert not targets or (tmp_path / "results/replication.pdf").read_bytes().startswith(b"%PDF")
    assert not {"data", "batches", "power"} & {path.name for path in tmp_path.glob("results/*")}
    for name in ("claims.md", "tables/power.md", "tables/size.tex"):
        assert "the saved run published" in (tmp_path / "results" / name).read_text()


def test_the_figures_and_claims(results):
    for k in (1, 2, 3):
        assert (results / f"figures/figure{k}.pdf").read_bytes().startswith(b"%PDF")
        assert (results / f"figures/figure{k}.png").read_bytes().startswith(b"\x89PNG")
    claims = (results / "claims.md").read_text()
    assert claims.count("Verdict: ") == 20
    assert "not simulated" not in claims
    assert json.loads((results / "provenance.json").read_text())["config"]["n"] == 2000


def test_the_report(results):
    done = capture([*QUICK, "--report", "report.html"], results.parent)
    assert done.returncode == 0, done.stdout
    report = (results.parent / "report.html").read_text()
    for text in (
        "figure1.html",
        "figure3.html",
        "power.html",
        "size.html",
        "claims.html",
        "from V alone",
    ):
        assert text in report


def test_the_extensions_reuse_the_paper_s_p_values(results):
    plan = succeed([*QUICK, "--dry-run", "extensions"], results.parent)
    outputs = re.findall(r"output: results/([^\s,]+)", plan)
    assert "batches/n=2000/adaptive/test=adaptive/beta=0.2/0-100.tsv" in outputs
    assert not {"batches/covariance", "data/n=2000/0-100.npy"} & {*stages(outputs), *outputs}


def test_fewer_tests_draw_what_they_can(results):
    study = [*SPARSEDEP, "study", "--configfile", "config/quick.yaml"]
    shown = succeed([*study, "--config", "tests=[hc,hc_rank]"], results.parent)
    assert "figures.figure3 is not made" in shown
    assert "Figures in results/figures/: figure1, figure2\n" in shown
    assert set(pd.read_csv(results / "power/paper.tsv", sep="\t").test) == {"hc", "hc_rank"}
