"""Find the columns of a file that hold alleles, by their names or by their content."""

import re
from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from sparsedep.analysis.readers.layout import Layout, matches
from sparsedep.analysis.readers.number_forms import is_missing

# The effect allele's column, then the usual names of the other's, in order of preference.
_USUAL = {
    "effect_allele": "other_allele non_effect_allele noneffect_allele reference_allele",
    "effectallele": "otherallele noneffectallele",
    "tested_allele": "other_allele",
    "coded_allele": "noncoded_allele non_coded_allele other_allele",
    "ea": "nea oa",
    "a1": "a2 a0 omitted ax ref",
    "allele1": "allele0 allele2",
    "alleleb": "allelea",  # SNPTEST codes A as 0 and B as 1
    "allele_b": "allele_a",
    "a_1": "a_0",  # BGENIE
    "alt": "ref",
}
_KNOWN_EFFECT = {*_USUAL, "allele2", "hm_effect_allele"}
# Parts of names that speak for the effect allele, and for the other one.
_EFFECT_HINT = re.compile(r"1|eff|test|coded|count|risk|inc|alt|^ea", re.I)
_OTHER_HINT = re.compile(r"[02]|non|oth|ref|dec|^nea|^oa", re.I)

DIGITS = dict(zip("1234", "ACGT", strict=True))
_BASES = re.compile(r"[ACGT]+|[DI-]", re.I)
# A rule must hold in this share of the top rows, which leaves room for odd variants.
_NEARLY_ALL = 0.9
# Two unrelated columns of the digits 1 to 4 differ in 9 of 10 rows once in 50, in this many rows.
_ROWS_FOR_DIGITS = 40
_MOST_COLUMNS = 8  # bounds the cost on a table of genotypes


class Alleles(NamedTuple):
    """A file's alleles, row by row. `other` is None if the file gives only the effect allele."""

    names: tuple[str, ...]  # of the columns, the effect allele's first
    effect: Sequence[str]
    other: Sequence[str] | None


def gather(names: Sequence[str], columns: Sequence[Sequence[str]]) -> Alleles | None:
    """Make a file's alleles from the columns that `positions` found, if it found any."""
    if len(columns) == 3:
        other = [
            b if tidy_allele(a) == tidy_allele(e) else a for e, a, b in zip(*columns, strict=True)
        ]
        columns = [columns[0], other]
    if not columns:
        return None
    return Alleles(tuple(names[:2]), columns[0], columns[1] if len(columns) > 1 else None)


def tidy_allele(cell: str) -> str:
    """Spell an allele in capital letters, or as "" if it is missing."""
    cell = cell.strip().upper()
    return "" if cell == "0" or is_missing(cell) else DIGITS.get(cell, cell)


def positions(layout: Layout, given: Sequence[str], number: str) -> list[int]:
    """Return the effect allele's column and the other's, as far as they can be found.

    They are those `given`, or those of a known program, or else any that hold alleles. `number`
    names the tested column. For PLINK 2, a third column is needed to tell the other allele.
    """
    if given:
        found = list(map(layout.position, given))
    else:
        found = _by_name(layout, number)
        rows = [row for row in layout.sample if len(row) >= len(layout.names)]
        columns = list(zip(*rows, strict=False))[: len(layout.names)]
        if rows and found and not are_alleles([columns[i] for i in found]):
            found = []
        if len(found) < 2:
            found = _by_content(layout.names, columns, found)
    # PLINK 2 has REF and ALT, and an A1 that is now one and now the other.
    pair = _present(layout, "ref alt")
    if len(pair) == len(found) == 2 and found[0] not in pair and found[1] in pair:
        found += [i for i in pair if i != found[1]]
    return found


def names_show_effect(names: Sequence[str]) -> bool:
    """Whether these columns' names say that the first is the effect allele."""
    return names[0].lower() in _KNOWN_EFFECT or _hint(names[0]) > sum(map(_hint, names[1:]))


def are_alleles(columns: Sequence[Sequence[str]]) -> bool:
    """Whether columns that are named like alleles hold them.

    A1 and A2 may as well be samples, or a questionnaire's answers from 1 to 4.
    """
    if 2 * sum(_BASES.fullmatch(cell.strip()) is not None for cell in columns[0]) > len(columns[0]):
        return True
    coded = all(_nearly_all([cell.strip() in DIGITS for cell in cells]) for cells in columns)
    return coded and len(columns) == 2 and _differ(*columns)


def _present(layout: Layout, names: str) -> list[int]:
    return [i for name in names.split() for i in matches(layout.names, name)[:1]]


def _by_name(layout: Layout, number: str) -> list[int]:
    if number.lower().startswith("hm_"):  # the GWAS Catalog's harmonised columns
        return _present(layout, "hm_effect_allele hm_other_allele")
    if _present(layout, "af_allele2"):  # SAIGE, unlike METAL, counts the second allele
        return _present(layout, "allele2 allele1")
    for name, others in _USUAL.items():
        if _present(layout, name):
            return _present(layout, f"{name} {others}")[:2]
    return []


def _by_content(
    names: Sequence[str], columns: Sequence[Sequence[str]], effect: list[int]
) -> list[int]:
    """Choose two columns of alleles that differ row by row, starting with `effect` if it is known.

    Their names, or else their order, decide which is the effect allele.
    """
    lettered = [i for i, cells in enumerate(columns) if _holds_letters(cells)]
    coded = [i for i, cells in enumerate(columns) if _holds_digits(cells)]
    pairs = [
        [i, j]
        for group in (lettered, coded)
        for i, j in permutations(group[:_MOST_COLUMNS], 2)
        if effect in ([], [i]) and _differ(columns[i], columns[j])
    ]
    if pairs:
        return max(pairs, key=lambda pair: _hint(names[pair[0]]) - _hint(names[pair[1]]))
    if effect:
        return effect
    # One column alone must show all four bases, or it might hold grades.
    return [i for i in lettered if {*map(str.upper, columns[i])} >= {*"ACGT"}][:1]


def _hint(name: str) -> int:
    return -1 if _OTHER_HINT.search(name) else 1 if _EFFECT_HINT.search(name) else 0


def _nearly_all(holds: Sequence[bool]) -> bool:
    return bool(holds) and sum(holds) >= _NEARLY_ALL * len(holds)


def _differ(first: Sequence[str], second: Sequence[str]) -> bool:
    return _nearly_all([a != b for a, b in zip(first, second, strict=True) if not is_missing(a)])


def _holds_letters(cells: Sequence[str]) -> bool:
    """Most alleles are single bases, which tells them from barcodes and probes' sequences."""
    if 2 * sum(len(cell.strip()) == 1 for cell in cells) <= len(cells):
        return False
    filled = (cell.strip() for cell in cells if not is_missing(cell))
    return _nearly_all([_BASES.fullmatch(cell) is not None for cell in filled])


def _holds_digits(cells: Sequence[str]) -> bool:
    """A column of fewer than three digits may be a chromosome, a sex or a count of studies."""
    return (
        len(cells) >= _ROWS_FOR_DIGITS
        and len(DIGITS.keys() & cells) >= 3
        and _nearly_all([cell.strip() in DIGITS for cell in cells])
    )
