"""What an experiment's tables will hold, so that an entry can be checked before any simulation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any

from sparsedep.plugins import catalog
from sparsedep.plugins.catalog import Style
from sparsedep.plugins.lookup import METHODS
from sparsedep.study import FACTORS
from sparsedep.study.arguments import plain
from sparsedep.study.experiment import Experiment
from sparsedep.study.outputs import Resampling

Raw = Mapping[str, Any]
Values = dict[str, list[Any]]  # the distinct values of each column
RULES: dict[str, tuple[str, Callable[[list[Any]], bool]]] = {
    "one": ("one value", lambda found: len(found) == 1),
    "two": ("just two values", lambda found: len(found) == 2),
    "some": ("a value", lambda found: len(found) > 0),
    "several": ("several values", lambda found: len(found) > 1),
    "numbers": ("finite numbers", lambda f: all(type(v) is not str and isfinite(v) for v in f)),
}


@dataclass(frozen=True)
class Contents:
    """The tables of one experiment, whether they are yet to be made or were saved."""

    styles: dict[str, Style]  # by test
    parameters: tuple[str, ...]
    resampling: dict[str, Resampling]  # by test
    values: Values

    @classmethod
    def planned(cls, experiment: Experiment) -> "Contents":
        styles = {test: catalog.traits(test).style for test in experiment.tests}
        return cls._of(plain(experiment), styles, catalog.model(experiment.model).defaults)

    @classmethod
    def saved(cls, record: Raw) -> "Contents":
        """A test whose file is at hand has its present style, and any other its saved one."""
        experiment = record["experiment"]
        at_hand = set(catalog.all_names()) - set(experiment.get("variants") or ())
        styles = {
            test: catalog.traits(test).style if test in at_hand else Style(**record["styles"][test])
            for test in experiment["tests"]
        }
        return cls._of(experiment, styles, None)

    @classmethod
    def _of(cls, experiment: Raw, styles: dict[str, Style], defaults: Raw | None) -> "Contents":
        grid = [(panel["beta"], gamma) for panel in experiment["grid"] for gamma in panel["gamma"]]
        cells = experiment["cells"] or {"names": ("beta", "gamma"), "values": grid}
        values = {name: experiment[name] for name in FACTORS}
        values |= {name: [experiment[name]] for name in ("model", "both_signs", "tail", "seed")}
        for name, column in zip(cells["names"], zip(*cells["values"], strict=True), strict=False):
            if defaults is not None or None not in column:  # only the model knows its defaults
                filled = ((defaults or {}).get(name) if each is None else each for each in column)
                values[name] = ["None" if each is None else each for each in dict.fromkeys(filled)]
        variants, resampling = experiment.get("variants") or {}, {}
        for name, value in (item for each in variants.values() for item in each.items()):
            values.setdefault(name, []).append(value)
        for test, draws in experiment["draws"].items():
            # A saved test without its file is taken to have one law, which errs on the wide side.
            file = METHODS.find(variants.get(test, {}).get("test", test))
            per_cell = bool(file and catalog.of_file(file).per_cell)
            resampling[test] = Resampling(draws, experiment["permutations"][test], per_cell)
        return cls(styles, tuple(cells["names"]), resampling, values | {"test": list(styles)})


def joined(tables: Sequence[Contents]) -> Values:
    """Give the values that each column has in any of these tables."""
    found: Values = {}
    for name, values in (item for each in tables for item in each.values.items()):
        found[name] = list(dict.fromkeys([*found.get(name, []), *values]))
    return found


def unsuited(suits: Raw, values: Values) -> str | None:
    """Say why a kind cannot show tables with these values, from its SUITS, or give None.

    SUITS gives for a column one of the RULES, a tuple of the values that are allowed, or a set of
    those that must be among them.
    """
    for name, rule in suits.items():
        found = values.get(name, [])
        if isinstance(rule, str):
            wanted, met = RULES[rule][0], RULES[rule][1](found)
        elif isinstance(rule, tuple):
            wanted, met = " or ".join(map(str, rule)), set(found) <= set(rule)
        else:
            wanted, met = " and ".join(sorted(map(str, rule))), rule <= set(found)
        if not met:
            return f"needs {wanted} for {name}, but it has {', '.join(map(str, found)) or 'none'}"
    return None
