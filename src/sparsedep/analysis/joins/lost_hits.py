"""Notice that a join dropped nearly all rows, or most of a file's strongest, and say why."""

import math
import re
import shlex
from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.joins.join import NO_ID, Match, Rows, shown
from sparsedep.analysis.joins.loose_ids import BETWEEN
from sparsedep.analysis.joins.other_columns import SIGNIFICANT, OtherColumns, OtherJoin
from sparsedep.analysis.joins.scales import Meaning, strengths
from sparsedep.analysis.joins.universe import holds_unremarkable_rows
from sparsedep.api.data_warnings import DataWarning

# Two studies may well share only some of their rows, while positions from two genome builds meet
# rarely and mostly by chance. A tenth of the shorter file is our line between the two.
FEW_MATCHES = 0.1
# Above that line, a join that matches under half is doubted only if other ids match half as many
# again. Both are round numbers, and the second lets symbols lose a few rows to accessions.
MOST_MATCHES, GAIN = 0.5, 1.5
# By Chernoff's bound, rows that are dropped at random give this much evidence once in 10,000, for
# each of the dozen or so numbers of strongest rows that are tried.
EVIDENCE = math.log(10_000)
FEWEST_STRONG = 4

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
# The last form is a spreadsheet's number for a day from 1995 to 2036.
_DATE = re.compile(
    rf"\d\d?[-. ]{_MONTH}([-. ]\d\d+)?|{_MONTH}[-. ]\d\d"
    r"|\d{4}-\d\d-\d\d([ t]00:00:00)?|\d\d?[/.]\d\d?[/.]\d\d(\d\d)?|(3[5-9]|4\d)\d{3}",
    re.I,
)
# The same among lines, where a look at the first character spares most ids the whole pattern.
_DATE_LINE = re.compile(rf"\n(?=\d|{_MONTH})({_DATE.pattern})(?=\n)", re.I)
_MONTH_NAME = re.compile(rf"{_MONTH}[a-z]*-?\d\d?", re.I)
_POSITION = re.compile(rf"(chr)?\w\w?[:_{BETWEEN}]\d{{4,}}([:_{BETWEEN}].*)?", re.I)
_EXAMINED = 1000  # dropped rows, to tell their cause


class Side(NamedTuple):
    """A tested column, whole, and the file that it comes from. One file may give both sides."""

    label: str
    meaning: Meaning
    values: NDArray[np.float64]
    ids: Sequence[str]
    others: OtherColumns


class Cause(IntEnum):
    NO_ID = 0
    REPEATED = 1
    UNMATCHED = 2
    INCOMPLETE = 3


_CAUSES = {
    Cause.NO_ID: "have no id",
    Cause.REPEATED: "have a repeated id",
    Cause.UNMATCHED: "have an id that the other file lacks",
    Cause.INCOMPLETE: "lack the other value, or alleles that can be aligned",
}


