"""What runs again after each kind of change. test_recipes.py has the cases that need no run."""

import json
import shutil

import pandas as pd
import pytest
from project import RENDERING, ROOT, SUMMARIES, outputs_in, stages, tables, tiny

TABLE = "results/pvalues/paper.tsv"


def test_one_statistic(project):
    before, old = project.pvalues(), json.loads((project / "results/provenance.json").read_text())
    project.edit("src/sparsedep/methods/hc.py", "return np.sqrt(n)", "return 2 * np.sqrt(n)")
    said = project.attempt("results/pvalues/paper.tsv").stdout
    assert stages(outputs_in(said)) == {"nulls/hc", "batches/hc", "pvalues/paper.tsv"}
    assert "note: 4 jobs must run again, as sparsedep/methods/hc.py changed\n" in said
    factors = project.pvalues().statistic / before.statistic
    assert list(factors) == pytest.approx(list(1 + (before.test == "hc")), rel=1e-12)
    assert set(before.null_law) == {"known", "numerical"}
    assert set(project.pvalues().null_law) == {"known", "shared"}  # the edit has left its shortcut

    now = json.loads((project / "results/pvalues/paper.record").read_text())
    assert [file for file in now["code"] if old["code"][file] != now["code"][file]] == [
        "sparsedep/methods/hc.py"
    ]
    assert now["folder"] == {"commit": project.git("rev-parse", "main"), "modified": True}
    assert not (project / "results/provenance.json").exists()  # it described the old table


def test_the_level(project):
    project.run("results/power/paper.tsv", "--config", "level=0.5")
    power = pd.read_csv(project / "results/power/paper.tsv", sep="\t")
    assert power.rejections.sum() == (project.pvalues().pvalue <= 0.5).sum()
    assert (
        project.run("--dry-run") == {"power/paper.tsv", "numbers.tex"} | RENDERING
    )  # and back again


def test_a_file_asked_for_by_name_when_snakemake_has_lost_its_records(project):
    shutil.rmtree(project / ".snakemake")
    assert project.run("--dry-run") == set()
    planned = project.run("--dry-run", "curves", "--config", "level=0.5")
    assert planned == {"power/paper.tsv", "figures/curves.png"}


def test_the_tables_alone_are_enough_to_redraw(project):
    shutil.rmtree(project / ".snakemake")
    for folder in ("data", "ranks", "nulls", "batches", "tests"):
        shutil.rmtree(project / "results" / folder)
    project.configure(styles={"hc": {"color": "teal"}})
    assert project.run("--dry-run") == RENDERING


def test_damaged_results_are_made_again(project):
    def one(pattern):
        return sorted((project / "results").glob(pattern))[0]

    batch, law = one("batches/*/*/test=extremes/*/*.tsv"), one("nulls/*/*/*/*/*.npy")
    batch.write_text("".join(batch.read_text().splitlines(keepends=True)[:-3]))
    law.write_bytes(law.read_bytes()[:128].ljust(law.stat().st_size, b"\0"))
    one("ranks/*/*.record").write_text("")
    expected = {"batches/extremes", "nulls/hc", "batches/hc", "ranks", "batches/spearman"}
    assert stages(project.run("--dry-run")) == expected | SUMMARIES


def test_a_job_refuses_an_input_that_another_run_has_replaced(project):
    """That is what a job does which outlives its Snakemake. Here the plan may not mend it."""
    batch = "results/batches/n=200/paper/test=extremes/beta=0.3/0-6.tsv"
    project.run(batch, "--config", "seed=2")
    done = project.attempt(
        "--forcerun", "pvalue_table", "--allowed-rules", "pvalue_table", "--", TABLE
    )
    assert done.returncode != 0
    assert f"{batch} was made from other settings or code" in done.stdout


def test_more_replicates(project):
    before = project.pvalues()
    ran = project.run("results/pvalues/paper.tsv", "--config", "replicates=9") - SUMMARIES
    assert {output.rpartition("/")[2] for output in ran} == {"6-9.npy", "6-9.tsv"}
    after = project.pvalues()
    assert after.replicate.max() == 8
    assert after[after.replicate < 6].reset_index(drop=True).equals(before)
    assert project.run("--dry-run") == SUMMARIES


def test_a_run_at_another_n_costs_the_first_only_its_tables_and_figures(project):
    project.run("results/pvalues/paper.tsv", "--config", "sample_size=100", "tests=[extremes]")
    assert project.run("--dry-run") == SUMMARIES


def test_the_calibration(project):
    before = project.pvalues()
    ran = project.run("results/pvalues/paper.tsv", "--config", "calibration=permutation")
    assert stages(ran) == {"batches/hc", "pvalues/paper.tsv"}
    after = project.pvalues()
    assert after.statistic.equals(before.statistic)
    assert set(after.pvalue[after.test == "hc"]) <= {k / 20 for k in range(1, 21)}


