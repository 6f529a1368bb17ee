"""Find the regular rewritings under which two files' leftover ids map onto each other.

Each rewriting is learnt from the ids, and counts only if it maps far more of them than it would
map of unrelated ids. The ids come in lower case.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from sparsedep.analysis.joins.join import match_ids
from sparsedep.analysis.joins.loose_ids import BETWEEN

Ids = Sequence[Sequence[str]]  # one list for each file
Rewrite = Callable[[str], str]
Twin = tuple[str, int, int]  # a rewritten id, and its place in each list

# A run of letters, a number without its padding, or a sign. A negative or decimal number is whole.
_TOKEN = re.compile(r"(?:0+(?=\d))?(^-?\d+\.\d+$|^-\d+$|\d+|[^\W\d_]+|[+-]$)")
# The marks of a list, in order of preference. Only the first kind may part bare numbers.
_MARKS = tuple(map(re.compile, (r"[;,|+&]", "/+", " +", "_", r"[\W_]+")))
_LETTER = re.compile(r"[^\W\d_]")
_ALLELES = re.compile(r"[\W_][acgt]+[\W_]+[acgt]+$")
_OUTER_NUMBERS = re.compile(r"(\d{1,18})"), re.compile(r"(\d{1,18})\D*$")  # first and last
_FEWEST = 3  # pairs; one or two show no rule
_TRIED, _MOST_TOKENS = 500, 12  # these bound the cost on long files and long ids


class Rewriting(NamedTuple):
    """What the ids differ in, and for each file the function that removes the difference.

    The other fields say which kinds of evidence can bear it out.
    """

    words: str
    functions: tuple[Rewrite, Rewrite]
    by_shape: bool = False  # it maps most of the ids that look like those it maps
    by_cover: bool = False  # it maps most of both files' leftovers
    least_share: float = 0  # it maps this share of the fewer leftovers, and far more than chance


def bare(key: str) -> str:
    """Reduce an id to its letters and numbers, whatever their padding and punctuation.

    >>> bare("hla.a_007"), bare("il-6") == bare("il6"), bare("1.05"), bare("cd4-")
    ('hla a 7', True, '1.05', 'cd 4 -')
    """
    return " ".join(_TOKEN.findall(key))


def regular_rewritings(ids: Ids) -> Iterator[tuple[Rewriting, list[Twin]]]:
    """Yield each rewriting that the ids bear out, with the pairs that it maps one to one."""
    if not all(ids):
        return
    plain = [list(map(bare, each)) for each in ids]
    for rewriting in _candidates(ids, plain):
        keys = list(map(_rewritten, rewriting.functions, ids, plain))
        if set(keys[0]).isdisjoint(keys[1]):
            continue
        first, second = (at.tolist() for at in match_ids(keys).rows)
        twins = [(keys[0][i], i, j) for i, j in zip(first, second, strict=True)]
        if len(twins) < min(_FEWEST, *map(len, ids)):
            continue
        if (
            (rewriting.by_shape and any(map(_maps_most_of_their_shape, ids, (first, second))))
            or (rewriting.by_cover and 2 * len(twins) > max(_FEWEST, *map(len, ids)))
            or (len(twins) > rewriting.least_share * min(map(len, ids)) and _beats_chance(keys))
        ):
            yield rewriting, twins


def _rewritten(rewrite: Rewrite, ids: Sequence[str], plain: Sequence[str]) -> Sequence[str]:
    if rewrite is str:
        return plain
    changes = zip(ids, map(rewrite, ids), plain, strict=True)
    return [bare(new) if new != old else key for old, new, key in changes]


def _candidates(ids: Ids, plain: Ids) -> Iterator[Rewriting]:
    yield Rewriting("leading zeros or punctuation", (str, str), by_shape=True)
    if all(any(_in_order(key) != key for key in _some(each)) for each in ids):
        yield Rewriting(
            "the order of their parts", (_in_order, _in_order), by_shape=True, least_share=1
        )
    tried = []
    for digits in (False, True):
        ours, theirs = (_affixes(each, digits) for each in ids)
        if ours == theirs or len(ours) != len(theirs) or (ours, theirs) in tried:
            continue
        tried.append((ours, theirs))
        # One file may add to the other's ids. But A1, A2, ... and B1, B2, ... are different things,
        # and so are 1, 2, ... and 101, 102, ..., and the days of two years.
        adds = _extends(ours, theirs) or _extends(theirs, ours)
        if adds or not digits:
            functions = _without(ours), _without(theirs)
            yield Rewriting("a prefix or a suffix", functions, by_cover=adds and not digits)
    for side in (0, 1):
        if cut := _best_cut(_some(plain[side]), set(plain[1 - side])):
            functions = (cut, str) if side == 0 else (str, cut)
            yield Rewriting(
                "a part that only one file has", functions, by_cover=True, least_share=0.5
            )


def _some(ids: Sequence[str]) -> Sequence[str]:
    return ids[:: 1 + len(ids) // _TRIED]


def _in_order(key: str) -> str:
    """Sort the parts of a list. Positions, dates and alleles keep their order."""
    if BETWEEN in key:
        return BETWEEN.join(map(_in_order, key.split(BETWEEN)))
    if key.isalnum() or _ALLELES.search(key):
        return key
    for mark in _MARKS:
        if len(parts := mark.split(key)) > 1 and (
            mark is _MARKS[0] or all(map(_LETTER.search, parts))
        ):
            return " ; ".join(sorted(map(bare, parts)))
    return key


def _affixes(ids: Sequence[str], digits: bool) -> list[tuple[str, str]]:
    """For each id column, find the start and the end that most ids share, `digits` or not."""

    def shared_start(cells: Sequence[str]) -> str:
        ordered, spare = sorted(cells), len(cells) // 10
        low, high = ordered[spare], ordered[-1 - spare]
        letters = enumerate(zip(low, high, strict=False))
        ends = (i for i, (a, b) in letters if a != b or (a.isdigit() and not digits))
        start = low[: next(ends, len(low))]
        return "" if start in ("-", high) else start  # a minus sign belongs to its number

    columns = zip(*(key.split(BETWEEN) for key in _some(ids)), strict=False)
    return [(shared_start(each), shared_start([c[::-1] for c in each])[::-1]) for each in columns]


def _extends(longer: list[tuple[str, str]], shorter: list[tuple[str, str]]) -> bool:
    both = zip(longer, shorter, strict=True)
    return all(a[0].endswith(b[0]) and a[1].startswith(b[1]) for a, b in both)


def _without(affixes: list[tuple[str, str]]) -> Rewrite:
    def stem(key: str) -> str:
        cells = zip(key.split(BETWEEN), affixes, strict=False)
        return BETWEEN.join(cell.removeprefix(a).removesuffix(b) for cell, (a, b) in cells)

    return stem


def _best_cut(ours: Sequence[str], theirs: set[str]) -> Rewrite | None:
    """Find which run of their tokens most often makes our ids into theirs, as in TP53 (7157)."""
    found: defaultdict[tuple[int, int | None], set[str]] = defaultdict(set)
    for tokens in map(str.split, ours):
        n = len(tokens)
        for i, j in combinations(range(n + 1 if n <= _MOST_TOKENS else 0), 2):
            if j - i < n and (key := " ".join(tokens[i:j])) in theirs:
                # Either end of the run may be counted from the start or from the end of the id.
                for ends in ((i, j - n or None), (i, j), (i - n, j - n or None)):
                    found[ends].add(key)
    if not found:
        return None
    run = slice(*max(found, key=lambda ends: len(found[ends])))
    return lambda key: " ".join(_TOKEN.findall(key)[run])


def _maps_most_of_their_shape(ids: Sequence[str], mapped: list[int]) -> bool:
    """Whether clearly most ids that look like the mapped ones, such as 0dddd or a;a, are mapped.

    If A;B and B;A are different things, chance maps at most a quarter of them.
    """
    text = re.sub(r"[^\W\d_]+", "a", "\n".join(key.replace("\n", " ") for key in ids))
    shapes = re.sub(r"[1-9]\d*", lambda number: "9" * len(number[0]), text).split("\n")
    alike = sum(map({shapes[i] for i in mapped}.__contains__, shapes))
    return len(mapped) >= min(alike, alike / 2 + math.sqrt(alike))


def _beats_chance(keys: Ids) -> bool:
    """Whether the rewritten ids find partners far more often than their neighbours in number do.

    Any number is found among serial numbers, so those show a rule only if both sets coincide.
    """
    fewer, more = sorted(keys, key=len)
    some, known = _some(fewer), set(more)
    real = sum(key in known for key in some)
    decoys = max(len(_neighbours(some, number) & known) for number in _OUTER_NUMBERS)
    return real - decoys > real / 4 + 2 * math.sqrt(real)


def _neighbours(keys: Sequence[str], number: re.Pattern[str]) -> set[str]:
    """Raise this number in each id that has it, by the step between the ids' numbers."""
    found = [each for each in map(number.search, keys) if each]
    step = math.gcd(*(int(each[1]) - int(found[0][1]) for each in found))
    return {
        f"{m.string[: m.start(1)]}{int(m[1]) + step}{m.string[m.end(1) :]}" for m in found if step
    }
