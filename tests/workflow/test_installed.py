"""An installed package, outside any checkout."""

import json
import os
import re
import shutil
import sys
import sysconfig
import venv

import pandas as pd
import yaml
from project import ROOT, Project, capture, least, succeed, tables, tiny


def install(source, folder):
    """The environment's bin, and the commit. The dependencies are borrowed, to need no network."""
    checkout, environment = Project(folder / "checkout"), folder / "env"
    checkout.commit()
    commit, package = checkout.git("rev-parse", "HEAD"), f"git+{checkout.folder.as_uri()}"
    venv.create(environment)
    site = next(environment.glob("lib/*/site-packages"))
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    if source == "wheel":
        succeed([sys.executable, "-m", "hatchling", "build", "--target", "wheel"], checkout.folder)
        package = next(checkout.folder.glob("dist/*.whl"))
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    pip = [environment / "bin/python", "-m", "pip", "install", "--no-compile", *offline]
    succeed([*pip, package], folder)
    checkout.folder.rename(folder / "gone")
    return environment / "bin", commit


def plain_environment(**changes):
    unset = ("PYTHONPATH", "NUMBA_CACHE_DIR")
    return {key: value for key, value in os.environ.items() if key not in unset} | changes


def test_the_page_on_own_studies_from_a_read_only_wheel(tmp_path):
    programs, _ = install("wheel", tmp_path)
    package = next(programs.parent.glob("lib/*/site-packages/sparsedep"))
    for folder in {file.parent for file in package.rglob("*.py")}:
        (folder / "__pycache__").touch()  # unlike permissions, this stops root too
    env = plain_environment(
        PATH=f"{programs}:{os.environ['PATH']}", XDG_CACHE_HOME=str(tmp_path / "cache")
    )
    (work := tmp_path / "my work").mkdir()
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/own-study.md").read_text(), re.S)
    for language, text in blocks:
        if named := re.match(r"[#%] (\S+)\n", text):
            assert (work / named[1]).read_text() == text[named.end() :]
        else:
            shell = {"sh": ["bash", "-ec"], "python": [programs / "python", "-c"]}[language]
            succeed([*shell, text], work, env=env)
    assert len(blocks) >= 5

    power = pd.read_csv(work / "results/power/mine.tsv", sep="\t")
    assert len(power) == 20
    assert (power.power[power.slope == 0] < 0.12).all()
    assert power.set_index(["test", "slope"]).power["pearson", 0.2] > 0.9
    assert (work / "results/figures/mine.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads((work / "results/provenance.json").read_text())["commit"] is None
    assert any((tmp_path / "cache/sparsedep").rglob("*.nbc"))

    by_test = power[power.slope > 0].groupby("test").power.mean()
    assert by_test.oracle > by_test.central > by_test.quadrant
    assert set(power.cut[power.test == "central"]) == {0}
    if shutil.which("pdflatex") and shutil.which("pdftotext"):
        succeed(["pdflatex", "-interaction=nonstopmode", "article"], work)
        text = " ".join(succeed(["pdftotext", "article.pdf", "-"], work).split())
        assert f"leads the cut at 1 by {by_test.central - by_test.quadrant:.2f}, with" in text
        article = work / "article.tex"
        article.write_text(article.read_text().replace("slope=0.2", "slope=0.25"))
        stopped = capture(["pdflatex", "-interaction=nonstopmode", "article"], work)
        assert "cell was not simulated" in stopped.stdout


def test_an_install_from_git(tmp_path):
    programs, commit = install("git", tmp_path)
    (work := tmp_path / "work/config").mkdir(parents=True)
    (work / "config.yaml").write_text(yaml.safe_dump(tiny(**least())))
    study, options = [programs / "sparsedep", "study"], {"env": plain_environment()}
    succeed([*study, "--cores", "all", "--config", "n=3e2"], work.parent, **options)
    assert b"extremes\t300\t0.3\t0.05\t" in tables(work.parent)["power/paper.tsv"]
    assert json.loads((work.parent / "results/provenance.json").read_text())["commit"] == commit

    (work / "config.yaml").unlink()
    quick = [*study, "--dry-run", "--configfile", "config/quick.yaml"]
    assert "data/n=2000/" in succeed(quick, work.parent, **options)
