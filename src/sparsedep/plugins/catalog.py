"""Which tests and models exist, and what their files declare. docs/extending.md explains each."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path

from sparsedep.plugins.lookup import METHODS, MODELS, Outline, shown

ALTERNATIVES = ("greater", "less", "two-sided")
TAILS = ("both", "high", "low")
MARGINS = ("any", "normal", "standard normal")


@dataclass(frozen=True)
class Style:
    label: str
    color: str | None = None
    marker: str | None = None
    linestyle: str | None = None


@dataclass(frozen=True)
class Traits:
    """A test."""

    style: Style
    path: Path | None = None
    oracle: bool = False  # `statistic` takes the true mixture
    tailed: bool = False  # `statistic` takes a tail
    exact: bool = False  # the file defines `pvalue`
    ranked: bool = False  # it defines `null_sample`: its null law depends on n alone
    additive: bool = False  # it defines `term`
    margins: str = "standard normal"
    resamples: int = 999
    min_n: int = 3
    signed: bool = False
    public: bool = True
    numerical_from: int | None = None  # the least n for its `numerical_null`

    @property
    def is_rank_test(self) -> bool:
        """Whether the test makes no assumption about the margins."""
        return self.margins == "any"


@dataclass(frozen=True)
class ModelTraits:
    """A model."""

    path: Path
    parameters: tuple[str, ...]
    defaults: Mapping[str, float | str | None]  # None unless it is a plain number or text
    has_mixture: bool  # the file defines `mixture`, so the oracles can run
    margins: str


def all_names() -> list[str]:
    own = []
    for name in METHODS.own():
        with suppress(ValueError):  # a helper or a broken file: an error only if asked for
            own += [name] if traits(name) else []
    return list(dict.fromkeys(METHODS.built_in() + own))


def names() -> list[str]:
    """The tests offered by the API and the command line."""
    return [name for name in all_names() if traits(name).public]


def check_methods(asked: list[str]) -> None:
    """Refuse, with the cause, a name that the command line does not offer."""
    METHODS.refuse_clashes(asked)
    for name in asked:
        if not traits(name).public:
            raise ValueError(f"unknown method {name!r}; choose from {', '.join(names())}")


def traits(name: str) -> Traits:
    if path := _built_in(name) or METHODS.find(name):
        return _traits(path)
    raise ValueError(f"unknown method {name!r}; choose from {', '.join(names())}")


def model(name: str) -> ModelTraits:
    if path := MODELS.find(name):
        return _model(path)
    choices = ", ".join(MODELS.built_in() + MODELS.own())
    raise ValueError(f"unknown model {name!r}; choose from {choices}")


@cache
def _built_in(name: str) -> Path | None:
    return METHODS.find(name) if name in METHODS.built_in() else None


@cache
def _traits(path: Path) -> Traits:
    file = Outline(path)
    if "statistic" not in file.functions:
        raise ValueError(f"{shown(path)} must define statistic(sample)")
    style, keys = file.constant("STYLE", {}), [field.name for field in fields(Style)]
    if not isinstance(style, dict):
        raise ValueError(f"{shown(path)}: STYLE must be a dict with any of {', '.join(keys)}")
    constants = ("resamples", "min_n", "signed", "public", "numerical_from")
    return Traits(
        Style(**{"label": path.stem} | {key: style[key] for key in keys if key in style}),
        path,
        oracle="mixture" in file.arguments("statistic"),
        tailed="tail" in file.arguments("statistic"),
        exact="pvalue" in file.names,
        ranked="null_sample" in file.names,
        additive="term" in file.names,
        margins=_margins(file, Traits.margins),
        **{name: file.constant(name.upper(), getattr(Traits, name)) for name in constants},
    )


@cache
def _model(path: Path) -> ModelTraits:
    file = Outline(path)
    if "draw" not in file.functions or file.arguments("draw")[:2] != ["n", "rng"]:
        raise ValueError(f"{shown(path)} must define draw(n, rng, ...)")
    return ModelTraits(
        path,
        parameters=tuple(file.arguments("draw")[2:]),
        defaults=file.defaults("draw"),
        has_mixture="mixture" in file.functions,
        margins=_margins(file, "any"),
    )


def _margins(file: Outline, default: str) -> str:
    if (margins := file.constant("MARGINS", default)) not in MARGINS:
        raise ValueError(f"{shown(file.path)}: MARGINS must be one of {MARGINS}")
    return margins
