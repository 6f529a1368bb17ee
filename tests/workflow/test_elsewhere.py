"""The workflow as a module, on remote storage, under conda, and over an older release's files."""

import json
import os
import shutil
import sys

import pandas as pd
import pytest
import yaml
from project import ROOT, SNAKEMAKE, SPARSEDEP, Folder, least, succeed, tables, tiny

SMALL = least(tests=["extremes", "hc"])
RELEASED = ROOT / "tests/released/b73ac56"
IMPORTER = """
configfile: "tiny.yaml"

module study:
    snakefile: {snakefile!r}
    config: config
    prefix: "part"

use rule * from study as study_*

rule all:
    default_target: True
    input: rules.study_all.input
"""


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("reference"), **SMALL)
    folder.run()
    return tables(folder)


def test_as_a_module(tmp_path, reference):
    Folder(tmp_path, **SMALL).write("Snakefile", IMPORTER.format(snakefile=str(Folder.snakefile)))
    succeed([*SNAKEMAKE, "--cores", "2"], tmp_path)
    assert tables(tmp_path / "part") == reference
    assert not (tmp_path / "results").exists()


@pytest.mark.skipif(not shutil.which("rsync"), reason="the fs plugin needs rsync")
def test_with_the_fs_storage_plugin(tmp_path, reference):
    folder, store = Folder(tmp_path / "work", **SMALL), tmp_path / "store"
    storage = ("--default-storage-provider", "fs", "--default-storage-prefix", store)
    folder.run(*storage)
    assert tables(store) == reference
    assert "Nothing to be done" in folder.attempt("--dry-run", *storage).stdout


CONDA = """#!/bin/bash
# Stands in for conda. An environment's python notes each call, and passes it on.
case "$*" in
    *--version*) echo "conda 25.1.0" ;;
    info*) echo '{{"conda_prefix": "{base}", "platform": "linux-64"}}' ;;
    config*) echo '{{"get": {{"channel_priority": "strict"}}}}' ;;
    *create*)
        while [ "$1" != --prefix ]; do shift; done
        mkdir -p "$2/bin"
        printf '#!/bin/sh\\necho "$2" >>{base}/calls\\nexec {python} "$@"\\n' >"$2/bin/python"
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
    scripts = [line.rpartition("/")[2] for line in (base / "calls").read_text().splitlines()]
    assert scripts == ["generate.py", "pvalues.py", "pvalue_table.py"]


def test_the_conda_environment_has_the_pinned_versions():
    environment = yaml.safe_load((ROOT / "workflow/envs/jobs.yaml").read_bytes())
    pins = {line.split()[0] for line in (ROOT / "requirements.txt").read_text().splitlines()}
    assert set(environment["dependencies"][-1]["pip"]) <= pins


def test_results_of_the_first_release_are_taken_over_and_reproduced(tmp_path):
    shutil.copytree(RELEASED / "run", tmp_path, dirs_exist_ok=True)
    before = pd.read_csv(tmp_path / "results/pvalues/paper.tsv", sep="\t")
    power = pd.read_csv(tmp_path / "results/power/paper.tsv", sep="\t")
    recorded = json.loads((tmp_path / "results/provenance.json").read_text())
    folder = Folder(tmp_path, **yaml.safe_load((tmp_path / "settings.yaml").read_bytes()))
    assert "pvalues/paper.tsv" in folder.run()
    now, hc = folder.pvalues(), before.test == "hc"  # other draws, of the same null law
    assert (now.pvalue - before.pvalue)[hc].abs().max() < 1.95 * (2 / 99) ** 0.5  # Smirnov, 0.1%
    now.loc[hc, "pvalue"] = before.pvalue
    pd.testing.assert_frame_equal(now, before, rtol=1e-9)
    rebuilt = pd.read_csv(tmp_path / "results/power/paper.tsv", sep="\t")
    pd.testing.assert_frame_equal(rebuilt[rebuilt.test != "hc"], power[power.test != "hc"])
    assert set(recorded) <= set(json.loads((tmp_path / "results/provenance.json").read_text()))


def test_another_directory_has_its_own_config_and_a_random_py_does_no_harm(tmp_path):
    here, there = Folder(tmp_path), Folder(tmp_path / "there")
    here.write("config/config.yaml", "replicates: nonsense")
    there.write("config/config.yaml", yaml.safe_dump(tiny(**least(n=77))))
    for folder in (here, there):
        folder.write("random.py", "raise SystemExit('the wrong random')")
    shown = succeed([*SPARSEDEP, "study", "--directory", "there"], tmp_path)
    assert set(there.pvalues().n) == {77}
    assert "Power in there/results/power/: paper" in shown


def test_the_benchmark_runs(tmp_path):
    Folder(tmp_path).run("benchmark")
    assert "| sparsedep test |" in (tmp_path / "results/benchmark.md").read_text()
