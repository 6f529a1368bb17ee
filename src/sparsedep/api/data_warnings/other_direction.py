"""The hint `other_direction`: the evidence has the sign that was not asked for."""

import math

from sparsedep.api.data_warnings.rank_grid import Overlap, RankGrid, is_strong
from sparsedep.api.data_warnings.warning import DataWarning, option

END_WORDS = {1: "highest", -1: "lowest"}


def other_direction_warnings(
    grid: RankGrid, alternative: str, dependent_noise: bool, for_command: bool
) -> list[DataWarning]:
    """Give any strong evidence against a one-sided `alternative`, unless that for it is far more.

    With `dependent_noise`, as from linked rows or a shared scale, evidence of both signs arises by
    chance and the p-value would not hold. It is then left out, and much more evidence is needed.
    """
    if alternative == "two-sided":
        return []
    sign = -1 if alternative == "greater" else 1
    evidence, log_p, finding = _evidence(grid, sign)
    asked, _, _ = _evidence(grid, -sign)
    if dependent_noise:
        competes = evidence > 2 * asked
    else:
        competes = evidence > asked / 2
        finding += f" (p is roughly 1e{max(-300, math.ceil(log_p / math.log(10)))} or less)"
    if not (competes and is_strong(log_p, dependent_noise)):
        return []
    message = (
        f"There is strong evidence of {'negative' if sign < 0 else 'positive'} dependence, which "
        f"was not asked for: {finding}. One column may be reversed, as by the opposite contrast, "
        "the other allele, or ln p beside -log p. If so, reverse it, or give "
        f"{option('alternative', 'less' if sign < 0 else 'greater', for_command)}. A direction "
        f"chosen after looking needs {option('alternative', 'two-sided', for_command)}."
    )
    return [DataWarning("other_direction", message)]


def _evidence(grid: RankGrid, sign: int) -> tuple[float, float, str]:
    """Weigh the dependence of one sign, by the rank correlation and by the overlaps of the ends.

    Return a log likelihood ratio, the log of a p-value that allows for the search, and the finding.
    """
    overlaps = {end: grid.strongest_overlap(end, end * sign, share=1) for end in (1, -1)}
    # A cut of both columns has two opposite corners, of equal evidence. The smaller is the telling.
    end = min(overlaps, key=lambda each: overlaps[each].x_rows + overlaps[each].y_rows)
    best = overlaps[end]
    # Bonferroni's correction: the correlation gets half of the level, and the cuts share the rest.
    found = [(best.evidence, math.log(2 * max(1, grid.cut_pairs)), _in_words(best, end, sign))]
    # Where most of a column is one value, the correlation is far from normal.
    if all(margin.max() < grid.n / 2 for margin in grid.margins):
        correlation = grid.correlation(*grid.positions)
        evidence = grid.n * max(0, sign * correlation) ** 2 / 2
        found.append((evidence, math.log(2), f"the rank correlation is about {correlation:.2g}"))
    evidence, correction, finding = max(found, key=lambda each: each[0] - each[1])
    return evidence, correction - evidence, finding


def _in_words(overlap: Overlap, x_end: int, sign: int) -> str:
    return (
        f"{overlap.rows:,} of the {overlap.x_rows:,} {END_WORDS[x_end]} rows of x are among the "
        f"{overlap.y_rows:,} {END_WORDS[x_end * sign]} of y, where chance gives "
        f"{overlap.chance:,.1f}"
    )
