"""A test's file, loaded. docs/extending.md explains each name."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

from sparsedep.mixture import Mixture
from sparsedep.plugins import catalog
from sparsedep.plugins.contract import HOOKS, functions_of_test
from sparsedep.sample import Floats, Sample

Function = Callable[[Floats, Floats], float]


@dataclass(frozen=True)
class Method:
    """A test's traits, and the functions that its file defines. Only `statistic` is required."""

    name: str
    traits: catalog.Traits
    statistic: Callable[[Sample], float]
    pvalue: Callable[..., float] | None = None
    law_holds: Callable[[Sample], bool] | None = None
    null_statistic: Callable[[int, Generator], float] | None = None
    null_sample: Callable[[int, Generator], Sample] | None = None
    numerical_null: Callable[[int, int, Generator, bool], Floats] | None = None
    tail_bound: Callable[[float, int], float] | None = None
    term: Callable[[Mixture], Any] | None = None
    notes: Callable[[Sample], list[str]] | None = None
    best_fit: Callable[[Sample], tuple[float, float]] | None = None
    describe: Callable[[Sample], str] | None = None

    def known_pvalue(self, statistic: float, sample: Sample) -> float:
        """Call the file's `pvalue`, with the sample too if it has an argument of that name."""
        assert self.pvalue
        extra = {"sample": sample} if "sample" in _arguments(self.pvalue) else {}
        return float(self.pvalue(statistic, sample.n, **extra))

    def given(self, **options: object) -> "Method":
        """Give a copy in which each option is passed to the functions that name it."""
        bound: dict[str, Any] = {}
        for hook in HOOKS:
            if (function := getattr(self, hook)) and hook != "term":
                taken = {key: options[key] for key in options if key in _arguments(function)}
                bound[hook] = partial(function, **taken) if taken else function
        return replace(self, **bound)


def load(method: str | Function) -> Method:
    """Load a test by its name, or make one from a function of (x, y) that gives a statistic."""
    if callable(method):
        name = getattr(method, "__name__", "the function")
        traits = catalog.Traits(catalog.Style(name), margins="any")
        return Method(name, traits, lambda sample: method(np.array(sample.x), np.array(sample.y)))
    return _from_file(method, catalog.traits(method).path)


@cache
def _from_file(name: str, _path: Path | None) -> Method:
    """The path is only a key of the cache: two working folders may use the same name."""
    traits = catalog.traits(name)
    return Method(name, traits, **functions_of_test(traits))


@lru_cache(maxsize=256)  # bounded, as each call with a user's function makes a new one
def _arguments(function: Callable[..., Any]) -> set[str]:
    return set(inspect.signature(function).parameters)
