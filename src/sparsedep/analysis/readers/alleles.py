"""Make y refer to the same allele as x, or warn that it does not."""

import re
import shlex
from collections.abc import Sequence
from enum import IntEnum
from functools import cache
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.readers.layout import SAMPLE_ROWS, Layout, matches
from sparsedep.analysis.readers.numbers import Column, is_missing
from sparsedep.analysis.readers.scales import named_scale
from sparsedep.api.data_warnings import DataWarning

# The effect allele's column, then the usual names of the other's, in order of preference.
_USUAL = {
    "effect_allele": "other_allele non_effect_allele noneffect_allele reference_allele",
    "effectallele": "otherallele noneffectallele",
    "tested_allele": "other_allele",
    "coded_allele": "noncoded_allele non_coded_allele other_allele",
    "ea": "nea oa",
    "a1": "a2 a0 omitted ax ref",
    "allele1": "allele0 allele2",
    "alt": "ref",
}
_BASES = re.compile(r"\s*([ACGT]+|[DI-])\s*", re.I)
_DIGITS = dict(zip("1234", "ACGT", strict=True))
_COMPLEMENT = str.maketrans("ACGT", "TGCA")
_STRAND_SHARE = 0.01  # of the rows that show their strand; fewer are taken for errors


class Alleles(NamedTuple):
    names: str  # as --alleles takes them
    effect: Sequence[str]
    other: Sequence[str] | None


class Relation(IntEnum):
    SAME = 0
    SWAPPED = 1
    OTHER_STRAND = 2
    OTHER_STRAND_SWAPPED = 3
    PALINDROME = 4  # A/T or C/G, whose swap looks just like the other strand
    PALINDROME_SWAPPED = 5
    NEITHER = 6


_SWAPS = [Relation.SWAPPED, Relation.OTHER_STRAND_SWAPPED, Relation.PALINDROME_SWAPPED]


def positions(layout: Layout, given: Sequence[str], number: str) -> list[int]:
    """The effect allele's column and the other's: those given, or else those of a known program."""

    def present(names: str) -> list[int]:
        return [i for name in names.split() for i in matches(layout.names, name)[:1]]

    if given:
        found = list(map(layout.position, given))
    elif number.lower().startswith("hm_"):  # the GWAS Catalog's harmonised columns
        found = present("hm_effect_allele hm_other_allele")
    elif present("af_allele2"):  # SAIGE, unlike METAL, counts the second allele
        found = present("allele2 allele1")
    else:
        known = (present(f"{name} {others}") for name, others in _USUAL.items() if present(name))
        found = next(known, [])[:2] or _lettered(layout)
    # PLINK 2 has REF and ALT, and an A1 that is now one and now the other.
    pair = present("ref alt")
    if len(pair) == len(found) == 2 and found[0] not in pair and found[1] in pair:
        found += [i for i in pair if i != found[1]]
    return found


def _lettered(layout: Layout) -> list[int]:
    """The two columns whose top rows hold only bases, if there are just two."""
    columns = enumerate(zip(*layout.sample, strict=False))
    found = [i for i, cells in columns if all(map(_BASES.fullmatch, cells))]
    return found if len(found) == 2 and max(found) < len(layout.names) else []


def gather(names: Sequence[str], columns: Sequence[Sequence[str]]) -> Alleles | None:
    if len(columns) == 3:
        other = [b if _tidy(a) == _tidy(e) else a for e, a, b in zip(*columns, strict=True)]
        columns = [columns[0], other]
    if not columns:
        return None
    return Alleles(",".join(names[:2]), columns[0], columns[1] if len(columns) > 1 else None)


def compare(both: Sequence[Alleles], rows: Sequence[NDArray[np.intp]]) -> NDArray[np.int8]:
    """The relation of each matched pair of rows."""
    columns = [
        repeat(None) if column is None else np.array(column, object)[at]
        for alleles, at in zip(both, rows, strict=True)
        for column in (alleles.effect, alleles.other)
    ]
    return np.fromiter(map(cache(relation), *columns), np.int8, len(rows[0]))


def relation(effect: str, other: str | None, effect2: str, other2: str | None) -> Relation:
    """How the second file's alleles stand to the first's. None is a column that a file lacks.

    >>> relation("A", "G", "c", "t").name, relation("A", "T", "4", "1").name
    ('OTHER_STRAND_SWAPPED', 'PALINDROME_SWAPPED')
    """
    a, b, c, d = (cell and _tidy(cell) for cell in (effect, other, effect2, other2))
    if not (a and c) or "" in (b, d) or a == b or c == d:
        return Relation.NEITHER
    if b is None:
        b = d if c == a else c
    if d is None:
        d = b if c == a else a
    # An insertion or deletion is anchored on one strand's base, so it has no such mirror.
    mirror = [s.translate(_COMPLEMENT)[::-1] for s in (a, b)] if b and len(a) == len(b) else []
    if [c, d] in ([a, b], [b, a]):
        return Relation((Relation.PALINDROME if mirror == [b, a] else Relation.SAME) + (c != a))
    if [c, d] in (mirror, mirror[::-1]):
        return Relation(Relation.OTHER_STRAND + (c != mirror[0]))
    return Relation.NEITHER


