"""Two files' ids: the same things in two spellings, or different things that look alike."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

Draw = Callable[[Generator, int], tuple[list[str], list[str]]]
LETTERS = np.array(list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"))


def numbers(rng: Generator, n: int, below: int) -> list[int]:
    """Draw n different numbers, from 1 up to `below`."""
    return (1 + rng.choice(below, n, replace=False)).tolist()


def gene_names(rng: Generator, n: int) -> list[str]:
    """Make names in numbered families. As in real lists, many are another's with an ending."""
    names: dict[str, None] = {}
    while len(names) < n:
        family = "".join(rng.choice(LETTERS, rng.integers(2, 5)))
        for member in range(1, 1 + rng.geometric(0.3)):
            endings = np.array(["", "A", "B", "P1", "P2", "-AS1", "L1"])
            chosen = endings[rng.random(7) < [1, 0.1, 0.1, 0.2, 0.1, 0.15, 0.05]]
            names |= dict.fromkeys(f"{family}{member}{ending}" for ending in chosen)
    return rng.permutation(list(names)[:n]).tolist()


def respelled(first: str, second: str, below: int | None = 99_999, share: float = 1) -> Draw:
    """Write each thing by two patterns, from its number, its gene and one of 22 chromosomes.

    The numbers are serial if `below` is None. Only a `share` of the ids take the second pattern.
    """

    def draw(rng: Generator, n: int) -> tuple[list[str], list[str]]:
        parts = numbers(rng, n, below or n), gene_names(rng, n), rng.integers(1, 23, n)
        a, b = (list(map(pattern.format, *parts)) for pattern in (first, second))
        return a, np.where(rng.random(n) < share, b, a).tolist()

    return draw


RESPELLED: dict[str, Draw] = {
    "a tenth lost their leading zeros": respelled("{:05}", "{}"),
    "serial numbers, padded after a letter": respelled("S{}", "S{:05}", below=None),
    "serial numbers with a prefix": respelled("{}", "sample_{}", below=None),
    "a prefix, padding and case at once": respelled("p{}", "ID-P{:07}"),
    "another prefix, on scattered numbers": respelled("patient{}", "PT-{}"),
    "a prefix that holds digits": respelled("{:05}", "0500000US{:05}"),
    "a prefix of digits alone": respelled("{:05}", "840{:05}"),
    "genes with a suffix": respelled("{1}", "{1}_HUMAN"),
    "a fifth of the genes with a prefix": respelled("{1}", "hg38_{1}", share=0.2),
    "genes with their number after them": respelled("{1}", "{1} ({0})"),
    "positions with other punctuation": respelled("chr{2}:{0}", "{2}_{0}"),
    "positions with their alleles": respelled("{2}:{0}", "{2}:{0}:A:G"),
    "a prefix in the second of two columns": respelled("{2}\x1f{0}", "{2}\x1fw{0}"),
    "a third of the lists in another order": respelled("{1};Q{0};x{2}", "x{2};{1};Q{0}", share=0.3),
    "pairs in another order, with another mark": respelled("{1}|Q{0}", "Q{0}/{1}"),
}


def serial(first: str, second: str, start: float = 0) -> Draw:
    """Number each file's things in turn, those of the second from `start` times their number."""

    def draw(rng: Generator, n: int) -> tuple[list[str], list[str]]:
        later = range(round(start * n) + 1, round(start * n) + n + 1)
        return list(map(first.format, range(1, n + 1))), list(map(second.format, later))

    return draw


def scattered(first: str, second: str, density: float, longer: int = 1) -> Draw:
    """Give each file numbers of its own. The second is `longer`, and holds this share of all."""

    def draw(rng: Generator, n: int) -> tuple[list[str], list[str]]:
        a, b = (numbers(rng, k * n, round(longer * n / density)) for k in (1, longer))
        return list(map(first.format, a)), list(map(second.format, b))

    return draw


def subsets(make: Callable[[Generator, int], list[str]]) -> Draw:
    """Let each file hold its own 30% to 90% of one list of different things."""

    def draw(rng: Generator, n: int) -> tuple[list[str], list[str]]:
        things = np.array(make(rng, n))
        first, second = (things[rng.random(things.size) < rng.uniform(0.3, 0.9)] for _ in "ab")
        return first.tolist(), second.tolist()

    return draw


def positions(rng: Generator, n: int) -> list[str]:
    return [f"{1 + number % 22}:{number // 22}" for number in numbers(rng, n, 50 * n)]


def routes(rng: Generator, n: int) -> list[str]:
    """List every ordered pair of some places, so that A-B and B-A are different things."""
    places = gene_names(rng, 2 + int(n**0.5))
    return [f"{a}|{b}" for a in places for b in places if a != b]


def swapped_alleles(rng: Generator, n: int) -> tuple[list[str], list[str]]:
    """To match these would pair effects of opposite signs."""
    names = numbers(rng, n, 10**6)
    parts = names, rng.choice(["A", "T"], n), rng.choice(["C", "G"], n)
    return list(map("rs{}_{}_{}".format, *parts)), list(map("rs{0}_{2}_{1}".format, *parts))


UNRELATED: dict[str, Draw] = {
    "serial numbers that run on": serial("{}", "{}", start=1),
    "serial numbers that overlap by half": serial("S{:05}", "S{:05}", start=0.5),
    "serial numbers of cases and of controls": serial("case_{:04}", "ctrl_{:04}"),
    "serial numbers of two years": serial("2021-{:04}", "2022-{:04}"),
    "serial numbers of two groups, in duplicate": lambda rng, n: (
        [f"case_{i // 2}_{i % 2}" for i in range(n)],
        [f"ctrl_{i // 2}_{i % 2}" for i in range(n)],
    ),
    "serial numbers with a digit before them": serial("{:04}", "1{:04}"),
    "serial numbers and their negatives": serial("{}", "-{}"),
    "a few numbered names among all row numbers": scattered("rs{}", "{}", 1, longer=5),
    "numbers of two registers": scattered("ENSG{:011}", "{}", 0.3),
    "gene names, partly shared": subsets(gene_names),
    "positions, partly shared": subsets(positions),
    "bins on two chromosomes": serial("chr1:{}000", "chr11:{}000"),
    "positions with swapped alleles": swapped_alleles,
    "ordered pairs, partly shared": subsets(routes),
}
