"""A copy of the project, in which tests edit files and run the real Snakemake."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]
PARTS = ("Snakefile", "environment.yml", "pyproject.toml", "README.md")
FOLDERS = ("config", "scripts", "src", "workflow")
SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def tiny(**changes):
    """A config that turns the paper's study into one of a few jobs."""
    paper = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
    config = {
        part: dict.fromkeys(paper[part]) for part in ("experiments", "figures", "tables", "claims")
    }
    config["experiments"]["paper"] = {}
    config["tables"]["power"] = {}
    config["figures"]["curves"] = {"kind": "curves", "experiment": "paper"}
    grid = [{"beta": 0.3, "gamma": [0.05, 0.2]}, {"beta": 0.6, "gamma": [1.0, 2.0]}]
    sizes = {"n": 200, "replicates": 6, "draws": {"default": 99}, "permutations": {"default": 19}}
    return config | sizes | {"tests": ["extremes", "hc", "spearman"], "grid": grid} | changes


class Project:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir(exist_ok=True)
        for part in PARTS:
            shutil.copy(ROOT / part, folder)
        for part in FOLDERS:
            shutil.copytree(
                ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__")
            )
        self.configure()

    def __truediv__(self, path):
        return self.folder / path

    def configure(self, **changes):
        (self / "tiny.yaml").write_text(yaml.safe_dump(tiny(**changes)))

    def command(self, *arguments):
        return [*SNAKEMAKE, "--configfile", "tiny.yaml", "--cores", "2", *arguments]

    def attempt(self, *arguments, **options):
        return capture(self.command(*arguments), self.folder, **options)

    def run(self, *arguments):
        """The first output of each job that ran, or would run, without results/."""
        done = self.attempt(*arguments)
        assert done.returncode == 0, done.stdout
        return set(re.findall(r"^\s+output: results/(?!recipes)([^,\n]+)", done.stdout, re.M))

    def edit(self, path, old, new):
        text = (self / path).read_text()
        assert old in text
        (self / path).write_text(text.replace(old, new))

    def git(self, *arguments):
        who = [
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.org",
            "-c",
            "commit.gpgsign=0",
        ]
        return subprocess.check_output(
            ["git", *who, *arguments], cwd=self.folder, text=True
        ).strip()

    def commit(self):
        shutil.copy(ROOT / ".gitignore", self.folder)
        self.git("init", "--quiet", "--initial-branch=main")
        self.git("add", ".")
        self.git("commit", "--quiet", "--message=Start")

    def clear(self):
        for name in ("results", ".snakemake"):
            shutil.rmtree(self / name, ignore_errors=True)


def capture(command, folder, **options):
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(command, cwd=folder, timeout=1500, **output, **options)


def tables(folder):
    """The bytes of every table of numbers."""
    patterns = ("pvalues/*.tsv", "power/*.tsv", "tables/*.tex")
    results = folder / "results"
    files = [file for pattern in patterns for file in results.glob(pattern)]
    assert files
    return {file.relative_to(results).as_posix(): file.read_bytes() for file in files}
