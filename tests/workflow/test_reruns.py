"""What runs again after each kind of change."""

import json
import shutil

import pandas as pd
import pytest
from project import ROOT, Project, tables, tiny

RENDERING = {"figures/curves.png", "tables/power.tex", "provenance.json"}
SUMMARIES = {"pvalues/paper.tsv", "power/paper.tsv"} | RENDERING
STATE = ("results", ".snakemake")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("reruns") / "a folder's name")
    project.commit()
    project.run()
    for name in STATE:
        shutil.copytree(project / name, project / ".." / name)
    return project


@pytest.fixture
def project(built):
    """The finished study. One folder serves all the tests, to keep its compiled kernels."""
    yield built
    built.git("checkout", "--quiet", "--force", "main")
    built.git("clean", "--quiet", "--force")
    built.clear()
    for name in STATE:
        shutil.copytree(built / ".." / name, built / name)


def stages(outputs):
    """The outputs, with the simulations cut to their stage and test."""
    return {
        "data" if parts[0] == "data" else "/".join(parts[:2])
        for parts in (output.split("/") for output in outputs)
    }


def pvalues(project):
    return pd.read_csv(project / "results/pvalues/paper.tsv", sep="\t")


def test_nothing_after_a_touch_a_comment_or_a_branch_and_back(project):
    assert project.run() == set()
    project.git("switch", "--quiet", "--create", "other")
    project.edit("src/sparsedep/methods/hc.py", "return np.sqrt(n)", "return 2 * np.sqrt(n)")
    project.git("commit", "--quiet", "--all", "--message=Edit")
    project.git("switch", "--quiet", "main")
    for file in project.git("ls-files").splitlines():
        (project / file).touch()
    project.edit("src/sparsedep/methods/hc.py", "def score", "# A remark.\ndef score")
    assert project.run() == set()


def test_one_statistic(project):
    before = pvalues(project)
    project.edit("src/sparsedep/methods/hc.py", "return np.sqrt(n)", "return 2 * np.sqrt(n)")
    assert stages(project.run()) == {"nulls/hc", "batches/hc"} | SUMMARIES
    assert (pvalues(project).statistic / before.statistic == 1 + (before.test == "hc")).all()


def test_a_shared_kernel_reaches_its_users_only(project):
    project.edit("src/sparsedep/kernels/sorting.py", "SMALL = 24", "SMALL = 20")
    expected = {"nulls/hc", "batches/hc", "batches/spearman"} | SUMMARIES
    assert stages(project.run("--dry-run")) == expected


def test_a_compiled_kernel_follows_an_edit_to_another_file(project):
    kernels = project / "src/sparsedep/kernels"
    top = "from sparsedep.kernels.jit import kernel\n"
    (kernels / "inner.py").write_text(top + "@kernel\ndef inner():\n    return 1.0\n")
    outer = "from .inner import inner\n@kernel\ndef outer():\n    return inner()\n"
    (kernels / "outer.py").write_text(top + outer)
    method = (
        "from sparsedep.kernels.outer import outer\ndef statistic(sample):\n    return outer()\n"
    )
    (project / "src/sparsedep/methods/probe.py").write_text(method)
    project.configure(tests=["probe"], grid=tiny()["grid"][:1])
    project.run("results/pvalues/paper.tsv")
    assert set(pvalues(project).statistic) == {1}
    project.edit("src/sparsedep/kernels/inner.py", "1.0", "2.0")
    project.run("results/pvalues/paper.tsv")
    assert set(pvalues(project).statistic) == {2}


def test_plot_code(project):
    project.edit("src/sparsedep/render/figures/curves.py", '"Power"', '"Rejection rate"')
    assert project.run("--dry-run") == RENDERING - {"tables/power.tex"}


def test_a_label_or_a_colour(project):
    project.edit("src/sparsedep/methods/hc.py", '"label": "HC"', '"label": "Tukey"')
    assert project.run("--dry-run") == RENDERING
    project.configure(styles={"extremes": {"label": "a_b 5% & $x$ {y}'\"", "color": "teal"}})
    assert project.run() == RENDERING
    assert r"5\% \& \$x\$ \{y\}" in (project / "results/tables/power.tex").read_text()


