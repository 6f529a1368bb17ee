"""From the config to the jobs. Snakemake's rules look theirs up here, as docs/extending.md shows.

Each function under `@makes` describes the jobs of the rule with its name.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from sparsedep.plugins import catalog, fingerprint, loading
from sparsedep.plugins.lookup import is_own, kinds
from sparsedep.plugins.outline import Outline
from sparsedep.plugins.syntax import digest
from sparsedep.plugins.variants import variants_among
from sparsedep.study import CURRENT, code, records
from sparsedep.study.arguments import plain, span
from sparsedep.study.config import Config
from sparsedep.study.experiment import Experiment, Setting, null_parts
from sparsedep.study.job import CONDA, Job, files_in, mapped
from sparsedep.study.outputs import Output
from sparsedep.study.schema import listed
from sparsedep.study.tasks import NullLaw, Task

Maker = Callable[..., Job]
Entry = TypeVar("Entry")
OUTPUTS: dict[Maker, list[str]] = {}  # the patterns of each maker's outputs
CLAIMS = "paper"  # the one key of the config's `claims`
PROVENANCE = {False: "results/provenance.json", True: "results/provenance-extensions.json"}


def makes(stem: str, *suffixes: str) -> Callable[[Maker], Maker]:
    """Declare a function's outputs. It is called with the plan and the wildcards of `stem`."""

    def declare(maker: Maker) -> Maker:
        OUTPUTS[maker] = [f"results/{stem}.{suffix}" for suffix in suffixes]
        return maker

    return declare


