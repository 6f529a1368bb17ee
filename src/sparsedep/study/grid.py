"""An experiment's cells: the config's `grid` of β and γ, or its `parameters` for another model."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sparsedep.plugins import catalog
from sparsedep.plugins.lookup import shown
from sparsedep.study import TAKEN
from sparsedep.study.experiment import Panel
from sparsedep.study.tasks import Cells, Value


def crossed(key: str, name: str, blocks: Sequence[Mapping[str, Any]]) -> Cells:
    """Make a cell of every combination of the values in each block of a model's `parameters`.

    A parameter that is left out keeps its default. Errors begin with the config's `key`.
    """
    model = catalog.model(name)
    cells: list[tuple[Value, ...]] = []
    draw = f"draw in {shown(model.path)}"
    for parameter in TAKEN.intersection(model.parameters):
        raise ValueError(f"{draw} has a parameter {parameter!r}, as the tables have; rename it")
    for block in blocks:
        for parameter in block.keys() - model.parameters:
            taken = ", ".join(model.parameters) or "none"
            raise ValueError(f"{key}: {draw} has no parameter {parameter!r}; it takes {taken}")
        for parameter in model.parameters - block.keys() - model.defaults.keys():
            raise ValueError(f"{key}: {draw} needs a value for {parameter!r}")
        given = [(p, block.get(p, [model.defaults.get(p)])) for p in model.parameters]
        cells += itertools.product(*(_choices(f"{key}.{p}", each) for p, each in given))
    return Cells(name, model.parameters, tuple(dict.fromkeys(cells)))


def _choices(key: str, given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        whole = all(isinstance(value, int) for value in given.values())
        return [int(value) if whole else value for value in _values(key, given)]
    return given if isinstance(given, list) else [given]


def panels(key: str, grid: Sequence[Mapping[str, Any]], sizes: Sequence[int]) -> Iterator[Panel]:
    """Spell out the config's grid, and refuse a β or γ that one of these `sizes` cannot take."""
    seen: list[float] = []
    for index, panel in enumerate(grid):
        gamma = _values(f"{key}[{index}].gamma", panel["gamma"])
        if max(gamma) * math.log10(max(sizes)) > 24:
            raise ValueError(
                f"{key}[{index}].gamma: {max(gamma)} is past the precision of float64 at "
                f"n = {max(sizes)}; it must be at most {24 / math.log10(max(sizes)):.2f}"
            )
        for beta in _values(f"{key}[{index}].beta", panel["beta"]):
            if beta in seen:
                raise ValueError(f"{key}[{index}].beta: {beta} is repeated; list each β once")
            if (n := min(sizes)) ** -beta >= 0.5:
                raise ValueError(
                    f"{key}[{index}].beta: {beta} gives ε = {n**-beta:.3f} at n = {n}, but ε must "
                    f"be below 1/2; use β above {math.log(2) / math.log(n):.3f}, or a larger n"
                )
            seen.append(beta)
            yield Panel(beta, tuple(gamma))


def _values(key: str, given: float | list[float] | Mapping[str, float]) -> list[float]:
    """A number, a list or {from, to, step}, as a sorted list."""
    if isinstance(given, Mapping):
        steps = (given["to"] - given["from"]) / given["step"]
        if not 0 <= steps <= 1000 or abs(steps - round(steps)) > 1e-6:
            raise ValueError(f"{key}: `to` must be `from` plus a whole number of steps, up to 1000")
        given = [given["from"] + k * given["step"] for k in range(round(steps) + 1)]
    listed = given if isinstance(given, list) else [given]
    values = sorted(float(f"{value:.12g}") for value in listed)
    for value, following in itertools.pairwise(values):
        if value == following:
            raise ValueError(f"{key}: {value} is repeated; list each value once")
    return values
