"""Snakemake's own options mean what they say. These tests also cover common/internals.smk."""

import json
import re

import pytest
from project import (
    SHIPPED,
    SIMULATIONS,
    SPARSEDEP,
    SUMMARIES,
    capture,
    outputs_in,
    stages,
    succeed,
    tables,
    tiny,
)

HC = "src/sparsedep/methods/hc.py"
BATCHES = {stage for stage in SIMULATIONS if stage.startswith("batches")}


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("-f curves", {"figures/curves.png"}),
        ("-R curves", {"figures/curves.png", "provenance.json"}),
        ("-f pvalues", BATCHES),
        ("-R results/tests/hc", {"tests/hc", "nulls/hc", "batches/hc"} | SUMMARIES),
        ("null_law --config seed=2", {"nulls/hc"}),
        ("--consider-ancient pvalues=data figure=power", set()),
    ],
)
def test_what_is_redone(project, arguments, expected):
    assert stages(project.run("--dry-run", *arguments.split())) == expected


def test_a_name_that_a_figure_and_a_table_share_means_both(project):
    project.configure(figures=tiny()["figures"] | {"power": tiny()["figures"]["curves"]})
    assert project.run("--dry-run", "-f", "power") == {"figures/power.png", "tables/power.tex"}


def test_the_records_win_over_rerun_triggers_and_emptied_metadata(project):
    for file in (project / ".snakemake/metadata").rglob("*"):
        if file.is_file():
            file.write_text("")
    said = project.attempt("--dry-run", "--rerun-triggers", "mtime", "--config", "seed=2").stdout
    assert stages(outputs_in(said)) == SIMULATIONS | SUMMARIES
    assert "note: 14 jobs must run again, as the setting seed changed" in said
    assert "note: the records win over --rerun-triggers" in said


def test_touch_accepts_an_edit_and_all_that_follows_says_so(project):
    before = tables(project)
    succeed([*SPARSEDEP, "save", "before"], project.folder)
    project.edit(HC, "return np.sqrt(n)", "return 2 * np.sqrt(n)")
    assert "--touch accepts the results of 9 jobs" in project.attempt("--touch").stdout
    assert project.run("--dry-run") == set()
    assert tables(project) == before

    def touched():
        return list(json.loads((project / "results/provenance.json").read_text())["touched"])

    assert touched() == ["sparsedep/methods/hc.py"]
    assert "accepted by `snakemake --touch`" in succeed([*SPARSEDEP, "save", "now"], project.folder)
    assert "--touch" in (project / "runs/now/README.md").read_text()
    assert "Code: the same" in succeed([*SPARSEDEP, "compare", "before"], project.folder)

    level = ("--config", "level=0.5")
    assert "5 jobs must still run" in project.attempt("--touch", *level).stdout
    assert project.run(*level) == SUMMARIES - {"pvalues/paper.tsv"}
    assert touched() == ["sparsedep/methods/hc.py"]


def test_delete_all_output_leaves_only_the_logs(project):
    project.run("--delete-all-output")
    left = [file for file in (project / "results").rglob("*") if file.is_file()]
    assert {file.suffix for file in left} == {".log"}


def test_a_renamed_table_does_not_stay_beside_newer_numbers(project):
    renamed = tiny()["tables"] | {"power": None, "main": SHIPPED["tables"]["power"]}
    project.configure(tables=renamed, level=0.5)
    assert "removed" not in project.attempt("--dry-run").stdout
    assert "note: removed results/tables/power.html" in project.attempt().stdout
    assert {file.stem for file in (project / "results/tables").iterdir()} == {"main"}


def test_a_target_that_the_config_leaves_out_says_why(project):
    figures = tiny()["figures"] | {"figure3": {}}
    project.configure(figures=figures)
    done = project.attempt("figure3")
    assert done.returncode != 0
    assert "note: figures.figure3 is not made, as it lacks the tests lrt" in done.stdout


def test_a_job_s_log_repeats_it_in_a_debugger(project):
    log = project / "results/logs/pvalues/n=200/paper/test=hc/beta=0.3/0-6.log"
    command = re.search("^  (cd .*)", log.read_text(), re.M)[1]
    project.edit(HC, "    return np.sqrt(n)", "    breakpoint()\n    return np.sqrt(n)")
    done = capture(["bash", "-c", command], "/", input="p n + 1\nquit\n")
    assert "(Pdb) 201\n" in done.stdout

    project.git("checkout", "--quiet", HC)
    batch = project / "results/batches/n=200/paper/test=hc/beta=0.3/0-6.tsv"
    before = batch.read_bytes()
    batch.unlink()
    succeed(["bash", "-c", command.replace(" -m ", " -m pdb -c continue -m ")], "/", input="quit\n")
    assert batch.read_bytes() == before
