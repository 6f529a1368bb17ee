"""`sparsedep study` from an installed package, outside any checkout."""

import json
import sys
import sysconfig
import venv

import pytest
import yaml
from project import Project, capture, tables, tiny


def succeed(command, folder):
    done = capture(command, folder)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_packaged_workflow(source, tmp_path):
    checkout, environment, work = (
        Project(tmp_path / "checkout"),
        tmp_path / "env",
        tmp_path / "my work",
    )
    checkout.commit()
    commit = checkout.git("rev-parse", "HEAD") if source == "git" else None
    # The dependencies are borrowed from this environment, so that the test needs no network.
    venv.create(environment)
    (next(environment.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    package = f"git+{checkout.folder.as_uri()}"
    if source == "wheel":
        succeed([sys.executable, "-m", "hatchling", "build", "--target", "wheel"], checkout.folder)
        package = next(checkout.folder.glob("dist/*.whl"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    succeed([environment / "bin/python", "-m", "pip", "install", *offline, package], tmp_path)
    checkout.folder.rename(tmp_path / "gone")

    (work / "config").mkdir(parents=True)
    (work / "config/config.yaml").write_text(yaml.safe_dump(tiny(tests=["extremes"])))
    study = [environment / "bin/sparsedep", "study"]
    log = succeed([*study, "--cores", "all", "--printshellcmds", "--config", "n=3e2"], work)
    assert str(environment) in log
    assert b"extremes\t300\t0.3\t0.05\t" in tables(work)["power/paper.tsv"]
    assert json.loads((work / "results/provenance.json").read_text())["commit"] == commit

    (work / "config/config.yaml").unlink()
    assert "data/n2000-" in succeed(
        [*study, "--dry-run", "--configfile", "config/quick.yaml"], work
    )
