"""A model's file at work: each cell's parameters, its mixture, and its sample in one replicate."""

import inspect
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np

from sparsedep.drawing import to_margin
from sparsedep.mixture import Mixture
from sparsedep.plugins import catalog
from sparsedep.plugins.contract import functions_of_model
from sparsedep.plugins.lookup import shown
from sparsedep.sample import BaseSample, ContaminatedSample, Floats, Replicate, Sample
from sparsedep.streams import stream
from sparsedep.study import replicates
from sparsedep.study.tasks import NULL_SAMPLE, Cells, Margin, Task, Value

DEBUG = (
    "To stop there, with the data in `sample`, run the command that heads the job's log with "
    "`-m pdb -c continue` before its `-m`"
)
Margins = tuple[Margin | None, Margin | None]


def of_replicate(
    task: Task, number: int, latent: np.ndarray | None = None, orders: np.ndarray | None = None
) -> Iterator[Sample]:
    """Call the model's `draw` for each cell of the replicate with this number.

    The cells start the same stream, so the points of a curve share their random numbers. `latent`
    and `orders` are the replicate's two vectors and their sorting, if a file holds them.
    """
    assert task.cells.model
    model, n = catalog.model(task.cells.model), task.n
    draw = functions_of_model(model)["draw"]
    if not task.cells.on_grid:
        for given in parameters(task.cells):
            rng = stream(task.seed, "model", task.cells.model, n, number)
            x, y = _checked(draw(n, rng, **given), model, n, given)
            tie_seed = int(rng.integers(2**63))
            yield Sample(x, y if task.contaminated else rng.permutation(y), tie_seed=tie_seed)
        return
    x, z = replicates.draw(task.seed, n, number) if latent is None else latent
    replicate = Replicate(x, z, orders, task.both_signs)
    drawn: Sample
    for beta, cells in groupby(parameters(task.cells), lambda given: given["beta"]):
        rng = stream(task.seed, "rows", n, number, beta)
        start = rng.bit_generator.state
        for given in cells:
            rng.bit_generator.state = start  # far quicker than making the stream anew
            if not task.contaminated:
                drawn = ContaminatedSample(replicate.choose_rows(0.0, rng)[0], np.empty(0))
            elif not isinstance(drawn := draw(n, rng, **given, replicate=replicate), Sample):
                drawn = Sample(*_checked(drawn, model, n, given))
            yield _with_margins(drawn, task.margins) if any(task.margins) else drawn


def parameters(cells: Cells) -> list[dict[str, Value]]:
    """Give each cell's parameters by name, with the defaults of the model's `draw` filled in."""
    assert cells.model
    signature = inspect.signature(functions_of_model(catalog.model(cells.model))["draw"])
    defaults = {k: p.default for k, p in signature.parameters.items() if p.default is not p.empty}
    return [
        {k: defaults.get(k) if v is None else v for k, v in zip(cells.names, values, strict=True)}
        for values in cells.values
    ]


def mixtures(cells: Cells, n: int) -> list[Mixture | None]:
    """Give each cell's ε and ρ. That is None where the model has none, and for a null sample."""
    if not cells.model or cells == NULL_SAMPLE or not catalog.model(cells.model).has_mixture:
        return [None for _ in cells.values]
    model, found = catalog.model(cells.model), []
    function = functions_of_model(model)["mixture"]
    taken = inspect.signature(function).parameters
    for values, filled in zip(cells.values, parameters(cells), strict=True):
        # `mixture` need not take a parameter that only ever has the default of `draw`.
        stated = zip(cells.names, values, strict=True)
        given = {name: filled[name] for name, value in stated if value is not None or name in taken}
        found.append(function(n, **given))
        if not isinstance(found[-1], Mixture):
            raise ValueError(f"{shown(model.path)}: mixture must return a sparsedep.Mixture")
    return found


def described(values: Mapping[str, object]) -> str:
    """Write some settings for a message."""
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def explain(error: ValueError, more: str) -> None:
    """Add to an error's message. Unlike a new error, that lets a debugger stop where it arose."""
    error.args = (f"{str(error).rstrip('.')}. {more}",)


def _checked(
    drawn: Any, model: catalog.ModelTraits, n: int, given: dict[str, Value]
) -> tuple[Floats, Floats]:
    """Give what `draw` returned as two columns. A draw that no test could use is an error."""
    where = f"{shown(model.path)}: at {described({'n': n} | given)},"
    try:
        x, y = (np.asarray(c).astype(np.float64, casting="same_kind", copy=False) for c in drawn)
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


def _with_margins(sample: Sample, margins: Margins) -> Sample:
    """Give the normal columns other margins, which makes the paper's copula model."""
    if sample.base:
        base = sample.base.once(_with_margins, margins)
        assert isinstance(base, BaseSample)
        return ContaminatedSample(base, _on_margin(sample.moved.y, margins[1]))
    x, y = map(_on_margin, sample, margins)
    if isinstance(sample, BaseSample):
        return BaseSample(x, y, sample.moving, sample.orders)
    return Sample(x, y)


def _on_margin(z: Floats, margin: Margin | None) -> Floats:
    if margin is None:
        return z
    from scipy import stats

    name, parameters = margin.name, dict(margin.parameters)
    if not isinstance(getattr(stats, name, None), stats.rv_continuous):
        raise ValueError(f"margins: {name!r} is not a continuous distribution of scipy.stats")
    try:
        distribution = getattr(stats, name)(**parameters)
    except TypeError as error:
        raise ValueError(f"margins: {name} does not take {parameters}: {error}") from None
    return to_margin(z, distribution)
