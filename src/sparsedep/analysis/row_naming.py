"""Name the shared rows of an analysis, and say when their false discovery rate is in doubt."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.columns import OrientedColumns, cautious_scores
from sparsedep.analysis.joins.pairs import Pairs
from sparsedep.analysis.request import FDR, Request
from sparsedep.api.bulk import likely_scores
from sparsedep.api.data_warnings import DataWarning
from sparsedep.api.noise_fit import Noise, fit_noise
from sparsedep.api.row_rates import FOR_STUDENT, RowRates, listed_noise, row_rates, unreliable
from sparsedep.api.scores import Scores
from sparsedep.sample import Floats

# These warnings say that the noise in x and y is related, or that the rows are not independent.
_BREAKING_THE_RATE = ("shared_constant", "shared_scale", "cut_lists", "trend")
_IN_GROUPS = "the named rows come in groups, and their false share can stray far from the rate."
_NULL_DOUBTS = {
    "shift": f"linked rows, but the rule that names rows cannot. If rows are linked, {_IN_GROUPS}",
    "signs": "shared standard errors, but the rule that names rows cannot, so all the named rows "
    "may be false.",
}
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
    def noise(self) -> Noise | None:
        """The noise of the scores that the rule relies on."""
        return fit_noise(*self._scored, self.scores) if self.scores else None

    @cached_property
    def rates(self) -> RowRates:
        """The rows' q-values, and those named. A row that a file does not list is never named."""
        request, columns, lists = self.request, self.columns, self.pairs.lists
        x, y = self._scored if self.scores else columns.ordinals
        noise = listed_noise(*self._scored, columns.scores, columns.tail) if lists else self.noise
        names = request.x, request.y
        rates = row_rates(
            x, y, columns.tail, request.alternative, self.scores, names, self.fdr, noise
        )
        kept = lists.in_both[rates.rows] if lists else slice(None)
        return replace(rates, rows=rates.rows[kept], directions=rates.directions[kept])

    @property
    def rows(self) -> NDArray[np.intp]:
        """The numbers of the named rows."""
        return self.rates.rows

    def by_direction(self) -> dict[str, int]:
        """Count the named rows in each direction that has any, the commonest first."""
        return dict(Counter(self.rates.directions.tolist()).most_common())

    @cached_property
    def _scored(self) -> tuple[Floats, Floats]:
        kinds = self.request.score_kinds or (None, None)
        x, y = map(cautious_scores, (self.pairs.x, self.pairs.y), kinds)
        return x, y

    def warnings(self) -> list[DataWarning]:
        """Return a warning for each reason not to trust the false discovery rate."""
        reasons, kinds = [], [each.kind for each in self.data_warnings]
        if doubt := _NULL_DOUBTS.get(self.request.null):
            reasons.append(f"--null {self.request.null} lets the tests allow for {doubt}")
        if breaking := [kind for kind in kinds if kind in _BREAKING_THE_RATE]:
            reasons.append(
                "It needs independent rows, and nothing but hits to link x and y. If the warning "
                f"{' or '.join(breaking)} applies, all the named rows may be false."
            )
        if "linked_rows" in kinds:
            reasons.append(f"If the warning linked_rows applies, {_IN_GROUPS}")
        return [*map(unreliable, reasons), *self.rates.warnings]

    def notes(self) -> list[str]:
        """Return what a reader of the named rows should know about them."""
        notes = [self._assumptions(), self._repeated_pair(), self._offer_of_scores()]
        return [note for note in notes if note]

    def _assumptions(self) -> str:
        """Name what the rate rests on, where that was neither fitted nor already warned of."""
        scores, sentences = self.scores, []
        if self.rates.warnings:
            return ""
        if not (scores and scores.signed):
            sentences.append(
                "The false discovery rate assumes that the noise in x and y is unrelated. Only "
                "signed scores can allow for a common control or shared samples."
            )
        if self.request.universe:
            sentences.append("With --universe, rows are named from their ranks alone.")
        if scores and self.request.noise_width is None:
            sentences.append(
                "The scores are trusted not to overstate their evidence. If they might, give "
                "--noise-width fit."
            )
        if scores and "z" in scores.kinds:
            sentences.append(FOR_STUDENT)
        return " ".join(sentences)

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
        signed = all(column.values.min() < 0 for _, column in columns)
        signs = (
            "" if signed else " Signs were ignored, so add --sign if the files hold the effects."
        )
        return (
            "The rows were named from their ranks alone. If x and y are calibrated scores, as they "
            f"seem to be, --scores {option} may find many more.{signs}"
        )
