"""The config, checked and turned into typed objects. config/README.md lists the keys."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from sparsedep.calibration.choice import PvalueSource
from sparsedep.plugins import catalog, variants
from sparsedep.plugins.lookup import METHODS, MODELS, shown
from sparsedep.study import CURRENT, FACTORS, TAKEN, grid, saved, schema
from sparsedep.study.contents import Contents, Raw
from sparsedep.study.experiment import Experiment
from sparsedep.study.output_config import output, runs_of
from sparsedep.study.outputs import Output
from sparsedep.study.saved import SavedRun
from sparsedep.study.schema import RETIRED_CHECKS, check_among, listed
from sparsedep.study.tasks import GRID_MODEL, Cells, Margin

OUTPUTS = ("figures", "tables", "claims")
SECTIONS = ("experiments", *OUTPUTS, "checks", "datasets", "margins", "styles", "variants")
DEFAULTS = {
    "alternative": "greater",
    "margins": "normal",
    "contaminated": True,
    "both_signs": False,
    "extension": False,
    "together": False,
    "model": GRID_MODEL,
    "tail": "both",
}


@dataclass(frozen=True)
class Dataset:
    """An entry of the config's datasets. `options` are those of `sparsedep test`."""

    files: tuple[str, ...]
    methods: tuple[str, ...]
    options: Raw


@dataclass
class Config:
    """The whole config, with each entry's defaults filled in."""

    n: int
    replicates: int
    level: float
    seed: int
    checks: Mapping[str, float]
    datasets: Mapping[str, Dataset]
    experiments: dict[str, Experiment] = field(default_factory=dict)  # the paper's come first
    figures: dict[str, Output] = field(default_factory=dict)
    tables: dict[str, Output] = field(default_factory=dict)
    claims: dict[str, Output] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)  # notes on what is not made or used
    extension_notes: dict[str, str] = field(default_factory=dict)  # the same, for that target
    extensions: list[str] = field(default_factory=list)  # the experiments of that target
    extensions_refused: str | None = None
    runs: tuple[str, ...] = (CURRENT,)  # those that an output shows unless it names its own
    saved: dict[str, SavedRun] = field(default_factory=dict)

    def is_extension(self, output: Output) -> bool:
        """Tell whether an output shows any experiment of the target `extensions`."""
        return any(name in self.extensions for name in output.experiments)

    def part(self, extensions: bool) -> "Config":
        """Keep the entries of the target `extensions`, or else those of the target `all`."""
        sections: Raw = {
            section: {
                name: output
                for name, output in getattr(self, section).items()
                if self.is_extension(output) == extensions
            }
            for section in OUTPUTS
        }
        shown = {e for each in sections.values() for o in each.values() for e in o.experiments}
        return replace(
            self,
            experiments={
                name: experiment
                for name, experiment in self.experiments.items()
                if experiment.extension == extensions or name in shown
            },
            left_out=self.left_out | (self.extension_notes if extensions else {}),
            extension_notes={},
            extensions_refused=self.extensions_refused if extensions else None,
            extensions=self.extensions if extensions else [],
            checks=self.checks if extensions else {},
            datasets={} if extensions else self.datasets,
            **sections,
        )


def resolve(given: Raw, root: Path) -> Config:
    """Check a whole config and fill in its defaults. A ValueError names the key at fault."""
    for folder in (METHODS, MODELS):
        folder.refuse_clashes(folder.own())
    given = _without_removed(given)
    runs = {name: saved.find(name, root) for name in sorted(_runs_named(given) - {CURRENT})}
    stored = [each["experiment"] for run in runs.values() for each in run.experiments.values()]
    raw = schema.checked(given, root, stored)
    _define_variants(raw["variants"])
    datasets = {name: _dataset(entry) for name, entry in raw["datasets"].items()}
    checks = {name: effort for name, effort in raw["checks"].items() if name not in RETIRED_CHECKS}
    config = Config(raw["n"], raw["replicates"], raw["level"], raw["seed"], checks, datasets)
    config.runs, config.saved = runs_of("", {}, raw), runs
    config.extensions = [name for name, e in raw["experiments"].items() if e.get("extension")]
    for name in raw["checks"].keys() - checks.keys():
        key = f"checks.{name}"
        config.extension_notes[key] = f"{key} is not run: {RETIRED_CHECKS[name]}"
    if CURRENT not in config.runs:
        config.checks = {}  # they simulate
    _add_entries(config, raw, extensions=False)
    try:
        _add_entries(config, raw, extensions=True)
    except ValueError as error:  # a new level or grid that suits the paper should not stop it
        config.extensions_refused = str(error)
    return config


