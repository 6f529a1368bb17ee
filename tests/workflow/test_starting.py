"""What `sparsedep study` says and arranges before Snakemake starts, and the config's YAML."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest
from project import ROOT

from sparsedep.cli import study
from sparsedep.cli.main import main
from sparsedep.study import config_files, records


@pytest.fixture
def started(tmp_path, monkeypatch):
    """The commands that `sparsedep study` would start, in a folder with a config of its own."""
    commands = []
    monkeypatch.setattr(study.watch, "run", lambda command, _: commands.append(command) or 0)
    monkeypatch.setattr(os, "environ", {"XDG_CACHE_HOME": str(tmp_path)})
    monkeypatch.chdir(tmp_path)
    Path("config").mkdir()
    Path("config/config.yaml").write_text("seed: 7\n")
    return commands


def test_another_directory_is_told_which_config_it_gets(started, capsys):
    assert main(["study", "-d", "seed7"]) == 0
    said = capsys.readouterr().err
    assert "uses the paper's config, and not this folder's" in said
    assert "sparsedep save NAME" in said


def test_a_profile_chooses_the_cores(started):
    main(["study"])
    main(["study", "--profile", "slurm"])
    os.environ["SNAKEMAKE_PROFILE"] = "slurm"
    main(["study"])
    assert ["--cores=all" in command for command in started] == [True, False, False]


@pytest.mark.parametrize("target", ["study", "quick", "extensions"])
def test_make_leaves_the_cores_to_a_profile(target, request):
    make = ["make", "--dry-run", "--assume-old=environment", target, "ARGS=--profile slurm"]
    lines = subprocess.check_output(make, cwd=ROOT, text=True).splitlines()
    (arguments,) = (line.split()[1:] for line in lines if "sparsedep study" in line)
    started = request.getfixturevalue("started")
    assert main(arguments) == 0
    assert "slurm" in started[0]
    assert not [each for each in started[0] if each.startswith(("--cores", "-c"))]


def test_the_help_is_a_page_of_our_own(started, capsys):
    assert main(["study", "--help"]) == 0
    page = capsys.readouterr().out
    assert not started
    assert len(page.splitlines()) < 40
    assert "snakemake --help" in page


def test_without_a_home_the_caches_go_into_the_working_folder(started):
    os.environ["XDG_CACHE_HOME"] = "config/config.yaml/cache"
    assert main(["study"]) == 0
    assert os.environ["XDG_CACHE_HOME"] == str(Path(".snakemake/cache").absolute())


def test_jobs_that_still_run_are_named_when_none_has_ended_for_a_while(monkeypatch, capsys):
    def lines():
        for number, name in enumerate(["quick", "stuck", "failed"]):
            yield from [
                "localrule pvalues:\n",
                f"    output: {name}.tsv, x\n",
                f"    jobid: {number}\n",
            ]
        yield from [
            "Finished jobid: 0 (Rule: pvalues)\n",
            "Error in rule pvalues:\n",
            "    jobid: 2\n",
        ]
        time.sleep(1.6)

    monkeypatch.setattr(study.watch, "QUIET_SECONDS", 0.5)
    assert len(list(study.watch._followed(lines()))) == 12
    assert re.match(r"Still running: stuck.tsv for \d+ s\n", capsys.readouterr().err)


def test_bad_yaml_is_named_with_its_line(started, capsys):
    Path("config/config.yaml").write_text("seed: 7\nlevel: 0.1\n  n: 5\n")
    assert main(["study"]) == 2
    assert "config/config.yaml, line 3: this is not valid YAML" in capsys.readouterr().err


def test_repeated_keys_and_octal_numbers_are_noticed(tmp_path):
    (file := tmp_path / "c.yaml").write_text("a: {b: 1}\nseed: 010\nn: 07\nc: '010'\na: {b: 2}\n")
    assert config_files.pitfalls(file) == [
        f"{file}, line 2: YAML reads 010 as 8; drop the leading zero",
        f"{file}, lines 1 and 5: `a` is given twice; the first is lost",
    ]
    assert not [text for file in ROOT.glob("config/*.yaml") for text in config_files.pitfalls(file)]


def test_a_large_array_s_checksum_sees_a_cut_and_a_zeroed_stretch(tmp_path):
    content, file = os.urandom(20_000_000), tmp_path / "data.npy"
    found = set()
    for each in (content, content[:-1], content[:9_000_000] + bytes(30_000) + content[9_030_000:]):
        file.write_bytes(each)
        found.add(records.checksum(file))
    assert len(found) == 3


KERNEL = """
import pathlib
def no_home():
    raise RuntimeError("Could not determine home directory.")
pathlib.Path.home = no_home
from sparsedep.kernels.jit import kernel
print(kernel(lambda: 7)())
"""


def test_a_kernel_compiles_again_from_an_emptied_cache_and_needs_no_home(tmp_path):
    (tmp_path / "seven.py").write_text(KERNEL)
    env = {k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    for pattern in (None, "*.nbc", "*.nbi"):
        for file in [next(tmp_path.rglob(pattern))] if pattern else ():
            file.write_bytes(b"")
        assert subprocess.check_output([sys.executable, tmp_path / "seven.py"], env=env) == b"7\n"
    # Numba's own names end in a number, which two jobs could both take.
    assert all(re.search(r"-\w{16}$", file.stem) for file in tmp_path.rglob("*.nbc"))