def _tidy(cell: str) -> str:
    cell = cell.strip().upper()
    return "" if cell == "0" or is_missing(cell) else _DIGITS.get(cell, cell)


class Aligned(NamedTuple):
    y: Column
    kept: NDArray[np.bool_]
    dropped: dict[str, int]
    note: str
    warnings: list[DataWarning]


def align(y: Column, name: str, relations: NDArray[np.int8]) -> Aligned:
    """Reverse y where the effect alleles are swapped, and drop the rows that cannot be aligned."""
    scale = named_scale(name, y.values)
    if scale in ("p-value", "-log p", "size"):
        raise ValueError(f"--alleles aligns signs, and y ({name}) has none; leave it out")
    strand = np.isin(relations, [Relation.OTHER_STRAND, Relation.OTHER_STRAND_SWAPPED]).sum()
    mixed = strand > _STRAND_SHARE * (relations < Relation.PALINDROME).sum()
    palindromes = np.isin(relations, [Relation.PALINDROME, Relation.PALINDROME_SWAPPED])
    neither, unknown = relations == Relation.NEITHER, palindromes & mixed
    kept = ~(neither | unknown)
    swap = np.isin(relations, _SWAPS) & kept
    if scale == "ratio":
        with np.errstate(divide="ignore", over="ignore"):
            values = np.where(swap, 1 / y.values, y.values)
        aligned = Column(values, values)
    else:
        sign = np.where(swap, -1.0, 1.0)
        aligned = Column(sign * y.values, sign * y.ordinal, y.out_of_range)
    rule = (
        "dropped, as the files differ in strand and such rows cannot show theirs"
        if mixed
        else "taken as written, as the other rows show no difference of strand above 1%"
    )
    note = (
        f"Alleles: y was {'inverted' if scale == 'ratio' else 'negated'} in {swap.sum():,} of "
        f"{len(swap):,} rows, and the strand differed in {strand:,}. "
        f"A/T and C/G rows ({palindromes.sum():,}) were {rule}."
    )
    doubts = []
    if neither.mean() > 0.5:
        doubts.append(
            f"The alleles match neither way in {neither.sum():,} of {len(neither):,} rows, so the "
            "rest may match by chance. Check the allele columns, the ids and the genome build."
        )
    if scale is None and _has_no_sign(y.values) and swap.any():
        doubts.append(
            f"y ({name}) is never negative, yet --alleles negated some of it. "
            "If it is not a signed effect, leave out --alleles."
        )
    dropped = {"alleles match neither way": neither.sum(), "A/T or C/G alleles": unknown.sum()}
    counts = {reason: int(count) for reason, count in dropped.items()}
    return Aligned(aligned, kept, counts, note, [DataWarning("alleles", text) for text in doubts])


def _has_no_sign(values: NDArray[np.float64]) -> bool:
    return len(values) >= 20 and not (values < 0).any()


def is_signed(name: str, values: NDArray[np.float64]) -> bool:
    """Whether the choice of effect allele changes the column."""
    scale = named_scale(name, values)
    return scale in ("effect", "ratio") or (scale is None and not _has_no_sign(values))


def _are_alleles(alleles: Alleles) -> bool:
    """A1 and A2 may as well be samples, or a questionnaire's answers from 1 to 4."""
    top = alleles.effect[:SAMPLE_ROWS]
    if np.mean([_BASES.fullmatch(cell) is not None for cell in top]) > 0.5:
        return True
    coded = [
        a != b and {a, b} <= {*_DIGITS} for a, b in zip(top, alleles.other or (), strict=False)
    ]
    return sum(coded) > 0.9 * len(top)


def unaligned(both: Sequence[Alleles], relations: NDArray[np.int8]) -> list[DataWarning]:
    """Warn of any swap, and of more mismatches than sites with three alleles explain."""
    swapped, neither = np.isin(relations, _SWAPS).sum(), (relations == Relation.NEITHER).sum()
    if (not swapped and neither <= 0.05 * len(relations)) or not all(map(_are_alleles, both)):
        return []
    first, second = (shlex.quote(alleles.names) for alleles in both)
    effects = {alleles.names.split(",")[0].lower() for alleles in both}
    known = effects <= {*_USUAL, "allele2", "hm_effect_allele"}
    if not known and first.lower() != second.lower():  # nothing says which columns correspond
        return []
    option = f"--alleles {first}" + f" --alleles2 {second}" * (first.lower() != second.lower())
    message = (
        f"The files' alleles disagree: of {len(relations):,} rows, {swapped:,} have the other "
        f"effect allele and {neither:,} match neither way. Unless the signs are already aligned, "
        f"give {option}, with the effect allele first."
    )
    return [DataWarning("alleles", message)]
