"""Run the requested tests on a user's files."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from sparsedep.analysis.columns import OrientedColumns, oriented_columns
from sparsedep.analysis.joins.checked import data_warnings, read_request
from sparsedep.analysis.joins.pairs import Pairs
from sparsedep.analysis.list_overlap import ListOverlap, list_overlap
from sparsedep.analysis.readers.source import label
from sparsedep.analysis.request import DEFAULT_METHODS, RESAMPLES, Request
from sparsedep.analysis.row_naming import RowNaming
from sparsedep.api.data_warnings import DataWarning
from sparsedep.api.dependence import DependenceResult, make_sample, run_test
from sparsedep.plugins import catalog
from sparsedep.sample import Sample

__all__ = ["Analysis", "Request", "analyse"]

Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Analysis:
    """All that `sparsedep test` found, from which the report, the rows and the plot are made."""

    request: Request
    pairs: Pairs  # as in the files
    columns: OrientedColumns
    sample: Sample  # as the rank tests see the pairs
    results: dict[str, DependenceResult]  # by method, in the order asked for
    overlap: ListOverlap | None  # with --universe
    naming: RowNaming
    notes: tuple[str, ...]
    warnings: tuple[DataWarning, ...]

    @property
    def n(self) -> int:
        return len(self.pairs)

    @property
    def dropped(self) -> int:
        return sum(self.pairs.dropped.values())


def analyse(
    request: Request, workers: int = 1, progress: Progress | None = None, ids: bool = False
) -> Analysis:
    """Read the files and run the tests; bad input raises ValueError or OSError.

    `progress(method, done, total)` is called as each method's resamples finish. Every method
    starts from the same seed, so its result does not depend on which others run. The rows' ids
    are kept only if `ids` asks for them.
    """
    pairs = read_request(request, ids)
    methods, skipped = _methods(request, pairs)
    try:
        columns = oriented_columns(request, pairs)
        sample, results = _run_tests(request, columns, methods, workers, progress)
    except ValueError as error:
        context = f"x is {request.x!r}, y is {request.y!r}; {describe_rows(pairs)}"
        raise _explained(f"{error} ({context})", pairs) from error

    notes = [*pairs.notes, *skipped]
    notes += [note for result in results.values() for note in result.notes]
    notes += _option_notes(request, methods)
    warnings = data_warnings(request, pairs)
    naming = RowNaming(request, pairs, columns, warnings)
    if request.fdr:
        warnings = (*warnings, *naming.warnings())
        notes += naming.notes()
    overlap = list_overlap(pairs.lists) if pairs.lists else None
    distinct = tuple(dict.fromkeys(notes))
    return Analysis(request, pairs, columns, sample, results, overlap, naming, distinct, warnings)


def _run_tests(
    request: Request,
    columns: OrientedColumns,
    methods: list[str],
    workers: int,
    progress: Progress | None,
) -> tuple[Sample, dict[str, DependenceResult]]:
    """Return the sample that the rank tests saw, and each method's result."""

    @cache
    def sample(ordinal: bool) -> Sample:
        return make_sample(*(columns.ordinals if ordinal else columns.values), request.seed)

    results = {}
    # Tests on the values refuse more inputs than rank tests do, so they go first.
    for method in sorted(methods, key=lambda name: catalog.traits(name).is_rank_test):
        traits = catalog.traits(method)
        results[method] = run_test(
            sample(traits.is_rank_test),
            method,
            alternative=request.alternative,
            n_resamples=request.resamples,
            default_resamples=RESAMPLES,
            epsilon=request.epsilon if traits.oracle else None,
            rho=request.rho if traits.oracle else None,
            tail=columns.tail if traits.tailed else "both",
            null=request.null,
            workers=workers,
            progress=partial(progress, method) if progress else None,
        )
    return sample(True), {method: results[method] for method in methods}


def describe_rows(pairs: Pairs) -> str:
    """Say how many rows were used and how many dropped, and why."""
    reasons = ", ".join(f"{reason}: {count:,}" for reason, count in pairs.dropped.items())
    text = f"{len(pairs):,} used, {sum(pairs.dropped.values()):,} dropped"
    return f"{text} ({reasons})" if reasons else text


def _explained(fault: str, pairs: Pairs) -> ValueError:
    """Make an error of the fault and of all that the reader noticed, which may hold the cure."""
    return ValueError(" ".join([fault, *(each.message for each in pairs.warnings), *pairs.notes]))


def _methods(request: Request, pairs: Pairs) -> tuple[list[str], list[str]]:
    """Return the methods to run, and a note for each default one that needs more rows."""
    methods = list(dict.fromkeys(request.methods or DEFAULT_METHODS))
    if request.universe and not request.methods:
        # So many ties would make it permute every row, to learn little more than the overlap says.
        methods.remove("spearman")
    _refuse_limits(request, pairs, methods)
    needs = {name: catalog.traits(name).min_n for name in methods}
    short = [name for name in methods if len(pairs) < needs[name]]
    if short and (request.methods or short == methods):
        name = min(short, key=needs.__getitem__)
        fault = f"{name} needs at least {needs[name]} complete rows; rows: {describe_rows(pairs)}."
        raise _explained(fault, pairs)
    notes = [f"{name} was skipped: it needs at least {needs[name]} rows." for name in short]
    return [name for name in methods if name not in short], notes


def _refuse_limits(request: Request, pairs: Pairs, methods: list[str]) -> None:
    """Raise ValueError if a test that needs the values meets one such as <.0001."""
    on_values = [name for name in methods if not catalog.traits(name).is_rank_test]
    for name, column in ((request.x, pairs.x), (request.y, pairs.y)):
        if on_values and (limit := column.first_limit()):
            raise ValueError(
                f"{on_values[0]} needs exact values, but column {name!r} has values beyond a "
                f"limit, such as {limit}. Use a rank test, which takes them as tied"
            )


def _option_notes(request: Request, methods: list[str]) -> list[str]:
    notes = []
    if request.null == "shift":
        notes.append(
            f"y was rotated against x in the row order of {label(request.files[0])}. If the two "
            "columns' blocks of linked rows have the same sharp edges, p-values are still "
            "somewhat too small."
        )
    if request.tail != "both" and not any(catalog.traits(name).tailed for name in methods):
        notes.append("None of these tests takes --tail: it only chooses which rows can be named.")
    return notes