def test_the_same_bytes_whatever_the_cores_order_or_batch(project):
    before = tables(project)
    project.clear()
    project.run("tables", "--cores", "1", "--prioritize", "power_table", "--config", "batch=4")
    assert tables(project) == before


def test_nothing_after_edits_that_cannot_change_a_number(project):
    project.git("switch", "--quiet", "--create", "other")
    project.edit("src/sparsedep/methods/hc.py", "return np.sqrt(n)", "return 2 * np.sqrt(n)")
    project.git("commit", "--quiet", "--all", "--message=Edit")
    project.git("switch", "--quiet", "main")
    for file in project.git("ls-files").splitlines():
        (project / file).touch()
    project.edit("src/sparsedep/methods/hc.py", "def score", "# On STYLE.\ndef score")
    project.edit("src/sparsedep/__init__.py", "HOMES = {", 'HOMES = {"Sample": "sample",')
    project.edit("src/sparsedep/methods/pearson.py", "def statistic", "A = 1\ndef statistic")
    project.edit("src/sparsedep/plugins/lookup.py", "rename the file", "give it another name")
    project.edit("src/sparsedep/calibration/procedure.py", "NaN on these data", "not a number")
    for file in (
        "study/runner.py",
        "study/plan.py",
        "study/experiment.py",
        "study/config.py",
        "plugins/syntax.py",
    ):
        project.edit(f"src/sparsedep/{file}", '"""\n\nimport ', '"""\n\nA = 1\nimport ')
    assert project.run() == set()


def test_a_label_or_a_colour(project):
    project.edit("src/sparsedep/methods/hc.py", '"label": "HC"', '"label": "Tukey"')
    project.configure(styles={"extremes": {"label": "a_b 5% & $x$ {y}'\"", "color": "teal"}})
    assert project.run() == RENDERING
    table = (project / "results/tables/power.tex").read_text()
    assert r"5\% \& \$x\$ \{y\}" in table
    assert "Tukey" in table


def test_deleted_outputs(project):
    (project / "results/figures/curves.pdf").unlink()
    (project / "results/tables/power.md").unlink()
    assert project.run("--dry-run") == RENDERING
    assert project.run("--dry-run", "figures") == {"figures/curves.png"}
    assert project.run("--dry-run", "tables") == {"tables/power.tex"}


def test_a_new_test_adds_only_itself(project):
    """Its file lies in the package, beside the paper's tests."""
    shutil.copy(ROOT / "docs/examples/chatterjee.py", project / "src/sparsedep/methods/xi.py")
    project.configure(tests=[*tiny()["tests"], "xi"])
    added = {"tests/xi", "nulls/xi", "batches/xi", "pvalues/paper.tsv"}
    assert stages(project.run("results/pvalues/paper.tsv")) == added
    assert project.pvalues().query("test == 'xi'").pvalue.nunique() > 5


def test_deleting_the_data_costs_nothing_until_it_is_needed(project):
    for folder in ("data", "ranks"):
        shutil.rmtree(project / "results" / folder)
    assert project.run("--dry-run") == set()
    project.edit("src/sparsedep/study/replicates.py", '"data"', '"other data"')
    assert {"data", "batches/extremes"} <= stages(project.run("--dry-run"))


def test_clean_leaves_what_is_not_ours(project):
    project.write("results/notes.txt", "mine")
    project.run("clean")
    assert [path.name for path in (project / "results").iterdir()] == ["notes.txt"]


def test_provenance(project):
    record = json.loads((project / "results/provenance.json").read_text())
    assert (record["commit"], record["modified"]) == (project.git("rev-parse", "main"), False)
    assert record["format_version"] == 1
    assert record["packages"]["pandas"] == pd.__version__
    assert record["config"]["experiments"]["paper"]["draws"] == {"hc": 99}


def test_a_dataset_runs_when_its_contents_change(project):
    project.write("my pairs.csv", "id,a,b\np,1,1\nq,2,3\nr,2,4\ns,3,2\nt,NA,7\n")
    entry = {"files": ["my pairs.csv"], "x": "a", "y": "b", "methods": ["spearman"]}
    project.configure(datasets={"mine": entry})
    assert project.run() == {"datasets/mine.json", "provenance.json"}
    found = json.loads((project / "results/datasets/mine.json").read_text())
    assert (found["n"], found["dropped"]) == (4, 1)
    assert found["results"][0]["statistic"] == pytest.approx(0.316228, abs=1e-6)
    (project / "my pairs.csv").touch()
    assert project.run("--dry-run") == set()
    project.edit("my pairs.csv", "NA", "5")
    assert project.run("--dry-run") == {"datasets/mine.json", "provenance.json"}
