"""Working folders and copies of the project, in which tests run the real Snakemake."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

from sparsedep.study.config_files import shipped

ROOT = Path(__file__).parents[1]
PARTS = ("Snakefile", "environment.yml", "pyproject.toml", "README.md")
FOLDERS = ("config", "scripts", "src", "workflow")
# Sweeping for garbage, during the imports and at the exit, takes a third of a short run.
FEW_SWEEPS = "import atexit, gc; gc.set_threshold(1_000_000); atexit.register(gc.freeze)"
SNAKEMAKE = [sys.executable, "-P", "-c", f"{FEW_SWEEPS}; from snakemake.cli import main; main()"]
SPARSEDEP = [sys.executable, "-P", "-c", "from sparsedep.cli.main import main; exit(main())"]
SHIPPED = shipped(ROOT)
# The stages of the `tiny` study.
RENDERING = {"figures/curves.png", "tables/power.tex", "provenance.json"}
SUMMARIES = {"pvalues/paper.tsv", "power/paper.tsv", "numbers.tex"} | RENDERING
SIMULATIONS = {"data", "ranks", "nulls/hc", "batches/hc", "batches/spearman", "batches/extremes"}


def tiny(**changes):
    """A config that turns the paper's study into one of a few jobs."""
    parts = ("experiments", "figures", "tables", "claims", "checks")
    config = {part: dict.fromkeys(SHIPPED[part]) for part in parts}
    config["experiments"]["paper"] = {}
    config["tables"]["power"] = {}
    config["figures"]["curves"] = {"kind": "curves", "experiment": "paper"}
    grid = [{"beta": 0.3, "gamma": [0.05, 0.2]}, {"beta": 0.6, "gamma": [1.0, 2.0]}]
    sizes = {"n": 200, "replicates": 6, "batch": 6}
    sizes |= {"draws": {"default": 99}, "permutations": {"default": 19}}
    return config | sizes | {"tests": ["extremes", "hc", "spearman"], "grid": grid} | changes


def least(**changes):
    """One test on one panel, and no rendering."""
    bare = {
        "figures": dict.fromkeys(SHIPPED["figures"]),
        "tables": dict.fromkeys(SHIPPED["tables"]),
    }
    return bare | {"tests": ["extremes"], "grid": tiny()["grid"][:1]} | changes


class Folder:
    """An empty working folder, for the checkout's own workflow."""

    snakefile = ROOT / "Snakefile"

    def __init__(self, folder, **changes):
        self.folder = folder
        folder.mkdir(exist_ok=True)
        self.configure(**changes)

    def __truediv__(self, path):
        return self.folder / path

    def configure(self, **changes):
        self.write("tiny.yaml", yaml.safe_dump(tiny(**changes), sort_keys=False))

    def command(self, *arguments):
        start = ["--snakefile", self.snakefile, "--configfile", "tiny.yaml"]
        return [*SNAKEMAKE, *start, "--scheduler", "greedy", "--cores", "2", *arguments]

    def attempt(self, *arguments, **options):
        return capture(self.command(*arguments), self.folder, **options)

    def run(self, *arguments, **options):
        """The first output of each job that ran, or would run, without results/."""
        done = self.attempt(*arguments, **options)
        assert done.returncode == 0, done.stdout
        return outputs_in(done.stdout)

    def write(self, path, text):
        (self / path).parent.mkdir(parents=True, exist_ok=True)
        (self / path).write_text(text)

    def edit(self, path, old, new):
        text = (self / path).read_text()
        assert old in text
        self.write(path, text.replace(old, new))

    def pvalues(self, name="paper"):
        return pd.read_csv(self / f"results/pvalues/{name}.tsv", sep="\t")

    def clear(self):
        for name in ("results", ".snakemake"):
            shutil.rmtree(self / name, ignore_errors=True)


class Project(Folder):
    """A copy of the project, whose code can be edited."""

    snakefile = "Snakefile"

    def __init__(self, folder, **changes):
        super().__init__(folder, **changes)
        for part in PARTS:
            shutil.copy(ROOT / part, folder)
        for part in FOLDERS:
            shutil.copytree(
                ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__")
            )

    def git(self, *arguments):
        who = ("user.name=test", "user.email=test@example.org", "commit.gpgsign=0")
        options = [word for setting in who for word in ("-c", setting)]
        return succeed(["git", *options, *arguments], self.folder).strip()

    def commit(self):
        shutil.copy(ROOT / ".gitignore", self.folder)
        self.git("init", "--quiet", "--initial-branch=main")
        self.git("add", ".")
        self.git("commit", "--quiet", "--message=Start")


def capture(command, folder, **options):
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(command, cwd=folder, timeout=1500, **output, **options)


def succeed(command, folder, **options):
    done = capture(command, folder, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def outputs_in(said):
    return set(re.findall(r"^\s+output: results/([^\s]+?),?(?: |$)", said, re.M))


def stages(outputs):
    """The outputs, with the simulations cut to their stage and test."""
    found = set()
    for output in outputs:
        stage, test = output.partition("/")[0], re.search(r"test=([^/]+)", output)
        found.add(f"{stage}/{test[1]}" if test else stage if "/n=" in output else output)
    return found


def tables(folder):
    """The bytes of every table of numbers."""
    patterns = ("pvalues/*.tsv", "power/*.tsv", "tables/*.tex")
    results = folder / "results"
    files = [file for pattern in patterns for file in results.glob(pattern)]
    assert files
    return {file.relative_to(results).as_posix(): file.read_bytes() for file in files}
