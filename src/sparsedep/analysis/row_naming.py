"""Name the shared rows of an analysis, and say when their false discovery rate is in doubt."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.columns import OrientedColumns
from sparsedep.analysis.joins.pairs import Pairs
from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.request import FDR, Request
from sparsedep.api.data_warnings import DataWarning
from sparsedep.api.scores import Scores, likely_scores
from sparsedep.api.shared_rows import RowRates, row_rates
from sparsedep.sample import Floats

UNRELIABLE = "rows_unreliable"
# These warnings say that the noise in x and y is related, or that the rows are not independent.
_BREAKING_THE_RATE = ("shared_constant", "shared_scale", "linked_rows", "cut_lists")
_NULL_ALLOWS = {"shift": "linked rows", "signs": "shared standard errors"}
# Fewer equal pairs than this arise by rounding alone, and are seen at a glance in the file.
_LEAST_REPEATS = 5


@dataclass(frozen=True)
class RowNaming:
    """The shared rows. They are found on first use, since most analyses do not ask for them."""

    request: Request
    pairs: Pairs
    columns: OrientedColumns
    data_warnings: tuple[DataWarning, ...]  # those about the files and the columns

    @property
    def fdr(self) -> float:
        return self.request.fdr or FDR

    @property
    def scores(self) -> Scores | None:
        """The scores that the rule relies on. Lists lack the bulk that a mixture is fitted to."""
        return None if self.request.universe else self.columns.scores

    @cached_property
    def rates(self) -> RowRates:
        """Each row's q-value and, with scores, its own chance of being false."""
        request, columns = self.request, self.columns
        x, y = columns.ordinals
        if self.scores:
            x, y = map(_cautious_scores, (self.pairs.x, self.pairs.y), self.scores.kinds)
        names = request.x, request.y
        return row_rates(x, y, columns.tail, request.alternative, self.scores, names)

    @cached_property
    def rows(self) -> NDArray[np.intp]:
        """The numbers of the named rows. A row that a file does not list is never among them."""
        named, lists = self.rates.qvalues <= self.fdr, self.pairs.lists
        return np.flatnonzero(named & lists.in_both if lists else named)

    def warnings(self) -> list[DataWarning]:
        """Return a warning for each reason not to trust the false discovery rate."""
        reasons = []
        if allowed := _NULL_ALLOWS.get(self.request.null):
            reasons.append(
                f"--null {self.request.null} lets the tests allow for {allowed}, but the rule that "
                "names rows cannot, so all the named rows may be false."
            )
        kinds = [each.kind for each in self.data_warnings if each.kind in _BREAKING_THE_RATE]
        if kinds:
            reasons.append(
                "It needs independent rows whose noise is unrelated in x and y. If the warning "
                f"{' or '.join(kinds)} applies, all the named rows may be false."
            )
        messages = [f"The false discovery rate may not hold. {reason}" for reason in reasons]
        return [*(DataWarning(UNRELIABLE, each) for each in messages), *self.rates.warnings]

    def notes(self) -> list[str]:
        """Return what a reader of the named rows should know about them."""
        notes = [self._assumptions(), self._repeated_pair(), self._offer_of_scores()]
        return [note for note in notes if note]

    def _assumptions(self) -> str:
        note = (
            "The false discovery rate holds for independent rows whose noise is unrelated in x and "
            "y. Shared samples or standard errors raise it."
        )
        if self.scores:
            return f"{note} So do scores that overstate their evidence, as --scores trusts them."
        if self.request.scores:
            return f"{note} With --universe, rows are named from their ranks, not their scores."
        return note

    def _repeated_pair(self) -> str | None:
        """Point out one pair of values that could alone use up the rate, were it a filler."""
        if self.rows.size < _LEAST_REPEATS:
            return None
        named = np.c_[self.pairs.x.ordinal[self.rows], self.pairs.y.ordinal[self.rows]]
        _, first, counts = np.unique(named, axis=0, return_index=True, return_counts=True)
        count, row = counts.max(), self.rows[first[counts.argmax()]]
        if count < max(_LEAST_REPEATS, self.fdr * self.rows.size):
            return None
        return (
            f"{count:,} of the {self.rows.size:,} named rows hold one and the same pair of values, "
            f"{self.pairs.x.written(row)} and {self.pairs.y.written(row)}. Strong hits "
            "look like this when they are rounded or beyond a limit, but so do failed fits, which "
            "are no hits. Check those rows."
        )

    def _offer_of_scores(self) -> str | None:
        if self.request.scores or self.request.universe or self.data_warnings or self.warnings():
            return None
        kinds = likely_scores(self.pairs.x.values, self.pairs.y.values)
        if kinds is None:
            return None
        columns = list(zip(kinds, (self.pairs.x, self.pairs.y), strict=True))
        if any(kind != "p" and column.values.max() <= 1 for kind, column in columns):
            return None  # adjusted p-values, which pile up at 1, are no scores of another kind
        # Absolute z-scores and −log₁₀ p can look alike, so no guess is made between them.
        certain = all(kind == "p" or column.values.min() < 0 for kind, column in columns)
        option = " ".join(dict.fromkeys(kinds)) if certain else "(z, p or log10p)"
        return (
            "The rows were named from their ranks alone. If x and y are calibrated scores, as they "
            f"seem to be, --scores {option} may find many more."
        )


def _cautious_scores(column: Column, kind: str) -> Floats:
    """Give each value beyond a limit the weakest evidence that it could stand for.

    That is the limit itself for a p-value of <0.0001, but 1 for a p-value of >0.05.
    """
    if column.beyond is None:
        return column.values
    if kind == "p":
        return np.where(column.beyond > 0, 1.0, column.values)
    return np.where(column.beyond * column.values < 0, 0.0, column.values)
