"""The quick study through Slurm. `.ci/start-slurm` starts a one-node cluster for it."""

import re
import shutil
import subprocess

import pytest
from project import ROOT, SNAKEMAKE, capture, tables


def slurm_answers():
    try:
        return subprocess.run(["scontrol", "ping"], capture_output=True, timeout=3).returncode == 0
    except subprocess.TimeoutExpired:
        return False


def test_slurm_gives_the_same_tables(tmp_path):
    if not (shutil.which("scontrol") and slurm_answers()):
        pytest.skip("no Slurm controller answers")
    pytest.importorskip("snakemake_executor_plugin_slurm")
    quick = [
        *SNAKEMAKE,
        "--snakefile",
        ROOT / "Snakefile",
        "--configfile",
        ROOT / "config/quick.yaml",
    ]
    ways = {"local": ["--cores", "2"], "slurm": ["--profile", ROOT / "workflow/profiles/slurm"]}
    for name, arguments in ways.items():
        (tmp_path / name).mkdir()
        done = capture([*quick, *arguments], tmp_path / name)
        assert done.returncode == 0, done.stdout
    assert tables(tmp_path / "slurm") == tables(tmp_path / "local")
    submitted = len(re.findall("submitted with SLURM jobid", done.stdout))
    assert 0 < submitted < len(list((tmp_path / "slurm/results/batches").rglob("*.tsv"))) / 2