def test_the_level_even_when_snakemake_has_lost_its_records(project):
    expected = {"power/paper.tsv"} | RENDERING
    assert project.run("--dry-run", "--config", "level=0.5") == expected
    shutil.rmtree(project / ".snakemake")
    assert project.run("--config", "level=0.5") == expected
    power = pd.read_csv(project / "results/power/paper.tsv", sep="\t")
    assert power.rejections.sum() == (pvalues(project).pvalue <= 0.5).sum()
    assert project.run("--dry-run") == expected  # and back again


def test_more_replicates_then_fewer(project):
    before, bytes_before = pvalues(project), tables(project)
    ran = project.run("--config", "replicates=9") - SUMMARIES
    assert {output.rpartition("/")[2] for output in ran} == {"6-9.npy", "6-9.tsv"}
    after = pvalues(project)
    assert after.replicate.max() == 8
    assert after[after.replicate < 6].reset_index(drop=True).equals(before)
    assert project.run("--dry-run", "--config", "replicates=4") == SUMMARIES
    assert project.run() == SUMMARIES
    assert tables(project) == bytes_before


def test_one_panel(project):
    project.configure(grid=[tiny()["grid"][0], {"beta": 0.6, "gamma": [1.0, 1.5, 2.0]}])
    ran = project.run("--dry-run") - SUMMARIES
    assert len(ran) == 3
    assert all(output.startswith("batches/") and "beta0.6-" in output for output in ran)


@pytest.mark.parametrize("setting", ["sample_size=300", "seed=2"])
def test_n_or_the_seed(project, setting):
    simulations = {"data", "nulls/hc", "batches/hc", "batches/spearman", "batches/extremes"}
    assert stages(project.run("--dry-run", "--config", setting)) == simulations | SUMMARIES


def test_the_calibration(project):
    before = pvalues(project)
    assert stages(project.run("--config", "calibration=permutation")) == {"batches/hc"} | SUMMARIES
    after = pvalues(project)
    assert after.statistic.equals(before.statistic)
    assert set(after.pvalue[after.test == "hc"]) <= {k / 20 for k in range(1, 21)}


def test_the_worked_example_adds_only_itself(project):
    example = ROOT / "docs/examples/chatterjee.py"
    assert example.read_text() in (ROOT / "docs/extending.md").read_text()
    shutil.copy(example, project / "src/sparsedep/methods")
    project.configure(tests=[*tiny()["tests"], "chatterjee"])
    assert stages(project.run()) == {"nulls/chatterjee", "batches/chatterjee"} | SUMMARIES
    assert r"Chatterjee's $\xi$" in (project / "results/tables/power.tex").read_text()


def test_deleting_the_data_costs_nothing_until_it_is_needed(project):
    shutil.rmtree(project / "results/data")
    assert project.run("--dry-run") == set()
    project.edit("src/sparsedep/study/replicates.py", '"data"', '"other data"')
    assert {"data", "batches/extremes"} <= stages(project.run("--dry-run"))


def test_the_same_bytes_whatever_the_cores_order_or_batch(project):
    before = tables(project)
    project.clear()
    project.run(
        "--cores",
        "1",
        "--scheduler",
        "greedy",
        "--prioritize",
        "power_table",
        "--config",
        "batch=4",
    )
    assert tables(project) == before


def test_provenance(project):
    record = json.loads((project / "results/provenance.json").read_text())
    assert (record["commit"], record["modified"]) == (project.git("rev-parse", "main"), False)
    assert record["format_version"] == 1
    assert record["packages"]["pandas"] == pd.__version__
    assert record["config"]["experiments"]["paper"]["draws"] == {"hc": 99}


def test_a_dataset_runs_when_its_contents_change(project):
    (project / "my pairs.csv").write_text("id,a,b\np,1,1\nq,2,3\nr,2,4\ns,3,2\nt,NA,7\n")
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
