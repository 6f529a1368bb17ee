"""A model's file at work: each cell's mixture, and its checked draws."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from sparsedep.mixture import Mixture
from sparsedep.plugins import catalog, lookup
from sparsedep.sample import Floats
from sparsedep.study.tasks import Cells, Value


def mixtures(cells: Cells, n: int) -> Iterator[Mixture | None]:
    """None where the model has no ε and ρ, and for a null sample that belongs to no cell."""
    for values in cells.values:
        if cells.model and catalog.model(cells.model).has_mixture and values != (None, None):
            path = catalog.model(cells.model).path
            with lookup.blamed(path):
                mixture = lookup.load(path).mixture(n, **_given(cells, values))
            if not isinstance(mixture, Mixture):
                raise ValueError(f"{lookup.shown(path)}: mixture must return a sparsedep.Mixture")
            yield mixture
        else:
            yield None


def draw(cells: Cells, values: tuple[Value, ...], n: int, rng: Generator) -> tuple[Floats, Floats]:
    assert cells.model
    path, given = catalog.model(cells.model).path, _given(cells, values)
    model = lookup.load(path)
    with lookup.blamed(path):
        drawn = model.draw(n, rng, **given)
    where = (
        f"{lookup.shown(path)}: at {', '.join(f'{k} = {v}' for k, v in {'n': n, **given}.items())},"
    )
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


def _given(cells: Cells, values: tuple[Value, ...]) -> dict[str, Value]:
    return {k: v for k, v in zip(cells.names, values, strict=True) if v is not None}
