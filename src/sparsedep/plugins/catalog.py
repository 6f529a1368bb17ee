"""Which tests and models exist, and what their files declare. docs/own-study.md explains each."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

from sparsedep.plugins import variants
from sparsedep.plugins.lookup import METHODS, MODELS, shown
from sparsedep.plugins.outline import Outline

ALTERNATIVES = ("greater", "less", "two-sided")
TAILS = ("both", "high", "low")
MARGINS = ("any", "normal", "standard normal")  # each assumes more than the one before
# The fields of `Traits` that a test's file sets, in capitals.
CONSTANTS = ("margins", "resamples", "min_n", "signed", "public", "numerical_from")
SHORTCUTS = ("numerical_null", "null_statistic", "tail_bound")
GIVEN = ("sample", "mixture", "tail", "cell", "rng")  # the arguments that the study fills in


@dataclass(frozen=True)
class Style:
    """How figures and tables show a test."""

    label: str
    color: str | None = None
    marker: str | None = None
    linestyle: str | None = None


@dataclass(frozen=True)
class Traits:
    """What a test's file declares."""

    style: Style
    path: Path | None = None
    oracle: bool = False  # `statistic` takes the true mixture
    tailed: bool = False  # `statistic` takes a tail
    cellwise: bool = False  # `statistic` takes the cell's parameters
    random: bool = False  # `statistic` takes a generator
    exact: bool = False  # the file defines `pvalue`
    ranked: bool = False  # it defines `null_sample`: its null law depends on n alone
    additive: bool = False  # it defines `term`
    margins: str = "standard normal"
    resamples: int = 999
    min_n: int = 3
    signed: bool = False
    public: bool = True
    numerical_from: int | None = None  # the least n for its `numerical_null`
    shortcuts_for: tuple[float, ...] | None = None  # see calibration/shortcuts.py
    constants: tuple[tuple[str, Any], ...] = ()  # a variant's arguments
    unfit: tuple[str, ...] = ()  # the SHORTCUTS that are not told those, or the cell

    @property
    def per_cell(self) -> bool:
        """Whether the statistic, and so its null law, differs from cell to cell."""
        return self.oracle or self.cellwise

    @property
    def is_rank_test(self) -> bool:
        """Whether the test makes no assumption about the margins."""
        return self.margins == "any"


@dataclass(frozen=True)
class ModelTraits:
    """What a model's file declares."""

    path: Path
    parameters: tuple[str, ...]
    defaults: Mapping[str, float | str | None]  # None unless it is a plain number or text
    has_mixture: bool  # the file defines `mixture`, so the oracles can run
    margins: str


def all_names() -> list[str]:
    """List every test: the package's, and then the working folder's and the variants."""
    own = []
    for name in [*METHODS.own(), *variants.defined()]:
        with suppress(ValueError):  # a helper or a broken file is an error only if asked for
            traits(name)
            own.append(name)
    return list(dict.fromkeys(METHODS.built_in() + own))


def names() -> list[str]:
    """List the tests that the API and the command line offer."""
    return [name for name in all_names() if traits(name).public]


def traits(name: str) -> Traits:
    """Read what the test of this name declares, without running its file."""
    if path := _built_in(name) or METHODS.find(name):
        return _told(path)
    if entry := variants.defined().get(name):
        if not (path := METHODS.find(str(entry["test"]))):
            raise ValueError(f"variants.{name}.test: there is no file for {entry['test']!r}")
        return _told(path, *((key, value) for key, value in entry.items() if key != "test"))
    raise ValueError(f"unknown method {name!r}; choose from {', '.join(names())}")


def model(name: str) -> ModelTraits:
    """Read what the model of this name declares, without running its file."""
    if path := MODELS.find(name):
        return _model(path)
    choices = ", ".join(MODELS.built_in() + MODELS.own())
    raise ValueError(f"unknown model {name!r}; choose from {choices}")


@cache
def _built_in(name: str) -> Path | None:
    return METHODS.find(name) if name in set(METHODS.built_in()) - set(METHODS.giving_way) else None


