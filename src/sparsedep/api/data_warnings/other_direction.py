"""The hint `other_direction`: the evidence has the sign that was not asked for.

It looks for each kind of dependence that the tests find: widespread, in shared hits, or in a few
rows whose ranks match closely. Each gets a p-value from a formula, so nothing is resampled.
"""

import math
from dataclasses import dataclass

import numpy as np

from sparsedep.api.data_warnings.rank_grid import RankGrid, is_strong
from sparsedep.api.data_warnings.subsets import spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning, option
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


def other_direction_warnings(
    x: Floats, y: Floats, grid: RankGrid, alternative: str, dependent_noise: bool, for_command: bool
) -> list[DataWarning]:
    """Give any strong evidence against a one-sided `alternative`, unless that for it is far more.

    With `dependent_noise`, as from linked rows or a shared scale, evidence of both signs arises by
    chance and the p-value would not hold. It is then left out, and much more evidence is needed.
    """
    if alternative == "two-sided":
        return []
    ranks = _untied_ranks(x, "x"), _untied_ranks(y, "y")

    def strongest(sign: int) -> Finding:
        found = [_widespread(grid, sign), _shared_hits(grid, sign)]
        if not dependent_noise:  # one group of linked rows can match closely by chance
            found.append(_close_ranks(*ranks, sign))
        return min(found, key=lambda each: each.log_p)

    sign = -1 if alternative == "greater" else 1
    other = strongest(sign)
    if not is_strong(other.log_p, dependent_noise):
        return []
    # A factor of two either way counts as a draw, which is worth a hint unless noise explains it.
    if other.evidence < (2 if dependent_noise else 0.5) * strongest(-sign).evidence:
        return []
    exponent = max(-300, math.ceil(other.log_p / math.log(10)))
    pvalue = "" if dependent_noise else f" (p is roughly 1e{exponent} or less)"
    strength = "are signs" if dependent_noise else "is strong evidence"
    message = (
        f"There {strength} of {'negative' if sign < 0 else 'positive'} dependence, which "
        f"was not asked for: {other.words}{pvalue}. One column may be reversed, as by the opposite "
        "contrast, the other allele, or ln p beside -log p. If so, reverse it, or give "
        f"{option('alternative', 'less' if sign < 0 else 'greater', for_command)}. A direction "
        f"chosen after looking needs {option('alternative', 'two-sided', for_command)}."
    )
    return [DataWarning("other_direction", message)]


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


def _untied_ranks(values: Floats, name: str) -> np.ndarray:
    """Rank from 0. Ties get a fixed random order, as that of the rows is shared by x and y."""
    values = spaced_rows(values, MOST_RANKED)
    shuffle = stream(0, "other direction", name).permutation(values.size)
    ranks = np.empty(values.size, np.intp)
    ranks[shuffle[np.argsort(values[shuffle], kind="stable")]] = np.arange(values.size)
    return ranks
