"""Respell ids so that two spellings of one thing become equal."""

import re
from collections.abc import Sequence

# Stands between the parts of an id that has several columns.
BETWEEN = "\x1f"
DIFFERENCES = "a version suffix, a chromosome's spelling or letter case"
# Stands between ids, so that one pass of a pattern respells a whole list.
_APART = "\x1e"
_EDGE = BETWEEN + _APART
_START, _END = f"(?<![^{_EDGE}])", f"(?![^{_EDGE}])"

# Only before a chromosome's name, as CHRM1 and CHRNA7 are genes. Each pattern starts with a
# literal and looks back from there, which is many times faster than to look back everywhere.
_CHR = re.compile(rf"chr(?<![^{_EDGE}]chr)(?=\d|(?:[wyz]|mt?|un|[ivx]+)(?![a-z\d]))")
# PLINK's numbers for the sex chromosomes, before a position or in a column of their own.
_SEX_CHROMOSOMES = {
    number: re.compile(rf"{name}(?<![^{_EDGE}]{name})(?=[:_]\d|{BETWEEN}|(?<={BETWEEN}.){_END})")
    for name, number in (("x", "23"), ("y", "24"))
}
# A whole part that ends in a point and a number. It must hold a letter, as 1.5 is no version of 1.
_VERSIONED = re.compile(rf"{_START}([^a-z{_EDGE}]*[a-z][^{_EDGE}]*)\.\d+{_END}")
# The suffix of a clone numbers the genes on it: RP11-290F20.3, AC012345.2, or the worm's F20D1.3.
_CLONE = re.compile(r"[a-z][a-z\d]*-[a-z\d]*\d[a-z\d]*|[a-z]{1,2}\d{3,6}|[a-z]\d+[a-z]\d\d?[a-z]?")


def loosen(first: Sequence[str], second: Sequence[str]) -> list[list[str]]:
    """Respell two files' ids without letter case, chr prefix and version, and with X as 23.

    If both files have names of clones with a suffix, those names keep it, as it tells genes apart.

    >>> loosen(["ENSG01.12", "chrX:5", "CHRM1", "1.5", "RP11-290F20.3"], ["RP11-290F20.31"])
    [['ensg01', '23:5', 'chrm1', '1.5', 'rp11-290f20.3'], ['rp11-290f20.31']]
    """
    texts = _plain_text(first), _plain_text(second)
    have_clones = all("." in text for text in texts) and all(
        any(_CLONE.fullmatch(found[1]) for found in _VERSIONED.finditer(text)) for text in texts
    )

    def unversioned(found: re.Match[str]) -> str:
        return found[0] if have_clones and _CLONE.fullmatch(found[1]) else found[1]

    plain = (_VERSIONED.sub(unversioned, text) if "." in text else text for text in texts)
    return [
        text.split(_APART) if ids else [] for text, ids in zip(plain, (first, second), strict=True)
    ]


def _plain_text(ids: Sequence[str]) -> str:
    text = _APART.join(ids)
    if text.count(_APART) >= len(ids):  # some id holds that character itself
        text = _APART.join(key.replace(_APART, " ") for key in ids)
    text = _CHR.sub("", text.casefold())
    for number, pattern in _SEX_CHROMOSOMES.items():
        text = pattern.sub(number, text)
    return text