def _define_variants(entries: Raw) -> None:
    variants.define(entries)
    for name, entry in entries.items():
        if METHODS.find(name):
            raise ValueError(f"variants.{name}: a test's file has that name; choose another")
        for constant in TAKEN.intersection(entry) - {"test"}:
            raise ValueError(f"variants.{name}.{constant}: the tables have that column; rename it")
        try:
            catalog.traits(name)
        except ValueError as error:
            raise ValueError(f"variants.{name}: {error}") from None


def _without_removed(given: Raw) -> Raw:
    """Configs are merged, so null removes an entry, and with an experiment all that shows it."""
    raw, removed = dict(given), []
    if "sample_size" in raw:  # n, for Snakemake's command line, which refuses one-letter keys
        raw["n"] = raw.pop("sample_size")
    for section in SECTIONS:
        if isinstance(entries := raw.get(section) or {}, Mapping):
            raw[section] = {k: v for k, v in entries.items() if v not in (None, "null")}
            removed += [k for k in entries if section == "experiments" and k not in raw[section]]
            for name, entry in entries.items() if section in OUTPUTS else ():
                if (
                    isinstance(entry, Mapping)
                    and CURRENT in runs_of(section, entry, raw)
                    and any(each in removed for each in listed(entry.get("experiment")))
                ):
                    del raw[section][name]
    return raw


def _runs_named(given: Raw) -> set[str]:
    """Find every `run` of a config that the schema has yet to check."""
    sections = [given[section] for section in OUTPUTS if isinstance(given[section], Mapping)]
    entries = [given, *(entry for section in sections for entry in section.values())]
    runs = [run for each in entries if isinstance(each, Mapping) for run in listed(each.get("run"))]
    return {run for run in runs if isinstance(run, str)}


def _add_entries(config: Config, raw: Raw, extensions: bool) -> None:
    """Add one target's entries. Beside a saved run, only what is still shown gets simulated."""
    notes = config.extension_notes if extensions else config.left_out
    entries = [(section, name, e) for section in OUTPUTS for name, e in raw[section].items()]
    current = [entry for section, _, entry in entries if CURRENT in runs_of(section, entry, raw)]
    wanted = {name for entry in current for name in listed(entry["experiment"])}
    for name, entry in raw["experiments"].items():
        if (name in config.extensions) == extensions and (CURRENT in config.runs or name in wanted):
            config.experiments[name] = _experiment(name, entry, raw)
            for test in config.experiments[name].tests:
                notes |= {note: note for note in METHODS.note_if_replaced(test)}
    for section, name, entry in entries:
        beyond = any(each in config.extensions for each in listed(entry["experiment"]))
        if beyond == extensions and (note := _add_output(config, section, name, raw)):
            notes[f"{section}.{name}"] = note


