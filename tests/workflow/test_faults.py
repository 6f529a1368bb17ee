"""Kills, full disks and bad configs."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time

import pytest
from project import Folder, Project, capture, least, tables, tiny

SMALL = least(n=20_000, replicates=6, batch=2)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    project = Folder(tmp_path_factory.mktemp("reference"), **SMALL)
    project.run()
    return tables(project)


@pytest.fixture
def project(tmp_path):
    return Folder(tmp_path, **SMALL)


def start_and_wait_for(project, pattern, *arguments):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    run = subprocess.Popen(
        project.command(*arguments), cwd=project.folder, start_new_session=True, **quiet
    )
    while not any((project / "results").glob(pattern)):
        assert run.poll() is None, f"the run ended before {pattern} appeared"
        time.sleep(0.002)
    return run


def test_kills_at_several_points(project, reference):
    for pattern in ("logs/generate/*/2-4.log", "batches/*/*/*/*/*.tsv", "logs/power_table/*"):
        run = start_and_wait_for(project, pattern, "--rerun-incomplete")
        os.killpg(run.pid, signal.SIGKILL)
        run.wait()
        project.run("--unlock")
    project.run("--rerun-incomplete")
    assert tables(project) == reference


def test_a_write_that_stops_half_way(project, reference):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))  # a batch needs 640 kB

    assert project.attempt(preexec_fn=limit).returncode != 0
    assert not [file for file in (project / "results/data").rglob("*") if file.is_file()]
    logs = [file.read_text() for file in (project / "results/logs/generate").rglob("*.log")]
    assert logs
    assert all("File too large" in log and "Traceback" not in log for log in logs)
    project.run()
    assert tables(project) == reference


def test_a_disk_that_fills_up(project, reference):
    disk = project / "results"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=12m", "tmpfs", disk]
    if not shutil.which("mount") or capture(mount, disk).returncode:
        pytest.skip("cannot mount a small disk")
    try:
        run = start_and_wait_for(project, "batches/*/*/*/*/*.tsv")
        capture(["dd", "if=/dev/zero", "of=ballast", "bs=4k"], disk)
        assert run.wait() != 0
        (disk / "ballast").unlink()
        project.run("--rerun-incomplete")
        assert tables(project) == reference
    finally:
        subprocess.run(["umount", disk], check=True)


def test_code_edited_during_a_run_is_not_mixed_in(tmp_path):
    project = Project(tmp_path, **SMALL)
    run = start_and_wait_for(project, "logs/generate/*/*.log")
    project.edit("src/sparsedep/methods/extremes.py", "def statistic", "A = 1\ndef statistic")
    assert run.wait() != 0
    assert any(
        "edited after this run began" in f.read_text() for f in project.folder.rglob("*.log")
    )


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["sample_size=1e8", "replicates=20000", "batch=20000"], "MB of disk"),
        (["sample_size=1e7", "replicates=1000000", "batch=200"], "needs 240,000,000 MB of disk"),
        (
            ["sample_size=1e9"],
            "n: 1000000000 is out of range; it must be at least 20 and at most 100,000,000",
        ),
        (["replicate=5"], "unknown key 'replicate'; the keys are n, replicates"),
        (["datasets={d: {files: [no.csv], x: a, y: b}}"], "d.files: there is no file 'no.csv'"),
        (["run=lost"], "there is no saved run 'lost' in runs/"),
    ],
)
def test_refused_before_any_job(project, settings, message):
    done = project.attempt("--config", *settings)
    assert done.returncode != 0
    assert message in done.stdout
    assert "Traceback" not in done.stdout
    assert not (project / "results").exists()


def test_a_refused_extension_says_why(project):
    extension = {"extension": True, "tests": ["hc"], "draws": {"hc": 5}}
    project.configure(experiments=tiny()["experiments"] | {"more": extension})
    assert project.run("--dry-run")
    done = project.attempt("--dry-run", "extensions")
    assert done.returncode != 0
    assert "Cannot start: draws.hc: 5 draws can never reject" in done.stdout
    assert "Traceback" not in done.stdout


def test_every_spelling_of_n_and_a_windows_config(project):
    project.edit("tiny.yaml", "n: 20000", "n: 2e4")
    text = "\ufeff# ε and ρ\n" + (project / "tiny.yaml").read_text()
    (project / "tiny.yaml").write_text(text, encoding="utf-8", newline="\r\n")
    expected = project.run("--dry-run")
    assert any(output.startswith("data/n=20000/") for output in expected)
    assert project.run("--dry-run", "--config", "sample_size=20_000") == expected

    launcher = [sys.executable, "-m", "sparsedep.cli.launcher", *project.command("--dry-run")[4:]]
    done = capture([*launcher, "--config", "seed=1", "n=3e4"], project.folder)
    assert "results/data/n=30000/" in done.stdout
