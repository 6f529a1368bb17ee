"""The config, checked and turned into typed objects. config/README.md lists the keys."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from sparsedep.calibration.choice import PvalueSource
from sparsedep.plugins import catalog
from sparsedep.plugins.lookup import METHODS, MODELS, kinds, shown
from sparsedep.plugins.outline import Outline
from sparsedep.study import FACTORS, grid, schema
from sparsedep.study.experiment import Experiment
from sparsedep.study.outputs import Output
from sparsedep.study.schema import RETIRED_CHECKS
from sparsedep.study.tasks import GRID_MODEL, Cells, Margin

Raw = Mapping[str, Any]  # YAML. It goes no further than this module, `grid` and `schema`.
OUTPUTS = ("figures", "tables", "claims")
SECTIONS = ("experiments", *OUTPUTS, "checks", "datasets", "margins", "styles")
CONTENT = ("kind", "experiment", "tests", "beta", "x", "styles", "caption", "run")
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
    left_out: dict[str, str] = field(default_factory=dict)  # outputs that cannot be made, and why
    extensions_refused: str | None = None

    def is_extension(self, output: Output) -> bool:
        """Tell whether an output shows any experiment of the target `extensions`."""
        return any(self.experiments[name].extension for name in output.experiments)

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
            checks=self.checks if extensions else {},
            datasets={} if extensions else self.datasets,
            **sections,
        )


def shipped(root: Path) -> dict[str, Any]:
    """Read the config of the workflow in `root`: config.yaml, merged over extensions.yaml."""
    files = (root / "config/extensions.yaml", root / "config/config.yaml")
    return merged(*(yaml.safe_load(file.read_bytes()) or {} for file in files))


def merged(*configs: Raw) -> dict[str, Any]:
    """Merge configs as Snakemake does: mappings key by key, with later values replacing earlier."""
    result: dict[str, Any] = {}
    for key, value in (item for config in configs for item in config.items()):
        before = result.get(key) if isinstance(result.get(key), Mapping) else {}
        result[key] = merged(before or {}, value) if isinstance(value, Mapping) else value
    return result


def resolve(given: Raw, root: Path) -> Config:
    """Check a whole config and fill in its defaults. A ValueError names the key at fault."""
    for folder in (METHODS, MODELS):
        folder.refuse_clashes(folder.own())
    raw = schema.checked(_without_removed(given), root)
    datasets = {name: _dataset(entry) for name, entry in raw["datasets"].items()}
    checks = {name: effort for name, effort in raw["checks"].items() if name not in RETIRED_CHECKS}
    config = Config(raw["n"], raw["replicates"], raw["level"], raw["seed"], checks, datasets)
    for name in raw["checks"].keys() - checks.keys():
        config.left_out[f"checks.{name}"] = f"checks.{name} is not run: {RETIRED_CHECKS[name]}"
    _add_entries(config, raw, extensions=False)
    try:
        _add_entries(config, raw, extensions=True)
    except ValueError as error:  # a new level or grid that suits the paper should not stop it
        config.extensions_refused = str(error)
    return config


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
                if isinstance(entry, Mapping) and any(
                    each in removed for each in _listed(entry.get("experiment"))
                ):
                    del raw[section][name]
    return raw


def _add_entries(config: Config, raw: Raw, extensions: bool) -> None:
    def is_extension(name: str) -> bool:
        return raw["experiments"].get(name, {}).get("extension", False)

    for name, entry in raw["experiments"].items():
        if is_extension(name) == extensions:
            config.experiments[name] = _experiment(name, entry, raw)
    for section in OUTPUTS:
        for name, entry in raw[section].items():
            if any(map(is_extension, _listed(entry["experiment"]))) == extensions:
                _add_output(config, section, name, entry, raw)


def _experiment(name: str, own: Raw, raw: Raw) -> Experiment:
    key = f"experiments.{name}"
    inherited = ("n", "calibration", "replicates", "tests", "grid", "batch")
    entry: Raw = DEFAULTS | {k: raw.get(k) for k in inherited} | dict(own)
    factors: Raw = {factor: _listed(entry[factor]) for factor in FACTORS}
    tests = tuple(dict.fromkeys([*entry["tests"], *entry.get("extra_tests", [])]))
    for margins in factors["margins"]:
        _check_among(f"{key}.margins", margins, ["normal", *raw["margins"]])

    blocks, panels, cells = _listed(entry.get("parameters", {})), [], None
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
        if min(experiment.n) < (smallest := catalog.traits(test).min_n):
            raise ValueError(f"{key}.n: {test} needs n of at least {smallest}")
        sources = {setting.panel(test, cells).source for setting in experiment.settings()}
        for source in sources - {PvalueSource.KNOWN}:
            kind = "permutations" if source == PvalueSource.PERMUTATION else "draws"
            if (count := getattr(experiment, kind)[test]) < needed:
                raise ValueError(
                    f"{kind}.{test}: {count} {kind} can never reject at level {level} in {key}; "
                    f"use at least {needed}, under its own `{kind}` if it has them"
                )


def _add_output(config: Config, section: str, name: str, entry: Raw, raw: Raw) -> None:
    key, names, kind = f"{section}.{name}", _listed(entry["experiment"]), entry.get("kind", "")
    for each in names:
        _check_among(f"{key}.experiment", each, list(raw["experiments"]))
    experiments = [config.experiments[each] for each in names]
    beta = _listed(entry.get("beta", []))
    for value in beta:
        _check_among(f"{key}.beta", value, [p.beta for each in experiments for p in each.grid])
    parameters = [*dict.fromkeys(p for e in experiments for p in catalog.model(e.model).parameters)]
    if "x" in entry:
        _check_among(f"{key}.x", entry["x"], [*parameters, "n"])

    run = [*dict.fromkeys(test for each in experiments for test in each.tests)]
    tests = tuple(test for test in entry.get("tests", run) if test in run)
    needs = Outline(kinds(section)[kind]).constant("NEEDS", ()) if kind else ()
    if missing := [test for test in (needs if tests else entry["tests"]) if test not in tests]:
        config.left_out[key] = f"{key} is not made, as it lacks the tests {', '.join(missing)}"
        return
    if missing := [test for test in entry.get("tests", []) if test not in run]:
        config.left_out[key] = f"{key} leaves out {', '.join(missing)}: not in {' or '.join(names)}"
    styles = tuple(
        replace(
            catalog.traits(t).style, **raw["styles"].get(t, {}) | entry.get("styles", {}).get(t, {})
        )
        for t in tests
    )
    x, caption = entry.get("x"), entry.get("caption", "")
    look = raw.get(f"{section[:-1]}_defaults", {}) | {
        k: entry[k] for k in entry if k not in CONTENT
    }
    output = Output(kind, names, tests, styles, tuple(parameters), beta, x, caption, look=look)
    getattr(config, section)[name] = output


def _dataset(entry: Raw) -> Dataset:
    options = {key: value for key, value in entry.items() if key != "files"}
    return Dataset(tuple(entry["files"]), tuple(entry.get("methods", ())), options)


def _listed(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, list) else (value,)


def _check_among(key: str, value: object, allowed: Sequence[object]) -> None:
    if value not in allowed:
        raise ValueError(f"{key}: {value!r} is not one of {', '.join(map(str, allowed))}")
