"""A quick measure of the evidence of dependence, for the checks that compare two readings.

It looks for each kind of dependence that the tests find: widespread, in shared hits, or in a few
rows whose ranks match closely. Each gets a p-value from a formula, so nothing is resampled.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparsedep.api.data_warnings.rank_grid import RankGrid
from sparsedep.api.data_warnings.subsets import spaced_rows
from sparsedep.kernels.sorting import argsort
from sparsedep.sample import Floats
from sparsedep.streams import stream

END_WORDS = {1: "highest", -1: "lowest"}
MOST_RANKED = 200_000  # ranking more rows than this would cost as much as all the other checks


@dataclass(frozen=True)
class Finding:
    """The best of so many `tries`, with its log likelihood ratio and a description of it."""

    evidence: float
    tries: int
    words: str

    @property
    def log_p(self) -> float:
        """Approximate log p, with Bonferroni's correction for the tries and the three kinds."""
        return math.log(3 * max(1, self.tries)) - self.evidence


class Evidence:
    """Two columns, with their ranks."""

    def __init__(self, x: Floats, y: Floats) -> None:
        self.x, self.y, self.grid = x, y, RankGrid(x, y)

    @cached_property
    def _ranks(self) -> tuple[np.ndarray, np.ndarray]:
        x, y = spaced_rows(self.x, MOST_RANKED), spaced_rows(self.y, MOST_RANKED)
        return untied_ranks(x, "x"), untied_ranks(y, "y")

    def strongest(self, sign: int, dependent_noise: bool) -> Finding:
        """Return the best evidence of dependence with this sign."""
        found = [_widespread(self.grid, sign), _shared_hits(self.grid, sign)]
        if not dependent_noise:  # one group of linked rows can match closely by chance
            found.append(_close_ranks(*self._ranks, sign))
        return min(found, key=lambda each: each.log_p)


def _widespread(grid: RankGrid, sign: int) -> Finding:
    correlation = grid.correlation(*grid.positions)
    # Where most of a column is one value, the correlation is far from normal.
    usable = all(margin.max() < grid.n / 2 for margin in grid.margins)
    evidence = grid.n * max(0, sign * correlation) ** 2 / 2 if usable else 0
    return Finding(evidence, 1, f"the rank correlation is about {correlation:.2g}")


def _shared_hits(grid: RankGrid, sign: int) -> Finding:
    overlaps = {end: grid.strongest_overlap(end, end * sign, share=0.5) for end in (1, -1)}
    end = max(overlaps, key=lambda each: overlaps[each].evidence)
    best = overlaps[end]
    words = (
        f"{best.rows:,} of the {best.x_rows:,} {END_WORDS[end]} rows of x are among the "
        f"{best.y_rows:,} {END_WORDS[end * sign]} of y, where chance gives {best.chance:,.1f}"
    )
    return Finding(best.evidence, grid.cut_pairs // 2, words)  # two corners hold half of the cuts


def _close_ranks(r: np.ndarray, s: np.ndarray, sign: int) -> Finding:
    """Count the rows whose ranks, or mirrored ranks, differ by at most 0, 1, 3, 7 and so on."""
    from scipy.special import rel_entr

    n = r.size
    gaps = 2 ** np.arange(int(math.log2(n)) - 1) - 1
    rows = np.bincount(np.abs(r - (s if sign > 0 else n - 1 - s)), minlength=n).cumsum()[gaps]
    chance = 2 * gaps + 1 - gaps * (gaps + 1) / n
    evidence = np.where(rows > chance, rel_entr(rows, chance) + rel_entr(n - rows, n - chance), 0)
    best = evidence.argmax()
    words = (
        f"{rows[best]:,} of {n:,} rows have nearly {'equal' if sign > 0 else 'opposite'} ranks, "
        f"where chance gives {chance[best]:,.1f}"
    )
    return Finding(float(evidence[best]), gaps.size, words)


def untied_ranks(values: Floats, name: str) -> np.ndarray:
    """Rank from 0. Ties get a fixed random order, as that of the rows is shared by x and y."""
    shuffle = stream(0, "other direction", name).permutation(values.size)
    ranks = np.empty(values.size, np.intp)
    ranks[shuffle[argsort(values[shuffle])[0]]] = np.arange(values.size)
    return ranks
