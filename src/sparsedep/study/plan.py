"""Every job of a config, from the simulations to the tables and figures.

A final output has a fixed name, so its digest goes in the name of its *recipe*: a small JSON file
with its settings, code and inputs' digests. A new recipe is a newer input, which reruns the job.
"""

import hashlib
import shutil
from collections.abc import Iterable
from pathlib import Path

from sparsedep.study.config import Config
from sparsedep.study.fingerprint import digest
from sparsedep.study.job import Spec
from sparsedep.study.simulation_plan import Job, Simulations, code


class Plan:
    """`jobs` maps an output file to its job, and `targets` a named target to its files."""

    def __init__(self, config: Config, scripts: Path) -> None:
        self.config, self.scripts = config, scripts
        self.simulations = Simulations(config, scripts)
        self.jobs = self.simulations.jobs
        self.targets: dict[str, list[str]] = {"all": [], "extensions": []}
        for name, experiment in config["experiments"].items():
            self._experiment(name, experiment)
        for name, entry in config["figures"].items():
            module = f"sparsedep.render.figures.{entry['kind']}"
            self._rendering(f"results/figures/{name}.png", entry, "figure.py", module)
        for name, entry in config["tables"].items():
            module = f"sparsedep.render.tables.{entry['kind']}"
            self._rendering(f"results/tables/{name}.tex", entry, "table.py", module)
        if "paper" in config["claims"]:
            self._rendering("results/claims.md", config["claims"]["paper"], "claims.py")
        for name, entry in config["datasets"].items():
            self._dataset(name, entry)
        for target, name in (("all", "provenance"), ("extensions", "provenance-extensions")):
            spec = {"config": config} | code(scripts / "provenance.py")
            finals = [file for file in self.targets[target] if self.jobs[file].recipe]
            self._final(target, f"results/{name}.json", spec | {"files": finals}, finals)

    def check_disk(self, outputs: Iterable[str]) -> None:
        """Refuse a run whose outputs plainly do not fit."""
        needed = sum(self.jobs[f].disk for f in outputs if f in self.jobs and not Path(f).exists())
        place = next(path for path in map(Path, ("results/data", "results", ".")) if path.exists())
        if needed > (free := shutil.disk_usage(place).free):
            raise ValueError(
                f"this run needs {needed / 1e6:,.0f} MB of disk, but {free / 1e6:,.0f} MB are "
                "free; lower n or replicates, or delete old folders of results/data"
            )

    def _experiment(self, name: str, experiment: Config) -> None:
        series = list(self.simulations.series(experiment))
        batches = [f"{each['folder']}/{batch}.tsv" for each in series for batch in each["batches"]]
        spec = {"series": series, "replicates": experiment["replicates"]}
        target, pvalues = self._target(name), f"results/pvalues/{name}.tsv"
        self._final(target, pvalues, spec | code(self.scripts / "pvalue_table.py"), batches)
        spec = {"level": self.config["level"]} | code(self.scripts / "power_table.py")
        self._final(target, f"results/power/{name}.tsv", spec, [pvalues])

    def _rendering(self, output: str, entry: Config, script: str, *modules: str) -> None:
        tables = {
            kind: f"results/{kind}/{entry['experiment']}.tsv" for kind in ("power", "pvalues")
        }
        spec = entry | tables | code(self.scripts / script, *modules)
        self._final(self._target(entry["experiment"]), output, spec, list(tables.values()))

    def _dataset(self, name: str, entry: Config) -> None:
        # By content, so that a file replaced by an older one still counts as changed.
        contents = []
        for file in entry["files"]:
            with Path(file).open("rb") as stream:
                contents.append(hashlib.file_digest(stream, "sha256").hexdigest())
        spec = {"request": entry, "contents": contents} | code(self.scripts / "dataset.py")
        size = sum(Path(file).stat().st_size for file in entry["files"])  # a bound on the rows
        self._final("all", f"results/datasets/{name}.json", spec, [], size // 4)

    def _final(self, target: str, output: str, spec: Spec, inputs: list[str], n: int = 0) -> None:
        upstream = [self.jobs[file].recipe or file for file in inputs]
        name = output.removeprefix("results/").replace("/", "-")
        recipe = f"results/recipes/{name}/{digest([spec, upstream])}.json"
        self.jobs[recipe] = Job(spec)
        self.jobs[output] = Job(spec, inputs, n, pairs=3000 * n, disk=500_000, recipe=recipe)
        # Asked for by name, or Snakemake would ignore a new recipe once its records are lost.
        self.targets[target] += [recipe, output]

    def _target(self, experiment: str) -> str:
        return "extensions" if self.config["experiments"][experiment]["extension"] else "all"