class Plan:
    """The jobs of a config, for the workflow in `root`. Each is worked out when first asked for.

    With `conda`, the file of an environment, that stands for the jobs' packages. `before` is called
    with an experiment before its jobs are worked out, and may refuse it. `elsewhere` spells a file
    as some rule of the user's makes it, or gives None if none does.
    """

    def __init__(
        self,
        config: Config,
        root: Path,
        conda: Path | None = None,
        before: Callable[["Plan", Experiment], None] = lambda *_: None,
        elsewhere: Callable[[str], str | None] = lambda _: None,
    ) -> None:
        self.config, self.root, self.before, self.elsewhere = config, root, before, elsewhere
        self.jobs: dict[str, Job] = {}  # by each of their outputs
        self.made_with: dict[str, str] = {}  # the digest or version of their files and packages
        self._conda = {CONDA: records.checksum(conda)[:12]} if conda else None
        self._code: dict[object, tuple[str, dict[str, str]]] = {}
        self._checked: set[Path] = set()  # the files whose bytecode has been looked at
        self._checksums: dict[Path, str] = {}
        # What several experiments ask for is simulated once, in the folder of the first.
        self.tasks: dict[str, tuple[Task, ...]] = {}
        self.origins: dict[str, dict[str, str]] = {}  # what an error says of each folder's tasks
        self.null_laws: dict[str, NullLaw] = {}
        self.folders: dict[tuple[Task, ...] | NullLaw, str] = {}
        for setting in (each for e in config.experiments.values() for each in e.settings()):
            start = f"n={setting.n}/{setting.name}"
            for tests, cells, tasks in setting.tasks():
                self.tasks[folder := f"{start}/test={tests}/{cells}"] = tasks
                self.folders.setdefault(tasks, folder)
                self.origins[folder] = {
                    "experiment": setting.experiment.name,
                    "margins": setting.margins,
                }
                for law in filter(None, (task.null_law for task in tasks)):
                    folder = f"{start}/test={law.test}/{cells if law.cells.model else 'any'}"
                    self.null_laws[self.folders.setdefault(law, folder)] = law

    def job(self, file: str) -> Job:
        """Give the job that makes a file."""
        if file in self.jobs:
            return self.jobs[file]
        for maker, patterns in OUTPUTS.items():
            for pattern in patterns:
                regex = re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", pattern.replace(".", r"\."))
                if found := re.fullmatch(regex, file):
                    return self.job_of(maker, found.groupdict())
        raise ValueError(f"no job makes {file}")

    def job_of(self, maker: Maker, wildcards: Mapping[str, str]) -> Job:
        """Give the job of a rule with these wildcards."""
        outputs = outputs_of(maker, **wildcards)
        if outputs[0] not in self.jobs:
            self.jobs |= dict.fromkeys(outputs, self._completed(maker(self, **wildcards), outputs))
        return self.jobs[outputs[0]]

    def has(self, job: object) -> bool:
        """Tell whether a job is this plan's. A Snakefile may hold several."""
        return isinstance(job, Job) and self.jobs.get(job.outputs[0]) is job

    def jobs_behind(self, files: Iterable[str]) -> list[Job]:
        """List the jobs that these files need, each after those that make its inputs."""
        found: dict[str, Job] = {}

        def add(job: Job) -> None:
            if job.outputs[0] not in found:
                for source in job.sources:
                    add(self.job(source))
                found[job.outputs[0]] = job

        for file in files:
            add(self.job(file))
        return list(found.values())

    def unrecorded(self, job: Job) -> Job:
        """Ready a job that has no recipe, and so leaves no record."""
        code, packages = self._code_of(job.script, job.loads)
        return replace(job, arguments=plain(job.arguments), code=code, packages=packages)

    def _completed(self, job: Job, outputs: list[str]) -> Job:
        """Fill in a job's outputs, its code and its digests."""
        job.outputs, job.arguments = outputs, plain(job.arguments)
        job.code, job.packages = self._code_of(job.script, job.loads)
        for file in files_in(job.inputs):
            if isinstance(file, Path):
                job.given[str(file)] = self._checksum(file)
            else:
                job.sources[file] = self.job(file).recipe

        def inputs(kind: str) -> object:
            return mapped(lambda f: job.given.get(str(f)) or getattr(self.job(f), kind), job.inputs)

        job.settings = digest([job.arguments, job.variants, inputs("settings")])
        job.recipe = digest([job.arguments, job.variants, inputs("recipe"), job.code, job.packages])
        return job

    def batches(self, setting: Setting) -> list[str]:
        """List the files of a setting's p-values."""
        folders, batches = [self.folders[each] for *_, each in setting.tasks()], setting.batches()
        return [f"results/batches/{folder}/{batch}.tsv" for folder in folders for batch in batches]

    def null_files(self, task: Task) -> list[str]:
        """List the parts of a task's null law, if it has one."""
        folder = self.folders[law] if (law := task.null_law) else None
        return [f"results/nulls/{folder}/{draws}.npy" for draws in null_parts(task)]

    def tables(self, runs: Iterable[str], experiments: Iterable[str]) -> dict[str, Any]:
        """Give the inputs `power` and `pvalues`: the experiments' tables in each run."""

        def file(kind: str, run: str, name: str) -> str | Path:
            if run == CURRENT:
                return f"results/{kind}/{name}.tsv"
            return self.config.saved[run].table(kind, name)

        pairs = [(run, name) for run in runs for name in experiments]
        return {kind: [file(kind, *pair) for pair in pairs] for kind in ("power", "pvalues")}

    def rendered(self, section: str, extensions: bool = False) -> list[str]:
        """List the files of a target's "figures" or "tables"."""
        maker, names = RENDERED[section], getattr(self.config.part(extensions), section)
        return [file for name in names for file in outputs_of(maker, name=name)]

    def target_files(self, extensions: bool) -> list[str]:
        """List what the target `all` or `extensions` makes, other than its provenance."""
        if extensions and self.config.extensions_refused:
            raise ValueError(self.config.extensions_refused)
        part = self.config.part(extensions)
        names = [name for name, each in part.experiments.items() if each.extension == extensions]
        return [
            *(f"results/{kind}/{name}.tsv" for name in names for kind in ("pvalues", "power")),
            *self.rendered("figures", extensions),
            *self.rendered("tables", extensions),
            *(outputs_of(numbers) if not extensions and _quoted(self.config) else []),
            *(outputs_of(claims) if part.claims else []),
            *(f"results/checks/{n}.{x}" for n in part.checks for x in ("md", "html", "tsv")),
            *(f"results/datasets/{n}.{x}" for n in part.datasets for x in ("json", "txt", "png")),
        ]

    def notes(self) -> list[str]:
        """Say what the config leaves out. The extensions count once a job of theirs is planned."""
        beyond = [PROVENANCE[True], *(f"results/pvalues/{e}.tsv" for e in self.config.extensions)]
        return list(self.config.part(any(file in self.jobs for file in beyond)).left_out.values())

    def _code_of(self, script: str, loads: tuple[str, ...]) -> tuple[str, dict[str, str]]:
        if (script, loads) not in self._code:
            files = code.files_of(self.root, script, loads)
            counted = fingerprint.counted(*files)
            loading.check_bytecode(counted - self._checked)
            self._checked |= counted
            packages = self._conda or code.packages(counted)
            for found in (*code.digests(self.root, counted).values(), packages):
                self.made_with |= found
            self._code[script, loads] = fingerprint.fingerprint(*files), packages
        return self._code[script, loads]

    def _checksum(self, file: Path) -> str:
        if file not in self._checksums:
            self._checksums[file] = records.checksum(file)
        return self._checksums[file]


