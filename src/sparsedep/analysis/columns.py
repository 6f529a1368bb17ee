"""Turn the two columns so that their hits lie at one end, as --scores declares them."""

from dataclasses import dataclass

import numpy as np

from sparsedep.analysis.joins.pairs import Pairs
from sparsedep.analysis.request import Request
from sparsedep.api.scores import Scores, declared_scores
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
    values, ordinals = (pairs.x.values, pairs.y.values), (pairs.x.ordinal, pairs.y.ordinal)
    if not request.scores:
        return OrientedColumns(values, ordinals, request.tail)
    names = request.x, request.y
    scores = declared_scores(*values, request.scores, request.tail, request.alternative, names)
    oriented = scores.oriented(*values)
    x, y = map(_turned_name, names, values, oriented)
    turned = None if (x, y) == names else (x, y)
    return OrientedColumns(oriented, scores.oriented(*ordinals), scores.tail, scores, turned)


def _turned_name(name: str, given: Floats, oriented: Floats) -> str:
    if np.array_equal(given, oriented):
        return name
    return f"-{name}" if (oriented < 0).any() else f"|{name}|"