class Losses:
    """What a join dropped, and why. Side 0 is that of x, and side 1 that of y."""

    def __init__(self, sides: Sequence[Side], match: Match, near: Sequence[Rows]) -> None:
        self._sides, self._match, self._near = sides, match, near
        self._joined = len(match.rows) == 2

    def of_most_rows(self, lists: bool) -> list[DataWarning]:
        """Warn if few rows match. `lists` says that the files hold only hits, so that few need."""
        shorter = min((0, 1), key=lambda side: len(self._sides[side].ids))
        label, total = self._sides[shorter].label, len(self._sides[shorter].ids)
        matched = len(self._match.rows[0])
        finding = f"Only {matched:,} of the {total:,} rows of {label} were matched."
        # Ids that look no better on some rows are not worth a whole join. 0.9 allows for chance.
        least_share = 0.9 * GAIN * matched / total
        other = self._other_join(least_share) if matched < MOST_MATCHES * total else None
        # Two rows more may be chance, however few matched.
        if other and len(other.rows[0]) > GAIN * matched + 2:
            return _warning(finding, self._why(shorter, self._unpaired(shorter)), _advice(other))
        for i, side in enumerate(self._sides):
            if 2 * self._match.repeated <= len(side.ids):
                continue
            rows = self._unpaired(i)
            repeated = rows[self._causes(i, rows) == Cause.REPEATED]
            if 2 * len(repeated) > len(side.ids):
                lost = f"Of the {len(side.ids):,} rows of {side.label}, {len(repeated):,} are lost."
                return _warning(lost, self._why(i, repeated), self._cure(i, repeated))
        if matched < FEW_MATCHES * total and not lists:
            rows = self._unpaired(shorter)
            cure = self._cure(shorter, rows) or self._doubt(shorter, rows)
            return _warning(finding, self._why(shorter, rows), cure)
        return []

    def of_strongest_rows(
        self, used: Sequence[Rows], lists: bool
    ) -> tuple[list[DataWarning], list[str]]:
        """Warn if the strongest rows of a side were dropped far more often than its other rows.

        `used` holds each file's rows that are tested. Rows that only one of two `lists` holds do
        not count as lost. The second result holds notes, for a loss that may well be harmless.
        """
        notes: list[str] = []
        for i, side in enumerate(self._sides):
            dropped = ~np.isnan(side.values)
            dropped[used[self._file(i)]] = False
            if lists and self._joined:
                dropped[self._match.strays[i]] = False
            if not (found := _strongest_dropped(side, dropped)):
                continue
            rows, strongest, usual = found
            finding = (
                f"Of the {strongest:,} rows of {side.label} that are strongest in "
                f"{side.meaning.name!r}, {len(rows):,} were dropped, against {usual:.0%} of the "
                f"others. {self._why(i, rows)}"
            )
            cure = self._cure(i, rows)
            if cure or not side.meaning.is_estimate:
                return _warning(finding, cure or self._doubt(i, rows)), notes
            # Rare variants and weakly expressed genes have the largest estimates, from noise.
            notes.append(f"{finding} If they are only the noisiest estimates, little is lost.")
        return [], notes

    def by_significance(self) -> list[DataWarning]:
        """Give the warning `cut_lists` if its p-values show that a file lists only its hits.

        Estimates that were chosen by their p-values need not show any gap of their own.
        """
        if not (self._joined and any(map(len, self._match.strays))):
            return []
        for side in self._sides:
            if name := side.others.significant_by():
                message = (
                    f"Every row of {side.label} has {name!r} at most {SIGNIFICANT}, as in a list "
                    "of significant rows only. The evidence is then in which rows the files share, "
                    "and testing only those rows loses it. Use the full tables. Or, if each file "
                    "was cut on its own values, give --universe N, the number of rows tested."
                )
                return [DataWarning("cut_lists", message)]
        return []

    def date_notes(self) -> list[str]:
        """Point out unmatched ids that look like dates, in a file whose ids are mostly names."""
        notes = []
        for side, strays in zip(self._sides, self._match.strays, strict=False):
            if len(strays) and _has_names(side.ids):
                ids = map(side.ids.__getitem__, strays.tolist())
                lines = "\n".join(["", *ids, ""])
                if dates := [found[1] for found in _DATE_LINE.finditer(lines)]:
                    notes.append(
                        f"Some unmatched ids of {side.label} look like dates ({len(dates):,}, such "
                        f"as {dates[0]!r}). A spreadsheet does that to genes such as SEPT2."
                    )
        return notes

    def _other_join(self, least_share: float = 0) -> OtherJoin | None:
        first, second = (side.others for side in self._sides)
        return first.best_join(second, least_share) if self._joined else None

    def _file(self, side: int) -> int:
        return side if self._joined else 0

    def _unpaired(self, side: int) -> Rows:
        unpaired = np.ones(len(self._sides[side].ids), bool)
        unpaired[self._match.rows[self._file(side)]] = False
        return np.flatnonzero(unpaired)

    def _causes(self, side: int, rows: Rows) -> NDArray[np.intp]:
        """Say why each of these dropped rows was dropped."""
        ids, file = self._sides[side].ids, self._file(side)
        causes = np.full(len(ids), Cause.REPEATED, np.intp)
        causes[self._match.rows[file]] = Cause.INCOMPLETE
        causes[self._match.strays[file]] = Cause.UNMATCHED
        causes[[row for row in rows.tolist() if ids[row] in NO_ID]] = Cause.NO_ID
        return causes[rows]

    def _main_cause(self, side: int, rows: Rows) -> tuple[Cause, list[str]]:
        """Return the commonest cause among these dropped rows, and some ids that it applies to."""
        causes = self._causes(side, rows)
        cause = Cause(int(np.bincount(causes).argmax()))
        some = rows[causes == cause][:_EXAMINED].tolist()
        return cause, [self._sides[side].ids[row] for row in some]

    def _why(self, side: int, rows: Rows) -> str:
        cause, ids = self._main_cause(side, rows)
        example = "" if cause is Cause.NO_ID else f", such as {shown(ids[0])!r}"
        return f"Most of the dropped rows {_CAUSES[cause]}{example}."

    def _cure(self, side: int, rows: Rows) -> str | None:
        """Say how to get most of these dropped rows back, if the files show a way."""
        cause, ids = self._main_cause(side, rows)
        if cause is Cause.INCOMPLETE:
            return None
        if self._near and np.isin(rows, self._near[side]).mean() > 0.5:
            return "The other file seems to spell them otherwise. If so, give --loose-ids."
        if cause is Cause.UNMATCHED and (cure := self._dates(side, ids)):
            return cure
        other = self._other_join()
        regained = other and np.isin(rows, other.rows[side]).mean() > 0.5
        if other and regained and len(other.rows[0]) > len(self._match.rows[0]):
            return _advice(other)
        if cause is not Cause.REPEATED:
            return None
        for each in self._sides:
            if telling := each.others.telling_column(each.ids, set(ids)):
                option = shlex.quote("=".join(telling))
                return (
                    f"The column {telling[0]!r} of {each.label} tells the repeats apart. Add it to "
                    f"--on, or keep one of its values, as in --where {option}."
                )
        return "Give --on more columns, or keep one row for each id with --where."

    def _dates(self, side: int, ids: list[str]) -> str | None:
        """Say how to mend these unmatched ids, if a spreadsheet made most of them into dates."""
        other = self._sides[1 - side]
        theirs = [other.ids[row] for row in self._match.strays[1 - side].tolist()]
        # The lost ids are either the dates themselves, or the names that the dates once were.
        cases = (_DATE, self._sides[side], ids), (_MONTH_NAME, other, theirs)
        for pattern, dated, strays in cases:
            date = next(filter(_DATE.fullmatch, strays), None)
            fitting = sum(pattern.fullmatch(key) is not None for key in ids)
            if date and 2 * fitting > len(ids) and _has_names(dated.ids):
                return (
                    f"A spreadsheet seems to have made names into dates in {dated.label}, such as "
                    f"{date!r}. Restore them from the original file, or join on other ids."
                )
        return None

    def _doubt(self, side: int, rows: Rows) -> str:
        """Say what to check where the files show no cure."""
        cause, ids = self._main_cause(side, rows)
        if cause is not Cause.UNMATCHED:
            return "The tests cannot see these rows. Fill in what they lack, if it is known."
        if _POSITION.fullmatch(ids[0]):
            return "Check that the positions are from one genome build and cover the same regions."
        doubt = "Check that both files use the same kind of id, and spell it in the same way."
        whole = (holds_unremarkable_rows(each.meaning, each.values) for each in self._sides)
        if any(whole) or not len(self._match.rows[0]):
            return doubt  # --universe would take the unmatched ids for rows that were no hits
        return f"{doubt} If so, and each lists only its significant rows, give --universe N."


