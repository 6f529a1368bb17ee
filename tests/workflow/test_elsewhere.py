"""The workflow as a module, on remote storage, under conda, and over an older release's files."""

import json
import os
import re
import shutil
import sys
from importlib import metadata

import numpy as np
import pandas as pd
import pytest
import yaml
from project import ROOT, SHIPPED, SNAKEMAKE, SPARSEDEP, Folder, least, succeed, tables, tiny

from sparsedep.plugins import fingerprint
from sparsedep.study import records

SMALL = least(tests=["extremes", "hc"])
RELEASED, TABLE = ROOT / "tests/released", "results/pvalues/paper.tsv"
FIRST = "def statistic(sample): return sample.x[0]\ndef pvalue(statistic, n): return 1\n"
FLAT = """
MARGINS = "standard normal"
def draw(n, rng, a, b):
    return [a + 10 * b, *range(n - 1)], range(n)
"""
IMPORTER = """
configfile: "tiny.yaml"

module study:
    snakefile: {snakefile!r}
    config: config
    prefix: "part"

use rule * from study as study_*

rule pairs:
    input: "source.csv"
    output: "made/pairs.csv"
    shell: "cp {{input}} {{output}}"

rule all:
    default_target: True
    input: rules.study_all.input
"""


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("reference"), **SMALL)
    folder.run()
    return tables(folder)


def test_as_a_module_with_a_dataset_that_the_parent_makes(tmp_path, reference):
    entry = {"files": ["./made/pairs.csv"], "x": "a", "y": "b", "methods": ["pearson"]}
    folder = Folder(tmp_path, **SMALL, datasets={"d": entry})
    folder.write("Snakefile", IMPORTER.format(snakefile=str(Folder.snakefile)))
    for last, correlation in ((4, 0.8), (1, 0.1348)):
        folder.write("source.csv", f"a,b\n1,1\n2,3\n3,2\n4,{last}\n")
        succeed([*SNAKEMAKE, "--cores", "2"], tmp_path)
        found = json.loads((tmp_path / "part/results/datasets/d.json").read_text())
        assert abs(found["results"][0]["statistic"]) == pytest.approx(correlation, abs=1e-4)
    assert "Nothing to be done" in succeed([*SNAKEMAKE, "--dry-run"], tmp_path)
    assert tables(tmp_path / "part") == reference
    assert not (tmp_path / "results").exists()
    succeed([*SNAKEMAKE, "part/results/power/paper.tsv", "-c2", "--config", "level=0.5"], tmp_path)
    assert not (tmp_path / "part/results/provenance.json").exists()  # it described the old table


