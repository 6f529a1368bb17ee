"""What the paper says of its figures and tests, in our words, with the rule that decides it."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from sparsedep.boundaries import detection_boundary, extremes_boundary
from sparsedep.mixture import is_dense
from sparsedep.study.intervals import Estimate
from sparsedep.study.summaries import Results

DENSE, SPARSE = (0.2, 0.4), (0.6, 0.8)
LARGE = 0.10  # a difference in power that counts as large; below it, two tests are alike
SLIGHT = 0.05  # the most by which a powerless test may exceed the level
# The permutations that the paper takes. It gives no count for the U-LRT and the V-LRT.
PERMUTATIONS = {"lrt": 1000, "lrt_u": 1000, "lrt_v": 1000, "hc": 200, "hc_plugin": 200}
PERMUTATIONS["hc_rank"] = 100_000
CellChoice = Literal["detectable", "undetectable", "easiest", "hardest"]
Verdict = Literal["confirmed", "not confirmed", "inconclusive"]


@dataclass(frozen=True)
class Check:
    """`test`'s power, less `rival`'s if there is one, should lie between `above` and `below`.

    With `over_level`, the level is subtracted instead. `cells` says over which γ of each β the
    power is averaged: all those on one side of the `boundary`, or only the easiest or the hardest.
    The default bounds of ±2 stand for no bound at all.
    """

    test: str
    betas: tuple[float, ...]
    rival: str | None = None
    above: float = -2.0
    below: float = 2.0
    cells: CellChoice = "detectable"
    over_level: bool = False
    boundary: Callable[[float], float] = detection_boundary

    def decisions(self, results: Results, beta: float) -> pd.DataFrame:
        """Give the rows of the rule's cells at one β, which are none if the run lacks any part."""
        if not {self.test, self.rival or self.test} <= set(results.styles):
            return pd.DataFrame()
        rows = results.decisions(self.test, self.rival, beta=beta)
        ease = ((rows.gamma - self.boundary(beta)) * (-1 if is_dense(beta) else 1)).round(9)
        chosen = {
            "detectable": ease > 0,
            "undetectable": ease < 0,
            "easiest": (ease == ease.max()) & (ease > 0),
            "hardest": (ease == ease.min()) & (ease < 0),
        }[self.cells]
        return rows[chosen]

    def measure(self, results: Results, rows: pd.DataFrame) -> Estimate | None:
        """Estimate the mean of these rows over their γ, less the level if that is asked for."""
        if rows.empty:
            return None
        less = results.level if self.over_level else 0.0
        return Estimate(*(each - less for each in astuple(results.mean(rows))))

    def worst(self, results: Results, rows: pd.DataFrame) -> tuple[float, float]:
        """Give the γ at which the quantity comes nearest to a bound or passes it, and its value."""
        found = results.by_cell(rows, "gamma") - (results.level if self.over_level else 0.0)
        room = np.minimum(found - self.above, self.below - found).round(9)
        return room.idxmin(), found[room.idxmin()]

    def turns(self, results: Results, rows: pd.DataFrame) -> dict[float, Verdict]:
        """Find each γ without which the verdict would be another, and give that verdict."""
        whole = self.verdict(self.measure(results, rows))
        parts = {gamma: rows[rows.gamma != gamma] for gamma in sorted(set(rows.gamma))}
        without = {g: self.verdict(self.measure(results, part)) for g, part in parts.items()}
        return {gamma: verdict for gamma, verdict in without.items() if verdict != whole}

    def verdict(self, found: Estimate | None) -> Verdict:
        """Confirm if the whole interval is within the bounds, and deny if it is all outside."""
        if found and self.above < found.lower and found.upper < self.below:
            return "confirmed"
        if found and (found.upper <= self.above or self.below <= found.lower):
            return "not confirmed"
        return "inconclusive"


def overall(verdicts: list[Verdict]) -> Verdict:
    """Give a claim the least favourable of the verdicts on its parts."""
    if "not confirmed" in verdicts:
        return "not confirmed"
    return "inconclusive" if "inconclusive" in verdicts else "confirmed"


