"""Run the requested tests on a user's files."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from sparsedep.analysis.readers.pairs import Pairs, read_pairs
from sparsedep.analysis.readers.source import label
from sparsedep.analysis.request import DEFAULT_METHODS, FDR, RESAMPLES, Request
from sparsedep.api.data_warnings import DataWarning, column_warnings
from sparsedep.api.dependence import DependenceResult, make_sample, run_test
from sparsedep.api.shared_rows import qvalues
from sparsedep.plugins import catalog
from sparsedep.sample import Floats, Sample

__all__ = ["Analysis", "Request", "analyse"]


@dataclass(frozen=True)
class Analysis:
    request: Request
    pairs: Pairs
    sample: Sample  # as the rank tests see the pairs
    results: dict[str, DependenceResult]  # by method, in the order asked for
    notes: tuple[str, ...]
    warnings: tuple[DataWarning, ...]

    @property
    def n(self) -> int:
        return len(self.pairs)

    @property
    def dropped(self) -> int:
        return sum(self.pairs.dropped.values())

    @property
    def fdr(self) -> float:
        return self.request.fdr or FDR

    @cached_property
    def qvalues(self) -> Floats:
        return qvalues(self.sample.x, self.sample.y, self.request.tail, self.request.alternative)

    @property
    def named(self) -> np.ndarray:
        """The numbers of the shared rows."""
        return np.flatnonzero(self.qvalues <= self.fdr)


def analyse(
    request: Request,
    workers: int = 1,
    progress: Callable[[str, int, int], None] | None = None,
    ids: bool = False,
) -> Analysis:
    """Read the files and run the tests; bad input raises ValueError or OSError.

    `progress(method, done, total)` is called as each method's resamples finish. Every method
    starts from the same seed, so its result does not depend on which others run.
    """
    pairs = read_pairs(request, ids)
    methods, skipped = _methods(request, pairs)
    x, y = pairs.x, pairs.y

    @cache
    def sample(ordinal: bool) -> Sample:
        columns = (x.ordinal, y.ordinal) if ordinal else (x.values, y.values)
        return make_sample(*columns, request.seed)

    ordinal = request.null != "signs"  # an order has no signs to flip
    results = {}
    try:
        # Tests on the values refuse more inputs than rank tests do, so they go first.
        for method in sorted(methods, key=lambda name: catalog.traits(name).is_rank_test):
            traits = catalog.traits(method)
            results[method] = run_test(
                sample(ordinal and traits.is_rank_test),
                method,
                alternative=request.alternative,
                n_resamples=request.resamples,
                default_resamples=RESAMPLES,
                epsilon=request.epsilon if traits.oracle else None,
                rho=request.rho if traits.oracle else None,
                tail=request.tail if traits.tailed else "both",
                null=request.null,
                workers=workers,
                progress=partial(progress, method) if progress else None,
            )
    except ValueError as error:
        context = f"x is {request.x!r}, y is {request.y!r}; {describe_rows(pairs)}"
        raise _explained(f"{error} ({context})", pairs) from error
    results = {method: results[method] for method in methods}
    notes = [*pairs.notes, *skipped, *(note for each in results.values() for note in each.notes)]
    notes += _option_notes(request, pairs, methods)
    names = request.x, request.y
    warnings = (*pairs.warnings, *column_warnings(x.values, y.values, request.null, names))
    return Analysis(request, pairs, sample(ordinal), results, tuple(dict.fromkeys(notes)), warnings)


def describe_rows(pairs: Pairs) -> str:
    """The rows used and dropped, and why."""
    reasons = ", ".join(f"{reason}: {count:,}" for reason, count in pairs.dropped.items())
    text = f"{len(pairs):,} used, {sum(pairs.dropped.values()):,} dropped"
    return f"{text} ({reasons})" if reasons else text


def _explained(fault: str, pairs: Pairs) -> ValueError:
    """What the reader noticed often holds the cure."""
    return ValueError(" ".join([fault, *(each.message for each in pairs.warnings), *pairs.notes]))


def _methods(request: Request, pairs: Pairs) -> tuple[list[str], list[str]]:
    """The methods to run, and a note for each default one that the table is too short for."""
    methods = list(dict.fromkeys(request.methods or DEFAULT_METHODS))
    needs = {name: catalog.traits(name).min_n for name in methods}
    short = [name for name in methods if len(pairs) < needs[name]]
    if short and (request.methods or short == methods):
        name = min(short, key=needs.__getitem__)
        fault = f"{name} needs at least {needs[name]} complete rows; rows: {describe_rows(pairs)}."
        raise _explained(fault, pairs)
    notes = [f"{name} was skipped: it needs at least {needs[name]} rows." for name in short]
    return [name for name in methods if name not in short], notes


def _option_notes(request: Request, pairs: Pairs, methods: list[str]) -> list[str]:
    notes = []
    if request.null == "shift":
        notes.append(
            f"y was rotated against x in the row order of {label(request.files[0])}. If the two "
            "columns' blocks of linked rows have the same sharp edges, p-values are still "
            "somewhat too small."
        )
    if request.tail != "both" and not any(catalog.traits(name).tailed for name in methods):
        notes.append("None of these tests takes --tail: it only chooses which rows can be named.")
    if request.fdr:
        notes.append(
            "The false discovery rate holds for independent rows whose noise is unrelated in x and "
            "y, whatever --null is. Shared samples or standard errors raise it."
        )
    unit = (column.values.min() >= 0 and column.values.max() <= 1 for column in (pairs.x, pairs.y))
    if request.fdr and request.tail == "both" and all(unit):
        notes.append("If x and y are p-values, give --tail low, or the largest can be named too.")
    return notes
