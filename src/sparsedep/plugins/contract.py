"""Checking that a loaded file is what `catalog` took it to be.

A run is planned from a file's text, but computed by running the file. Where the two readings
differ, the line is named, since a plan that ignores it would give a wrong p-value.
"""

import inspect
import pickle
import random
import sys
import warnings
from collections.abc import Callable
from functools import cache, wraps
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from sparsedep.plugins import catalog, loading
from sparsedep.plugins.fingerprint import is_installed
from sparsedep.plugins.lookup import is_own, shown
from sparsedep.plugins.outline import Outline

# The functions that a test's file may define, each with the name of its first argument.
HOOKS = {
    "statistic": "sample",
    "pvalue": "statistic",
    "law_holds": "sample",
    "null_statistic": "n",
    "null_sample": "n",
    "numerical_null": "n",
    "tail_bound": "statistic",
    "term": "mixture",
    "notes": "sample",
    "best_fit": "sample",
    "describe": "sample",
}


def functions_of_test(traits: catalog.Traits) -> dict[str, Callable[..., Any]]:
    """Load a test's file, check it against its `traits`, and give its functions by name."""
    path, unfit = traits.path, traits.unfit
    assert path
    traits = catalog.of_file(path)
    module = loading.load(path)
    for name in catalog.CONSTANTS:
        _check_constant(path, module, name.upper(), getattr(traits, name))
    found = {name: getattr(module, name) for name in HOOKS if _is_hook(module, name)}
    planned = {"pvalue": traits.exact, "null_sample": traits.ranked, "term": traits.additive}
    for name, expected in (planned | {"statistic": True}).items():
        if expected and name not in found:
            _refuse(path, name, f"must be a function of ({HOOKS[name]}, ...); or rename it")
        if name in found and not expected:
            _refuse(path, name, "must be defined at the top level, outside any block")
    taken = arguments_of(found["statistic"])
    if ("mixture" in taken, "tail" in taken) != (traits.oracle, traits.tailed):
        _refuse(path, "statistic", "must keep the arguments of its `def` at the top level")
    if traits.numerical_from is not None and "numerical_null" not in found:
        _refuse(path, "NUMERICAL_FROM", "is set, so the file needs numerical_null")
    return {name: _watched(path, each) for name, each in found.items() if name not in unfit}


def functions_of_model(traits: catalog.ModelTraits) -> dict[str, Callable[..., Any]]:
    """Load a model's file, check it against its `traits`, and give `draw` and any `mixture`."""
    return _model_functions(traits.path, traits.margins, traits.has_mixture, traits.parameters)


@cache
def _model_functions(
    path: Path, margins: str, has_mixture: bool, parameters: tuple[str, ...]
) -> dict[str, Callable[..., Any]]:
    module = loading.load(path)
    _check_constant(path, module, "MARGINS", margins)
    if callable(getattr(module, "mixture", None)) != has_mixture:
        _refuse(path, "mixture", "must be defined by a `def` at the top level, outside any block")
    if not set(parameters) <= set(arguments_of(getattr(module, "draw", None))):
        _refuse(path, "draw", "must keep the arguments of its `def` at the top level")
    names = ["draw", "mixture"] if has_mixture else ["draw"]
    return {name: _watched(path, getattr(module, name)) for name in names}


def _watched(path: Path, function: Callable[..., Any]) -> Callable[..., Any]:
    """Guard a function, and see in its first calls whether it draws from a global generator."""
    guarded, calls = loading.guarded(path, function), count()
    if not is_own(path):
        return guarded
    import numpy as np  # a run is planned without it

    def state() -> bytes:
        return pickle.dumps([np.random.get_state(), random.getstate()])  # noqa: NPY002

    @wraps(guarded)
    def call(*arguments: Any, **keywords: Any) -> Any:
        before = state() if next(calls) < 3 else None
        result = guarded(*arguments, **keywords)
        if before and before != state():
            warnings.warn(
                f"{shown(path)} uses a global random generator, so the seed does not decide its "
                "results. Draw from its argument `rng` instead, which a statistic may take too.",
                stacklevel=1,
            )
        return result

    return call


def _check_constant(path: Path, module: ModuleType, name: str, planned: object) -> None:
    if (value := getattr(module, name, planned)) != planned:
        _refuse(
            path,
            name,
            f"is {value!r} when the file runs, but is read as {planned!r}; set it once, to a "
            "plain literal, at the top level",
        )


def _is_hook(module: ModuleType, name: str) -> bool:
    """A function that only shares a hook's name, such as scipy.stats.describe, is no hook."""
    if not callable(value := getattr(module, name, None)):
        return False
    home = getattr(sys.modules.get(getattr(value, "__module__", "")), "__file__", None)
    if home == module.__file__ or name in getattr(module, "__all__", ()):
        return True
    return arguments_of(value)[:1] == (HOOKS[name],) or not (home and is_installed(Path(home)))


def arguments_of(function: Any) -> tuple[str, ...]:
    """Name a function's arguments. Anything that has no signature has none."""
    try:
        return tuple(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        return ()


def _refuse(path: Path, name: str, fault: str) -> NoReturn:
    raise ValueError(f"{Outline(path).where(name)}: {name} {fault}")