@cache
def _told(path: Path, *constants: tuple[str, Any]) -> Traits:
    """Give the traits of a file that is run with these constants.

    A function that describes the statistic fits it only if it is told all that the statistic is.
    """
    found, names = of_file(path), [name for name, _ in constants]
    if not (constants or found.cellwise):
        return found
    file = Outline(path)
    taken = [name for name in file.arguments("statistic")[1:] if name not in GIVEN]
    for name in set(names) - set(taken):
        offered = ", ".join(taken) or "none"
        raise ValueError(
            f"statistic in {shown(path)} takes no constant {name!r}; it takes {offered}"
        )
    told = {*names, *["cell"] * found.cellwise}
    blind = [
        hook
        for hook in ("pvalue", "term", *SHORTCUTS)
        if file.defines(hook)
        and not told <= set(file.arguments(hook) if hook in file.functions else ())
    ]
    for hook in set(blind) - set(SHORTCUTS):
        raise ValueError(
            f"{file.where(hook)}: {hook} must take {' and '.join(sorted(told))}, as statistic "
            "does. If it holds for every value, it may ignore them"
        )
    label = ", ".join([found.style.label, *(f"{name} = {value}" for name, value in constants)])
    return replace(
        found,
        style=replace(found.style, label=label),
        public=found.public and not found.cellwise,
        numerical_from=None if "numerical_null" in blind else found.numerical_from,
        constants=constants,
        unfit=tuple(blind),
    )


@cache
def of_file(path: Path) -> Traits:
    """Read what a test's file declares, before any constants or cell are allowed for."""
    file = Outline(path)
    if "statistic" not in file.functions:
        raise ValueError(f"{shown(path)} must define statistic(sample)")
    style, keys = file.constant("STYLE", {}), [field.name for field in fields(Style)]
    if not isinstance(style, dict):
        raise ValueError(f"{shown(path)}: STYLE must be a dict with any of {', '.join(keys)}")
    # An argument with a number or text as its default is the user's own constant.
    open_to_us = {
        a for a in file.arguments("statistic") if file.defaults("statistic").get(a) is None
    }
    return Traits(
        Style(**{"label": path.stem} | {key: style[key] for key in keys if key in style}),
        path,
        oracle="mixture" in file.arguments("statistic"),
        tailed="tail" in file.arguments("statistic"),
        cellwise="cell" in open_to_us,
        random="rng" in open_to_us,
        exact=file.defines("pvalue"),
        ranked=file.defines("null_sample"),
        additive=file.defines("term"),
        shortcuts_for=_shortcuts_for(file),
        **{name: _constant(file, name.upper(), getattr(Traits, name)) for name in CONSTANTS},
    )


@cache
def _model(path: Path) -> ModelTraits:
    file = Outline(path)
    if "draw" not in file.functions or file.arguments("draw")[:2] != ["n", "rng"]:
        raise ValueError(f"{shown(path)} must define draw(n, rng, ...)")
    return ModelTraits(
        path,
        parameters=tuple(name for name in file.arguments("draw")[2:] if name != "replicate"),
        defaults=file.defaults("draw"),
        has_mixture="mixture" in file.functions,
        margins=_constant(file, "MARGINS", "any"),
    )


def _shortcuts_for(file: Outline) -> tuple[float, ...] | None:
    values = file.constant("SHORTCUTS_FOR", None)
    if values is None or (type(values) is tuple and {*map(type, values)} <= {int, float}):
        return values
    raise ValueError(f"{file.where('SHORTCUTS_FOR')}: SHORTCUTS_FOR must be a tuple of numbers")


def _constant(file: Outline, name: str, default: Any) -> Any:
    value = file.constant(name, default)
    if name == "MARGINS" and value not in MARGINS:
        raise ValueError(f"{file.where(name)}: MARGINS must be one of {MARGINS}")
    if name != "MARGINS" and value != default and not isinstance(value, int | float):
        wanted = "True or False" if isinstance(default, bool) else "a whole number"
        raise ValueError(f"{file.where(name)}: {name} must be {wanted}, not {value!r}")
    return value