def test_the_manual_s_parent_snakefile_makes_a_figure_of_its_own(tmp_path):
    text = re.search("```python\n(.*?)```", (ROOT / "docs/running.md").read_text(), re.S)[1]
    folder = Folder(tmp_path, **least())
    folder.write("Snakefile", text.replace("../sparsedep/Snakefile", str(Folder.snakefile)))
    succeed([*SNAKEMAKE, "--cores", "2", "--configfile", "tiny.yaml"], tmp_path)
    assert (tmp_path / "results/figures/mine.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "results/provenance.json").exists()


@pytest.mark.skipif(not shutil.which("rsync"), reason="the fs plugin needs rsync")
def test_with_the_fs_storage_plugin(tmp_path, reference):
    folder, store = Folder(tmp_path / "work", **SMALL), tmp_path / "store"
    storage = ("--default-storage-provider", "fs", "--default-storage-prefix", store)
    folder.run(*storage)
    assert tables(store) == reference
    assert "Nothing to be done" in folder.attempt("--dry-run", *storage).stdout
    shutil.rmtree(folder / ".snakemake/metadata")
    assert "rule generate" in folder.attempt("--dry-run", *storage, "--config", "seed=2").stdout

    other = Folder(tmp_path / "other", **SMALL)  # it has none of the first folder's local files
    other.run("results/power/paper.tsv", *storage, "--config", "level=0.5")
    planned = folder.attempt("--dry-run", *storage).stdout
    assert "rule power_table" in planned
    assert "rule pvalue_table" not in planned


def test_a_job_on_scratch_finds_the_records_of_its_inputs(tmp_path):
    """A minimal shadow holds only what a rule declares, as a node's scratch disk does."""
    folder = Folder(tmp_path, **least())
    parent = IMPORTER.partition("rule pairs")[0].replace('    prefix: "part"\n', "")
    parent += 'use rule power_table from study as study_power_table with:\n    shadow: "minimal"\n'
    folder.write("Snakefile", parent.format(snakefile=str(Folder.snakefile)))
    succeed([*SNAKEMAKE, "results/power/paper.tsv", "--cores", "2"], tmp_path)
    assert records.fault(folder / "results/power/paper.tsv") is None


CONDA = """#!/bin/bash
# Stands in for conda. An environment's python notes each call, and passes it on.
case "$*" in
    *--version*) echo "conda 25.1.0" ;;
    info*) echo '{{"conda_prefix": "{base}", "platform": "linux-64"}}' ;;
    config*) echo '{{"get": {{"channel_priority": "strict"}}}}' ;;
    *create*)
        while [ "$1" != --prefix ]; do shift; done
        mkdir -p "$2/bin"
        printf '#!/bin/sh\\necho "$3" >>{base}/calls\\nexec {python} "$@"\\n' >"$2/bin/python"
        chmod +x "$2/bin/python" ;;
esac
"""


def test_use_conda_runs_the_jobs_in_its_environment(tmp_path):
    folder, base = Folder(tmp_path, **least()), tmp_path / "conda"
    folder.write("conda/bin/conda", CONDA.format(base=base, python=sys.executable))
    folder.write("conda/bin/activate", 'export CONDA_PREFIX=$(realpath "$1")\n')
    (base / "bin/conda").chmod(0o755)
    path = f"{base / 'bin'}:{os.environ['PATH']}"
    folder.run("results/pvalues/paper.tsv", "--use-conda", env=os.environ | {"PATH": path})
    assert (base / "calls").read_text().split() == ["sparsedep.study.runner"] * 3
    packages = records.read(folder / TABLE)["packages"]
    assert (packages["numpy"], len(packages["conda environment"])) == (np.__version__, 12)


def test_the_conda_environment_has_what_the_jobs_import_in_the_pinned_versions():
    environment = yaml.safe_load((ROOT / "workflow/envs/jobs.yaml").read_bytes())
    pins = {line.split()[0] for line in (ROOT / "requirements.txt").read_text().splitlines()}
    assert set(environment["dependencies"][-1]["pip"]) <= pins
    listed = {each.partition("==")[0] for each in environment["dependencies"][-1]["pip"]}
    imported = fingerprint.packages_in(fingerprint.closure(*ROOT.glob("scripts/**/*.py")))
    homes = metadata.packages_distributions()
    imported -= {"compression"}  # a part of Python from 3.14 on
    needed = {homes[name][0].lower().replace("_", "-").replace(".", "-") for name in imported}
    assert needed - listed == set()


@pytest.mark.parametrize("name", ["environment.yml", "workflow/envs/jobs.yaml"])
def test_a_conda_environment_needs_only_a_mirror_of_conda_forge(name):
    """Some releases of conda would fetch even the keyword `nodefaults` as a channel."""
    assert yaml.safe_load((ROOT / name).read_bytes())["channels"] == ["conda-forge"]


def test_results_of_the_releases_are_taken_over_and_reproduced(tmp_path):
    """The folder is one that b73ac56 wrote, and that ed7d94e then brought up to date."""
    for release in ("b73ac56", "ed7d94e"):
        shutil.copytree(RELEASED / release / "run", tmp_path, dirs_exist_ok=True)
    stored = {name: pd.read_csv(tmp_path / "results" / name, sep="\t") for name in tables(tmp_path)}
    recorded = json.loads((tmp_path / "results/provenance.json").read_text())
    folder = Folder(tmp_path, **yaml.safe_load((tmp_path / "settings.yaml").read_bytes()))
    assert "pvalues/paper.tsv" in folder.run()
    for name in ("pvalues/paper.tsv", "power/paper.tsv"):
        rebuilt = pd.read_csv(tmp_path / "results" / name, sep="\t")
        same = stored[name].columns.drop(["lower", "upper"], errors="ignore")
        pd.testing.assert_frame_equal(rebuilt[same], stored[name][same], rtol=1e-9)
    # Only a shared null law widens an interval.
    change = rebuilt[["lower", "upper"]] - stored[name][["lower", "upper"]]
    assert (change[rebuilt.null_law == "known"] == 0).all(axis=None)
    assert (change.lower <= 0).all() and (change.upper >= 0).all()
    assert set(recorded) <= set(json.loads((tmp_path / "results/provenance.json").read_text()))

    now, first = folder.pvalues(), pd.read_csv(RELEASED / "b73ac56/run" / TABLE, sep="\t")
    first.loc[first.test == "hc", "pvalue"] = now.pvalue  # ed7d94e changed its null draws
    pd.testing.assert_frame_equal(now[first.columns], first, rtol=1e-9)


def test_another_directory_s_config_comes_before_all_others_whatever_the_profile(tmp_path):
    here, there = Folder(tmp_path), Folder(tmp_path / "there")
    here.write("config/config.yaml", "replicates: nonsense")
    there.write("config/config.yaml", yaml.safe_dump(tiny(**least(n=77))))
    for folder in (here, there):
        folder.write("random.py", "raise SystemExit('the wrong random')")
    here.write("a.yaml", "{replicates: 3, seed: 4}")
    here.write("b.yaml", "seed: 5")
    here.write("profile/config.yaml", "{rerun-triggers: mtime, cores: 2}")
    study = [*SPARSEDEP, "study", "--directory", "there", "--profile", "profile"]
    study += ["--configfile", "a.yaml", "--configfile=b.yaml"]
    assert "Power in there/results/power/: paper" in succeed(study, tmp_path)
    found = there.pvalues()
    assert (set(found.n), set(found.replicate), set(found.seed)) == ({77}, {0, 1, 2}, {5})
    assert "rule generate" in succeed([*study, "--dry-run", "--config", "seed=7"], tmp_path)


SUBMIT = """#!/bin/bash
# Stands in for a cluster, on which the config is edited once the first job has run.
bash "$1" >>tried 2>&1
sed -i.old 's/4242/4343/' tiny.yaml
"""


def test_a_cluster_s_job_stops_if_the_config_was_edited_after_its_input_was_made(tmp_path):
    experiments = tiny()["experiments"] | {"paper": {"together": True}}
    folder = Folder(tmp_path, **least(seed=4242, experiments=experiments))
    folder.write("submit", SUBMIT)
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "bash submit"]
    done = folder.attempt(TABLE, *cluster, "--jobs", "1", "--seconds-between-status-checks", "1")
    assert done.returncode != 0
    assert "0-6.tsv was made from other settings or code" in (folder / "tried").read_text()
    assert not (folder / TABLE).exists()


def test_a_grid_of_101_by_101_cells(tmp_path):
    steps = {"from": 0, "to": 0.4, "step": 0.004}
    entry = {"model": "flat", "tests": ["first"], "parameters": {"a": steps, "b": steps}}
    experiments = dict.fromkeys(SHIPPED["experiments"]) | {"grid": entry}
    folder = Folder(tmp_path, **least(experiments=experiments, n=20, replicates=1))
    folder.write("methods/first.py", FIRST)
    folder.write("models/flat.py", FLAT)
    folder.run()
    found = folder.pvalues("grid")
    assert len(found) == 101 * 101
    assert np.allclose(found.statistic, found.a + 10 * found.b)
    record = json.loads((folder / "results/provenance.json").read_text())
    assert len(record["config"]["experiments"]["grid"]["cells"]["values"]) == 101 * 101


def test_the_benchmark_runs_beside_another_package_of_its_name(tmp_path):
    folder = Folder(tmp_path)
    folder.write("benchmarks/__init__.py", "")  # pyarrow 17 installs one
    folder.run("benchmark")
    assert "| sparsedep test |" in (tmp_path / "results/benchmark.md").read_text()
