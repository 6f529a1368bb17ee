"""From an entry of the config's figures, tables or claims to what its job is told."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from sparsedep.plugins import catalog
from sparsedep.plugins.catalog import Style
from sparsedep.plugins.lookup import METHODS, is_own, kinds
from sparsedep.plugins.outline import Outline
from sparsedep.study import CURRENT
from sparsedep.study.experiment import Experiment
from sparsedep.study.outputs import Output, Resampling
from sparsedep.study.schema import check_among, listed

Raw = Mapping[str, Any]
CONTENT = ("kind", "experiment", "tests", "beta", "x", "styles", "caption", "run")


@dataclass(frozen=True)
class Contents:
    """What an experiment's tables hold, whether they are yet to be made or were saved."""

    styles: dict[str, Style]  # by test
    betas: list[float]
    parameters: tuple[str, ...]
    resampling: dict[str, Resampling]  # by test

    @classmethod
    def planned(cls, experiment: Experiment) -> "Contents":
        styles = {test: catalog.traits(test).style for test in experiment.tests}
        betas = [panel.beta for panel in experiment.grid]
        parameters = catalog.model(experiment.model).parameters
        return cls(styles, betas, parameters, _resampling(vars(experiment)))

    @classmethod
    def saved(cls, record: Raw) -> "Contents":
        """A test whose file is at hand has its present style, and any other its saved one."""
        experiment, at_hand = record["experiment"], catalog.all_names()
        styles = {
            test: catalog.traits(test).style if test in at_hand else Style(**record["styles"][test])
            for test in experiment["tests"]
        }
        names = experiment["cells"]["names"] if experiment["cells"] else ("beta", "gamma")
        betas = [panel["beta"] for panel in experiment["grid"]]
        return cls(styles, betas, tuple(names), _resampling(experiment))


def _resampling(experiment: Raw) -> dict[str, Resampling]:
    """A saved test whose file is missing is taken to have one law, which errs on the wide side."""
    at_hand = [test for test in experiment["draws"] if METHODS.find(test)]
    oracles = [test for test in at_hand if catalog.traits(test).oracle]
    return {
        test: Resampling(draws, experiment["permutations"][test], test in oracles)
        for test, draws in experiment["draws"].items()
    }


def runs_of(section: str, entry: Raw, raw: Raw) -> tuple[str, ...]:
    """Name the runs that an entry shows. The claims are about one run: the last of a list."""
    runs = listed(entry.get("run") or raw.get("run") or CURRENT)
    return runs[-1:] if section == "claims" else runs


def output(
    section: str, name: str, raw: Raw, shown: Sequence[Contents]
) -> tuple[Output | None, str | None]:
    """Check an entry against the tables that it shows. Give its Output if any, and any note."""
    entry, key = raw[section][name], f"{section}.{name}"
    names, beta = listed(entry["experiment"]), listed(entry.get("beta", []))
    kind, x = entry.get("kind", ""), entry.get("x")
    grid = [each for tables in shown for each in tables.betas]
    lacked = ", ".join(str(value) for value in beta if value not in grid)
    beta = tuple(value for value in beta if value in grid)
    parameters = tuple(dict.fromkeys(each for tables in shown for each in tables.parameters))
    if x:
        check_among(f"{key}.x", x, [*parameters, "n"])

    run = {test: style for tables in shown for test, style in tables.styles.items()}
    tests, notes = tuple(test for test in entry.get("tests", run) if test in run), []
    needs = Outline(kinds(section)[kind]).constant("NEEDS", ()) if kind else ()
    if missing := [test for test in (needs if tests else entry["tests"]) if test not in tests]:
        return None, f"{key} is not made, as it lacks the tests {', '.join(missing)}"
    if lacked and not beta:
        return None, f"{key} is not made, as the grid lacks its β = {lacked}"
    missing = [test for test in entry.get("tests", []) if test not in run]
    if missing := missing + ([f"β = {lacked}"] if lacked else []):
        notes.append(f"{key} leaves out {', '.join(missing)}: not in {' or '.join(names)}")
    if kind and Path(own := f"{section}/{kind}.py").is_file() and not is_own(kinds(section)[kind]):
        notes.append(f"{key} uses the built-in kind {kind}; to use {own} instead, rename that file")
    styles = tuple(
        replace(run[test], **raw["styles"].get(test, {}) | entry.get("styles", {}).get(test, {}))
        for test in tests
    )
    runs = runs_of(section, entry, raw)
    level = None if runs == (CURRENT,) else raw["level"]
    look = {name: value for name, value in entry.items() if name not in CONTENT}
    look, caption = raw.get(f"{section[:-1]}_defaults", {}) | look, entry.get("caption", "")
    found = Output(kind, names, tests, styles, parameters, beta, x, caption, runs, level, look)
    for (one, each), tables in zip(product(runs, names), shown, strict=True):
        found.resampling[f"{one}/{each}"] = {
            t: r for t, r in tables.resampling.items() if t in tests
        }
    return found, ". ".join(notes) or None