def powerless(test: str, betas: tuple[float, ...]) -> Check:
    """Ask that a test's power exceed the level by less than SLIGHT."""
    return Check(test, betas, below=SLIGHT, over_level=True)


def rises(test: str, betas: tuple[float, ...]) -> list[Check]:
    """Ask that a test be weak at the hardest γ, and strong at the easiest."""
    weak = Check(test, betas, below=0.25, cells="hardest")
    return [weak, Check(test, betas, above=0.75, cells="easiest")]


def alike(test: str, rival: str, betas: tuple[float, ...]) -> Check:
    """Ask that the powers of two tests differ by less than LARGE."""
    return Check(test, betas, rival, above=-LARGE, below=LARGE)


def beats(test: str, rival: str, betas: tuple[float, ...], by: float = 0.0) -> Check:
    """Ask that a test's power exceed its rival's by more than `by`."""
    return Check(test, betas, rival, above=by)


CLAIMS: dict[str, dict[str, list[Check]]] = {
    "Figure 1": {
        "In line with the theory, the LRT goes from weak to strong across the boundary.": rises(
            "lrt", DENSE + SPARSE
        ),
        "In line with the theory, HC gains power inside the boundary in both regimes.": [
            Check("hc", DENSE + SPARSE, above=SLIGHT, cells="easiest", over_level=True),
        ],
        "In line with the theory, Pearson's test is strong when dense and powerless when sparse.": [
            Check("pearson", DENSE, above=0.75, cells="easiest"),
            powerless("pearson", SPARSE),
        ],
        "In line with the theory, the extremes test is powerless when dense, and behind HC when "
        "sparse.": [powerless("extremes", DENSE), beats("hc", "extremes", SPARSE)],
        "When dense, HC is far less powerful than the LRT.": [beats("lrt", "hc", DENSE, LARGE)],
        "When dense, Pearson's test beats HC.": [beats("pearson", "hc", DENSE)],
        "When dense, plug-in HC and HC perform alike.": [alike("hc_plugin", "hc", DENSE)],
        "When moderately sparse, plug-in HC is behind HC.": [beats("hc", "hc_plugin", (0.6,))],
        "When very sparse, plug-in HC is powerless.": [powerless("hc_plugin", (0.8,))],
    },
    "Figure 2": {
        "When dense, HC rank is far more powerful than HC.": [beats("hc_rank", "hc", DENSE, LARGE)],
        "When moderately sparse, HC rank is far more powerful than HC.": [
            beats("hc_rank", "hc", (0.6,), LARGE)
        ],
        "When very sparse, HC rank is powerless.": [powerless("hc_rank", (0.8,))],
        "When very sparse, the covariance rank test is powerless.": [powerless("spearman", (0.8,))],
    },
    "Figure 3": {
        "When dense, the U-LRT and the V-LRT keep up with the full LRT.": [
            alike("lrt", "lrt_u", (0.4,)),
            alike("lrt", "lrt_v", (0.4,)),
        ],
        "When sparse, the V-LRT has next to no power.": [powerless("lrt_v", (0.6,))],
        "When sparse, the U-LRT stays close to the full LRT.": [alike("lrt", "lrt_u", (0.6,))],
        "When sparse, the U-LRT is plainly behind the full LRT.": [beats("lrt", "lrt_u", (0.6,))],
    },
    # These three are limit theorems. Their rules reuse the bounds of the claims above.
    "Proposition 1, with Remark 1": {
        "The covariance test goes from weak to strong across the dense boundary, is powerless when "
        "sparse, and performs like Pearson's.": [
            *rises("covariance", DENSE),
            powerless("covariance", SPARSE),
            alike("covariance", "pearson", DENSE + SPARSE),
        ],
    },
    "Proposition 3": {
        "The extremes test is powerless below γ = 2β, and grows strong above it.": [
            replace(
                powerless("extremes", (0.8,)), cells="undetectable", boundary=extremes_boundary
            ),
            Check("extremes", (0.8,), above=0.75, cells="easiest", boundary=extremes_boundary),
        ],
    },
    "Proposition 4": {
        "The covariance rank test goes from weak to strong across the dense boundary.": rises(
            "spearman", DENSE
        ),
    },
}