def outputs_of(maker: Maker, /, **wildcards: str) -> list[str]:
    """List the files that a rule makes with these wildcards."""
    return [pattern.format(**wildcards) for pattern in OUTPUTS[maker]]


def entry(entries: Mapping[str, Entry], name: str) -> Entry:
    """Look up what a file's name asks for, which a user may have typed."""
    if name not in entries:
        raise ValueError(f"the config asks for no {name}")
    return entries[name]


def resources(n: int, passes: float) -> dict[str, Any]:
    """Give the needs of a job that goes so many times through samples of n pairs.

    The time is generous: 0.2 µs a pair is several times what the slowest built-in test takes.
    """
    return {"megabytes": 500 + 150 * n // 10**6, "minutes": 10 + round(2e-7 * n * passes / 60)}


def simulating(tasks: tuple[Task, ...], batch: str) -> dict[str, Any]:
    """Give the `loads`, `variants` and resources of a job that does these tasks on a batch."""
    found = _loading(*tasks)
    if any(task.permutations for task in tasks):
        found["loads"] += ("sparsedep.calibration.permutation",)
    passes = sum((1 + (task.permutations or 0)) * len(task.cells.values) for task in tasks)
    return found | resources(tasks[0].n, passes * len(span(batch)))


def _loading(*tasks: Task | NullLaw) -> dict[str, Any]:
    files = [catalog.traits(task.test).path for task in tasks]
    files += [catalog.model(model).path] if (model := tasks[0].cells.model) else []
    return {
        "loads": tuple(map(code.module_of, files)),
        "variants": variants_among(t.test for t in tasks),
    }


@makes("data/n={n}/{batch}", "npy")
def generate(plan: Plan, n: str, batch: str) -> Job:
    arguments = {"seed": plan.config.seed, "n": int(n), "batch": batch}
    return Job("paper/generate", arguments, **resources(int(n), len(span(batch))))


@makes("ranks/n={n}/{batch}", "npy")
def ranks(_: Plan, n: str, batch: str) -> Job:
    inputs = {"data": f"results/data/n={n}/{batch}.npy"}
    return Job("paper/ranks", {"batch": batch}, inputs, **resources(int(n), len(span(batch))))


@makes("nulls/n={n}/{setting}/test={test}/{cells}/{draws}", "npy")
def null_law(plan: Plan, n: str, setting: str, test: str, cells: str, draws: str) -> Job:
    law = entry(plan.null_laws, f"n={n}/{setting}/test={test}/{cells}")
    # A draw that needs no sample takes about as long as one of 10,000 pairs.
    quick = law.source == "numerical" or (law.centred and law.alternative != "two-sided")
    passes = len(span(draws)) * len(law.cells.values) * (10**4 / law.n if quick else 1)
    arguments = {"law": law, "draws": draws}
    return Job("paper/null_law", arguments, **_loading(law), **resources(law.n, passes))


@makes("batches/n={n}/{setting}/test={test}/beta={beta}/{batch}", "tsv")
def pvalues(plan: Plan, n: str, setting: str, test: str, beta: str, batch: str) -> Job:
    (task,) = entry(plan.tasks, folder := f"n={n}/{setting}/test={test}/beta={beta}")
    inputs = {
        "data": f"results/data/n={n}/{batch}.npy",
        "null": plan.null_files(task),
        "ranks": f"results/ranks/n={n}/{batch}.npy" if catalog.traits(test).is_rank_test else None,
    }
    return Job(
        "paper/pvalues",
        {"task": task, "batch": batch, "origin": plan.origins[folder]},
        inputs,
        **simulating((task,), batch),
    )


@makes("pvalues/{name}", "tsv")
def pvalue_table(plan: Plan, name: str) -> Job:
    plan.before(plan, experiment := entry(plan.config.experiments, name))
    settings = list(experiment.settings())
    arguments = {"experiment": experiment, "columns": [each.columns for each in settings]}
    return Job("paper/pvalue_table", arguments, {"batches": list(map(plan.batches, settings))})


@makes("power/{name}", "tsv")
def power_table(plan: Plan, name: str) -> Job:
    inputs = {"pvalues": f"results/pvalues/{name}.tsv"}
    arguments = {"level": plan.config.level, "draws": entry(plan.config.experiments, name).draws}
    return Job("paper/power_table", arguments, inputs)


@makes("figures/{name}", "png", "pdf", "html")
def figure(plan: Plan, name: str) -> Job:
    shown = entry(plan.config.figures, name)
    job = _rendering(plan, "figure", name, shown)
    sheets = [each for each in listed(shown.look.get("style_sheet", [])) if isinstance(each, str)]
    job.inputs["sheets"] = [
        file for each in sheets for file in _sheet_files(each) if file.is_file()
    ]
    return job


def _sheet_files(sheet: str) -> Iterator[Path]:
    """List where Matplotlib may find a style: at that path, or by name among the user's own."""
    yield Path(sheet).expanduser()
    with suppress(ImportError):  # under --sdm conda, only the jobs need have it
        from matplotlib import get_configdir

        yield Path(get_configdir(), "stylelib", f"{sheet}.mplstyle")


@makes("tables/{name}", "tex", "md", "html")
def table(plan: Plan, name: str) -> Job:
    return _rendering(plan, "table", name, entry(plan.config.tables, name))


RENDERED = {"figures": figure, "tables": table}


def _rendering(plan: Plan, script: str, name: str, shown: Output) -> Job:
    inputs = plan.tables(shown.runs, shown.experiments)
    kind = code.module_of(kinds(f"{script}s")[shown.kind])
    return Job(f"paper/{script}", {"entry": shown, "name": name}, inputs, loads=(kind,))


@makes("numbers", "tex")
def numbers(plan: Plan) -> Job:
    run, draws = plan.config.runs[-1], _quoted(plan.config)
    inputs = plan.tables([run], draws) | {"macros": plan.root / "workflow/latex/result.tex"}
    # Some kinds of table, such as `difference`, have numbers of their own to quote.
    tables = plan.config.part(extensions=False).tables
    files = {name: kinds("tables")[each.kind] for name, each in tables.items()}
    ours = (name for name, file in files.items() if not is_own(file))
    entries = {name: tables[name] for name in ours if "numbers" in Outline(files[name]).functions}
    inputs["shown"] = {name: plan.tables(e.runs, e.experiments) for name, e in entries.items()}
    arguments = {"run": run, "level": plan.config.level, "draws": draws, "entries": entries}
    loads = tuple(code.module_of(files[name]) for name in entries)
    return Job("paper/quoted_numbers", arguments, inputs, loads)


def _quoted(config: Config) -> dict[str, Mapping[str, int]]:
    """Give the draws of each experiment in numbers.tex: the last run's, but no extension."""
    if (run := config.runs[-1]) == CURRENT:
        draws = {name: each.draws for name, each in config.part(False).experiments.items()}
    else:
        draws = {k: v["experiment"]["draws"] for k, v in config.saved[run].experiments.items()}
    return {name: each for name, each in draws.items() if name not in config.extensions}


@makes("claims", "md", "html")
def claims(plan: Plan) -> Job:
    shown = entry(plan.config.claims, CLAIMS)
    return Job("paper/claims", {"entry": shown}, plan.tables(shown.runs, shown.experiments))


@makes("{name}", "json")
def provenance(plan: Plan, name: str) -> Job:
    extensions = entry({"provenance": False, "provenance-extensions": True}, name)
    files = plan.target_files(extensions)
    arguments = {"config": plan.config.part(extensions), "files": files}
    return Job("paper/provenance", arguments, {"copies": files})
