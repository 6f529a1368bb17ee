"""Read the pairs of a request, and gather the warnings about its files and its columns."""

from sparsedep.analysis.joins.pairs import Pairs, read_pairs
from sparsedep.analysis.joins.scales import named_evidence
from sparsedep.analysis.request import Request
from sparsedep.api.data_warnings import DataWarning, FromFiles, column_warnings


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
    listed = slice(pairs.lists.overlap if pairs.lists else None)
    x, y = pairs.x.values[listed], pairs.y.values[listed]
    files = FromFiles(
        named=(named_evidence(request.x, x), named_evidence(request.y, y)),
        signs=pairs.signs and (pairs.signs[0][listed], pairs.signs[1][listed]),
        order=lambda: pairs.order(pairs.rows[0][listed]),
        second_rows=pairs.rows[-1][listed],
        listing=_listing(request),
    )
    about_columns = column_warnings(
        x,
        y,
        request.null,
        (request.x, request.y),
        alternative=request.alternative,
        tail=request.tail,
        naming_rows=bool(request.fdr),
        scores=request.score_kinds,
        universe=bool(request.universe),
        files=files,
    )
    said = {each.kind for each in pairs.warnings}
    return (*pairs.warnings, *(each for each in about_columns if each.kind not in said))


def _listing(request: Request) -> str:
    """Write the pandas code that lists the rows where x equals y."""
    if len(request.files) == 1:
        return f"a[a[{request.x!r}] == a[{request.y!r}]] in pandas, where a is the table"
    left, right = [*request.on, request.x], [*(request.on2 or request.on), request.y]
    on = f"on={left}" if left == right else f"left_on={left}, right_on={right}"
    code = f"a.merge(b, {on})" if request.on else f"a[a[{left[0]!r}].eq(b[{right[0]!r}])]"
    return f"{code} in pandas, where a and b are the tables"