def _experiment(name: str, own: Raw, raw: Raw) -> Experiment:
    key = f"experiments.{name}"
    inherited = ("n", "calibration", "replicates", "tests", "grid", "batch")
    entry: Raw = DEFAULTS | {k: raw.get(k) for k in inherited} | dict(own)
    factors: Raw = {factor: listed(entry[factor]) for factor in FACTORS}
    tests = tuple(dict.fromkeys([*entry["tests"], *entry.get("extra_tests", [])]))
    for margins in factors["margins"]:
        check_among(f"{key}.margins", margins, ["normal", *raw["margins"]])

    blocks, panels, cells = listed(entry.get("parameters", {})), [], None
    if entry["model"] != GRID_MODEL:
        for other in {"grid", "margins", "both_signs"} & own.keys():
            raise ValueError(f"{key}.{other} is for the model paper; give this one `parameters`")
        cells = grid.crossed(f"{key}.parameters", entry["model"], blocks)
    elif "parameters" in own:
        raise ValueError(f"{key}.parameters needs a `model`; the paper's takes a `grid` instead")
    else:
        where = f"{key}.grid" if "grid" in own else "grid"
        panels = list(grid.panels(where, entry["grid"], factors["n"]))

    def counts(kind: str) -> dict[str, int]:
        found = {}
        for test in tests:
            given = [
                c[k] for c in (own.get(kind, {}), raw[kind]) for k in (test, "default") if k in c
            ]
            if cells or not catalog.traits(test).exact:
                found[test] = given[0] if given else catalog.traits(test).resamples
        return found

    plain = ("extension", "model", "together", "both_signs", "tail", "replicates", "batch")
    experiment = Experiment(
        name=name,
        grid=tuple(panels),
        cells=cells,
        tests=tests,
        seed=raw["seed"],
        draws=counts("draws"),
        permutations=counts("permutations"),
        distributions={m: _margins(raw["margins"].get(m, {})) for m in factors["margins"]},
        variants=variants.variants_among(tests) or None,
        **factors,
        **{k: entry[k] for k in plain},
    )
    _check_tests(key, experiment, raw["level"])
    return experiment


def _margins(entry: Raw) -> tuple[Margin | None, Margin | None]:
    def margin(given: Raw) -> Margin:
        return Margin(given["name"], tuple(sorted(i for i in given.items() if i[0] != "name")))

    x, y = (margin(entry[column]) if column in entry else None for column in "xy")
    return x, y


def _check_tests(key: str, experiment: Experiment, level: float) -> None:
    needed, model = math.ceil(1 / level - 1 - 1e-9), catalog.model(experiment.model)
    cells = Cells(experiment.model)
    for test in experiment.tests:
        if catalog.traits(test).oracle and not model.has_mixture:
            raise ValueError(
                f"{key}.tests: {test} is an oracle, which needs the true ε and ρ, but "
                f"{shown(model.path)} defines no mixture(n, ...) to give them"
            )
        for name in dict(catalog.traits(test).constants).keys() & set(model.parameters):
            raise ValueError(f"variants.{test}.{name}: the model of {key} has such a parameter too")
        if min(experiment.n) < (smallest := catalog.traits(test).min_n):
            raise ValueError(f"{key}.n: {test} needs n of at least {smallest}")
        sources = {setting.task(test, cells).source for setting in experiment.settings()}
        for source in sources - {PvalueSource.KNOWN}:
            kind = "permutations" if source == PvalueSource.PERMUTATION else "draws"
            if (count := getattr(experiment, kind)[test]) < needed:
                raise ValueError(
                    f"{kind}.{test}: {count} {kind} can never reject at level {level} in {key}; "
                    f"use at least {needed}, under its own `{kind}` if it has them"
                )


def _add_output(config: Config, section: str, name: str, raw: Raw) -> str | None:
    """Add an entry if it can be made, and give any note on what it leaves out."""
    entry, key, tables = raw[section][name], f"{section}.{name}", []
    for run in runs_of(section, entry, raw):
        for each in listed(entry["experiment"]):
            if run == CURRENT:
                check_among(f"{key}.experiment", each, list(raw["experiments"]))
                tables.append(Contents.planned(config.experiments[each]))
            elif record := config.saved[run].experiments.get(each):
                tables.append(Contents.saved(record))
            elif "run" in entry:
                check_among(f"{key}.experiment in {run}", each, list(config.saved[run].experiments))
            else:
                if each in raw["experiments"] and each not in config.extensions:
                    return f"{key} is not made, as the run {run} lacks {each}"
                return None
    found, note = output(section, name, raw, tables)
    if found:
        getattr(config, section)[name] = found
    return note


def _dataset(entry: Raw) -> Dataset:
    options = {key: value for key, value in entry.items() if key != "files"}
    return Dataset(tuple(entry["files"]), tuple(entry.get("methods", ())), options)