def _warning(*sentences: str | None) -> list[DataWarning]:
    return [DataWarning("lost_hits", " ".join(filter(None, sentences)))]


def _advice(other: OtherJoin) -> str:
    return f"{other.advice}, which matches {len(other.rows[0]):,} rows."


def _has_names(ids: Sequence[str]) -> bool:
    """Whether most ids are words, so that a date among them is out of place."""
    some = ids[:: 1 + len(ids) // 100]
    return 2 * sum(key[:1].isalpha() and not _DATE.fullmatch(key) for key in some) > len(some)


def _strongest_dropped(side: Side, dropped: NDArray[np.bool_]) -> tuple[Rows, int, float] | None:
    """Find how many of the strongest rows stand out most clearly for being dropped, if any do.

    Returns the dropped ones among them, their number with the kept ones, and the share of the
    other rows that was dropped. They must be kept at most half as often as those others.
    """
    lost = np.count_nonzero(dropped)
    if 2 * lost <= FEWEST_STRONG:
        return None
    strength = strengths(side.meaning, side.values)
    ordered, lost_ordered = np.sort(strength[~np.isnan(strength)]), np.sort(strength[dropped])
    n, size, best, found = len(ordered), FEWEST_STRONG, EVIDENCE, None
    while size <= n / 4:
        cut = ordered[-size]  # rows that are tied with it count too
        top = n - int(np.searchsorted(ordered, cut))
        top_lost = lost - int(np.searchsorted(lost_ordered, cut))
        share, usual = top_lost / top, (lost - top_lost + 1) / (n - top + 2)
        if 2 * top <= n and 1 - share <= (1 - usual) / 2:
            evidence = top_lost * math.log(share / usual)
            if top_lost < top:
                evidence += (top - top_lost) * math.log((1 - share) / (1 - usual))
            if evidence > best:
                best, found = evidence, (cut, top, (lost - top_lost) / (n - top))
        size *= 2
    if not found:
        return None
    rows = np.flatnonzero(dropped & (strength >= found[0]))
    return rows[np.argsort(-strength[rows], kind="stable")], found[1], found[2]
