"""Read the pairs of a request, and gather the warnings about its files and its columns."""

import numpy as np

from sparsedep.analysis.joins.pairs import Pairs, read_pairs
from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.request import Request
from sparsedep.api.data_warnings import LEAST_ROWS, DataWarning, column_warnings
from sparsedep.sample import Floats


def warnings_for(request: Request) -> tuple[DataWarning, ...]:
    """Read the files and return the warnings about them and their columns, without testing."""
    return data_warnings(request, read_request(request, ids=False))


def read_request(request: Request, ids: bool) -> Pairs:
    """Read the pairs that a request selects, with its tails and scores to say where hits lie."""
    opposite = {"high": "low", "low": "high", "both": "both"}
    y_tails = {"greater": request.tail, "less": opposite[request.tail], "two-sided": "both"}
    return read_pairs(
        request, ids, (request.tail, y_tails[request.alternative]), request.score_kinds
    )


def data_warnings(request: Request, pairs: Pairs) -> tuple[DataWarning, ...]:
    """Return the warnings about the files, and then those of other kinds about the columns."""
    listed = pairs.lists.in_both if pairs.lists else slice(None)
    kinds = request.score_kinds
    x, y = map(_as_tested, (pairs.x, pairs.y), kinds or (None, None))
    if kinds:  # to the checks, every signed score is like a z-score
        first, second = ("z" if pairs.signs or "signed" in kind else kind for kind in kinds)
        kinds = first, second
    about_columns = column_warnings(
        x[listed],
        y[listed],
        request.null,
        (request.x, request.y),
        alternative=request.alternative,
        tail=request.tail,
        naming_rows=bool(request.fdr),
        scores=kinds,
        universe=bool(request.universe),
    )
    said = {each.kind for each in pairs.warnings}
    others = (each for each in about_columns if each.kind not in said)
    return (*_same_column(pairs), *pairs.warnings, *others)


def _as_tested(column: Column, kind: str | None) -> Floats:
    """Return the column's values, or with --sign its evidence, signed."""
    if column.signs is None:
        return column.values
    sizes = -np.log10(np.maximum(column.values, 1e-320)) if kind == "p" else np.abs(column.values)
    return np.where(column.signs, np.copysign(sizes, column.signs), 0.0)


def _same_column(pairs: Pairs) -> list[DataWarning]:
    """Warn if y is a copy of x. In fewer rows, two columns of ranks or scores may well be equal."""
    if len(pairs) < LEAST_ROWS or not np.array_equal(pairs.x.values, pairs.y.values):
        return []
    message = (
        "x and y hold the same value in every row, so a column seems to be tested against itself. "
        "Check the files and the names of the columns. If one table lists both studies, one "
        "below the other, split it into two files."
    )
    return [DataWarning("same_column", message)]
