"""A model's file at work: each cell's parameters and mixture, and its checked draws."""

import inspect

import numpy as np
from numpy.random import Generator

from sparsedep.mixture import Mixture
from sparsedep.plugins import catalog
from sparsedep.plugins.contract import functions_of_model
from sparsedep.plugins.lookup import shown
from sparsedep.sample import Floats
from sparsedep.study.tasks import Cells, Value


def mixtures(cells: Cells, n: int) -> list[Mixture | None]:
    """Give each cell's ε and ρ. That is None where the model has none, and for a null sample."""
    if not cells.model or not (model := catalog.model(cells.model)).has_mixture:
        return [None for _ in cells.values]
    found: list[Mixture | None] = []
    function = functions_of_model(model)["mixture"]
    taken = inspect.signature(function).parameters
    for values, filled in zip(cells.values, parameters(cells), strict=True):
        # `mixture` need not take a parameter that only ever has the default of `draw`.
        given = {
            name: filled[name]
            for name, value in zip(cells.names, values, strict=True)
            if value is not None or name in taken
        }
        if cells.model == "paper" and given["beta"] is None:
            found.append(None)
        elif isinstance(mixture := function(n, **given), Mixture):
            found.append(mixture)
        else:
            raise ValueError(f"{shown(model.path)}: mixture must return a sparsedep.Mixture")
    return found


def parameters(cells: Cells) -> list[dict[str, Value]]:
    """Give each cell's parameters by name, with the defaults of the model's `draw` filled in."""
    assert cells.model
    signature = inspect.signature(functions_of_model(catalog.model(cells.model))["draw"])
    defaults = {k: p.default for k, p in signature.parameters.items() if p.default is not p.empty}
    return [
        {k: defaults.get(k) if v is None else v for k, v in zip(cells.names, values, strict=True)}
        for values in cells.values
    ]


def draw(
    model: catalog.ModelTraits, given: dict[str, Value], n: int, rng: Generator
) -> tuple[Floats, Floats]:
    """Draw n pairs with the `given` parameters. A draw that no test could use is an error."""
    drawn = functions_of_model(model)["draw"](n, rng, **given)
    setting = ", ".join(f"{name} = {value}" for name, value in {"n": n, **given}.items())
    where = f"{shown(model.path)}: at {setting},"
    try:
        x, y = (
            np.asarray(column).astype(np.float64, casting="same_kind", copy=False)
            for column in drawn
        )
    except (TypeError, ValueError):
        raise ValueError(f"{where} draw must return two columns of numbers, x and y") from None
    for name, column in (("x", x), ("y", y)):
        if column.shape != (n,):
            raise ValueError(f"{where} draw gave {name} of shape {column.shape}, not of length {n}")
        if not np.isfinite(column).all():
            raise ValueError(f"{where} draw gave NaN or infinity in {name}")
        if column.min() == column.max():
            raise ValueError(f"{where} draw gave a constant {name}")
    return x, y
