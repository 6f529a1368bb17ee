"""Make y refer to the same allele as x, or warn that it does not."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from functools import cache
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.joins.scales import Meaning, has_no_sign
from sparsedep.analysis.readers.allele_columns import Alleles, names_show_effect, tidy_allele
from sparsedep.analysis.readers.column import Column
from sparsedep.api.data_warnings import DataWarning

_COMPLEMENT = str.maketrans("ACGT", "TGCA")
# If fewer of the rows that show their strand differ in it, they are taken for errors.
_STRAND_SHARE = 0.01
# Insertions and sites with three alleles make a few percent of rows mismatch in sound files.
_MISMATCH_SHARE = 0.05


class Relation(IntEnum):
    """How a row's alleles in the second file stand to those in the first."""

    SAME = 0
    SWAPPED = 1
    OTHER_STRAND = 2
    OTHER_STRAND_SWAPPED = 3
    PALINDROME = 4  # A/T or C/G, whose swap looks just like the other strand
    PALINDROME_SWAPPED = 5
    NEITHER = 6


_SWAPS = [Relation.SWAPPED, Relation.OTHER_STRAND_SWAPPED, Relation.PALINDROME_SWAPPED]


def compare(both: Sequence[Alleles], rows: Sequence[NDArray[np.intp]]) -> NDArray[np.int8]:
    """Return the `Relation` of the two files' alleles in each pair of matched `rows`."""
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
    a, b, c, d = (cell and tidy_allele(cell) for cell in (effect, other, effect2, other2))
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


class Aligned(NamedTuple):
    """The aligned y, the rows that could be aligned, and what to tell the user."""

    y: Column
    kept: NDArray[np.bool_]
    dropped: dict[str, int]
    note: str
    warnings: list[DataWarning]


def align(y: Column, meaning: Meaning, relations: NDArray[np.int8]) -> Aligned:
    """Reverse y where the effect alleles are swapped, and drop the rows that cannot be aligned."""
    name, scale = meaning.name, meaning.scale
    if scale in ("p-value", "-log p", "size") and y.signs is None:
        raise ValueError(f"--alleles aligns signs, and y ({name}) has none; leave it out")
    strand = np.isin(relations, [Relation.OTHER_STRAND, Relation.OTHER_STRAND_SWAPPED]).sum()
    mixed = strand > _STRAND_SHARE * (relations < Relation.PALINDROME).sum()
    palindromes = np.isin(relations, [Relation.PALINDROME, Relation.PALINDROME_SWAPPED])
    neither, unknown = relations == Relation.NEITHER, palindromes & mixed
    kept = ~(neither | unknown)
    swap = np.isin(relations, _SWAPS) & kept
    aligned = y.inverted(swap) if scale == "ratio" else y.negated(swap)
    if y.signs is not None:  # then a column of p-values or sizes stays as it is
        signs = np.where(swap, -y.signs, y.signs)
        aligned = replace(aligned if is_signed(meaning, y.values) else y, signs=signs)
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
    if scale is None and y.signs is None and has_no_sign(y.values) and swap.any():
        doubts.append(
            f"y ({name}) is never negative, yet --alleles negated some of it. "
            "If it is not a signed effect, leave out --alleles."
        )
    dropped = {"alleles match neither way": neither.sum(), "A/T or C/G alleles": unknown.sum()}
    counts = {reason: int(count) for reason, count in dropped.items()}
    return Aligned(aligned, kept, counts, note, [DataWarning("alleles", text) for text in doubts])


def is_signed(meaning: Meaning, values: NDArray[np.float64]) -> bool:
    """Whether the choice of effect allele changes the column."""
    scale = meaning.scale
    return scale in ("effect", "ratio") or (scale is None and not has_no_sign(values))


def unaligned(
    both: Sequence[Alleles], rows: Sequence[NDArray[np.intp]], can_align: bool
) -> list[DataWarning]:
    """Warn of any swap among the matched `rows`, and of more mismatches than are usual.

    `can_align` says whether --alleles goes with the other options, and so can be the cure.
    """
    relations = compare(both, rows)
    swapped, neither = np.isin(relations, _SWAPS).sum(), (relations == Relation.NEITHER).sum()
    if not swapped and neither <= _MISMATCH_SHARE * len(relations):
        return []
    # Unrelated pairs of digits, such as first and second choices, match neither way 7 times in 10.
    if all(each.effect[0].strip().isdigit() for each in both) and 2 * neither > len(relations):
        return []
    first, second = (shlex.quote(",".join(each.names)) for each in both)
    option = f"--alleles {first}"
    if first.lower() != second.lower():
        option += f" --alleles2 {second}"
    cure = f"give {option}, with the effect allele first" if can_align else "test their p-values"
    message = (
        f"The files' alleles disagree: of {len(relations):,} rows, {swapped:,} have the other "
        f"effect allele and {neither:,} match neither way. Unless the signs are already aligned, "
        f"{cure}."
    )
    if guessed := [each.names[0] for each in both if not names_show_effect(each.names)]:
        message += f" That {guessed[0]!r} is the effect allele is only a guess, so check it first."
    return [DataWarning("alleles", message)]
