"""Turn the two columns so that their hits lie at one end, as --scores and --sign declare them."""

from dataclasses import dataclass

import numpy as np

from sparsedep.analysis.joins.pairs import Pairs
from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.request import Request
from sparsedep.api.scores import (
    Scores,
    as_z,
    check_range,
    checked_noise,
    declared_scores,
    with_signs,
)
from sparsedep.sample import Floats


@dataclass(frozen=True)
class OrientedColumns:
    """The columns x and y as the tests see them, with their hits at the end that `tail` names."""

    values: tuple[Floats, Floats]
    ordinals: tuple[Floats, Floats]  # for rank tests; these also order what floats cannot hold
    tail: str
    scores: Scores | None = None
    turned: tuple[str, str] | None = None  # such as "|z|" and "-p", if the scores changed a column


def oriented_columns(request: Request, pairs: Pairs) -> OrientedColumns:
    """Apply the request's scores, if any. Raise ValueError if the data or the options conflict."""
    columns, names = (pairs.x, pairs.y), (request.x, request.y)
    if not (kinds := request.score_kinds):
        values, ordinals = (pairs.x.values, pairs.y.values), (pairs.x.ordinal, pairs.y.ordinal)
        return OrientedColumns(values, ordinals, request.tail)
    for column, kind, name in zip(columns, kinds, names, strict=True):
        if column.signs is not None:  # the signs would hide a value out of range
            check_range(column.values, kind, name)
    (x, x_kind), (y, y_kind) = map(_signed, columns, (pairs.x.values, pairs.y.values), kinds)
    noise = checked_noise(request.noise_correlation, request.noise_width, declared=True)
    scores = declared_scores(
        x, y, (x_kind, y_kind), request.tail, request.alternative, names, noise
    )
    tested = scores.tested(x, y)
    first, second = map(_turned_name, names, columns, scores.kinds, tested)
    turned = None if (first, second) == names else (first, second)
    ordinals = scores.oriented(*map(_ordinals, columns, kinds))
    return OrientedColumns(tested, ordinals, scores.tail, scores, turned)


def cautious_scores(column: Column, kind: str | None) -> Floats:
    """Return the column as the rule that names rows takes it, with any signs from --sign.

    Each value beyond a limit gets the weakest evidence that it could stand for. That is the limit
    itself for a p-value of <0.0001, but 1 for a p-value of >0.05.
    """
    values = column.values
    if column.beyond is not None and kind == "p":
        values = np.where(column.beyond > 0, 1.0, values)
    elif column.beyond is not None:
        values = np.where(column.beyond * values < 0, 0.0, values)
    return _signed(column, values, kind)[0] if kind else values


def _signed(column: Column, values: Floats, kind: str) -> tuple[Floats, str]:
    return (values, kind) if column.signs is None else with_signs(values, column.signs, kind)


def _ordinals(column: Column, kind: str) -> Floats:
    """Return numbers with the order of the column's evidence, and with any signs from --sign."""
    if column.signs is None:
        return column.ordinal
    sizes = np.abs(column.ordinal)
    if kind == "p":
        sizes = as_z(sizes, kind) if column.ordinal is column.values else _reversed(column.ordinal)
    return with_signs(sizes, column.signs, "z")[0]


def _reversed(ranks: Floats) -> Floats:
    return ranks.max() + 1 - ranks


def _turned_name(name: str, column: Column, kind: str, tested: Floats) -> str:
    if kind.startswith("signed-"):
        return f"z({name})" if (tested < 0).any() else f"|z({name})|"
    if np.array_equal(column.values, tested):
        return name
    if (tested < 0).any():
        return f"-{name}" if kind == "p" else f"±{name}"
    return f"|{name}|"
