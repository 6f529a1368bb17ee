"""A numerical null law against the real one: permutations, or whole normal samples."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy import stats

from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import numerical_scores
from sparsedep.kernels.jit import kernel
from sparsedep.kernels.ranks import null_sample
from sparsedep.plugins import catalog
from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream

POINTS = (0.05, 0.01, 0.001)
SAFE = 1.1  # a law's tail may be this many times the real one
COARSE = 4.0  # an interval whose ends are further apart than this factor resolves nothing
SIDES = {"greater": "one", "two-sided": "two"}


def measure_laws(
    names: list[str], sizes: Mapping[int, tuple[int, int]], seed: int, effort: float
) -> pd.DataFrame:
    """Compare the tests' numerical null laws with their real ones, at several sample sizes.

    `sizes` gives, for each n, the numbers of real samples and of draws at full effort.
    """
    found: list[dict[str, str | float]] = []
    for n, counts in sizes.items():
        if n <= max(10**6 * effort, min(sizes)):
            size, draws = (max(20, int(count * effort)) for count in counts)
            found += compare(names, n, size, draws, seed)
    return pd.DataFrame(found)


def compare(
    names: list[str], n: int, size: int, draws: int, seed: int
) -> Iterator[dict[str, str | float]]:
    """Count the real and the drawn scores that reach each of the upper POINTS.

    The tests share their samples, so either all of them or none must be rank tests.
    """
    for name, both in zip(names, real_scores(names, n, size, seed), strict=True):
        # One-sided, each sample counts twice: (x, y) and (x, −y) seldom both score high.
        for alternative, real in zip(SIDES, (both.ravel(), both.max(axis=1)), strict=True):
            rng = stream(seed, "law", name, n, alternative)
            drawn = numerical_scores(Procedure(name, alternative), n, draws, rng)
            for point in POINTS:
                # A point of the pooled scores makes the comparison an exact two-sample test.
                least = np.quantile(np.append(real, drawn), 1 - point, method="higher")
                least -= 1e-9 * abs(least)
                yield {
                    "test": name,
                    "n": n,
                    "in_use": int(n >= (catalog.traits(name).numerical_from or 0)),
                    "alternative": alternative,
                    "point": point,
                    "real": real.size,
                    "real_reached": int(np.sum(real >= least)),
                    "drawn": drawn.size,
                    "drawn_reached": int(np.sum(drawn >= least)),
                }


def real_scores(names: list[str], n: int, size: int, seed: int) -> Floats:
    """Score the same null samples with each test, both as they are and with y negated."""
    procedures = [Procedure(name, "greater") for name in names]
    ranked = all(each.traits.ranked for each in procedures)
    rng, scores = stream(seed, "real", n, ranked), np.empty((len(names), size, 2))
    for k in range(size):
        sample = (
            null_sample(n, rng) if ranked else Sample(*(standard_normals(n, rng) for _ in "xy"))
        )
        sides = sample, sample.flipped()
        scores[:, k] = [[each.score(side) for side in sides] for each in procedures]
    return scores


@kernel
def standard_normals(n: int, rng: np.random.Generator) -> Floats:
    """Draw the same values as rng.standard_normal(n), but more quickly."""
    out = np.empty(n)
    for i in range(n):
        out[i] = rng.standard_normal()
    return out


def ratio_interval(found: pd.DataFrame, error: float) -> tuple[Floats, Floats]:
    """Give Clopper and Pearson's interval for the ratio of the law's tail to the real one."""
    drawn, real = found.drawn_reached.to_numpy(), found.real_reached.to_numpy()
    scale = (found.real / found.drawn).to_numpy()
    low = np.nan_to_num(stats.betaprime.ppf(error / 2, drawn, real + 1), nan=0)
    high = np.nan_to_num(stats.betaprime.isf(error / 2, drawn + 1, real), nan=np.inf)
    return low * scale, high * scale


def verdicts(found: pd.DataFrame) -> list[str]:
    """Judge each row, by intervals so wide that exact laws would all pass 19 times in 20."""
    low, high = ratio_interval(found, 0.05 / len(found))
    start, end = ratio_interval(found, 0.05)
    cases = {
        "too small": high < 1,
        "too large": low > SAFE,
        "safe side": low > 1,
        "unresolved": end > COARSE * start,
    }
    return np.select(list(cases.values()), list(cases), "agrees").tolist()


def tables(found: pd.DataFrame) -> list[Table]:
    """Lay out the comparisons, with a row for each test, n and number of sides."""
    low, high = ratio_interval(found, 0.05)
    tails = zip(
        found.real_reached / found.real, found.drawn_reached / found.drawn, low, high, strict=True
    )
    found = found.assign(
        cell=["{:.2%} / {:.2%} ({:.2f}–{:.2f})".format(*each) for each in tails],
        verdict=verdicts(found),
    )
    rows = [_row(group) for _, group in found.groupby(["test", "n", "alternative"])]
    caption = (
        "The real tail / the numerical law's tail, with a 95% interval for the second over the "
        "first. Real scores come from permutations for a rank test, and from normal samples "
        "otherwise; one-sided, each counts also with y negated. The verdicts widen the intervals "
        "to hold together (Bonferroni). A law is too small if it makes p-values too small, and "
        f"too large if it inflates them by more than {SAFE - 1:.0%}. A point is unresolved if its "
        f"interval spans more than a factor of {COARSE:g}."
    )
    points = [f"{100 * point:g}% point" for point in POINTS]
    return [Table(caption, ["Test", "n", "Sides", "Real", "Drawn", *points, "Verdict"], rows)]


def _row(group: pd.DataFrame) -> list[str]:
    first, off = group.iloc[0], group[group.verdict != "agrees"]
    n = labels.size(first.n) + ("" if first.in_use else " (law not used)")
    counts = f"{first.real:,}", f"{first.drawn:,}"
    words = [f"{v} at {100 * p:g}%" for v, p in zip(off.verdict, off.point, strict=True)]
    return [
        first.test,
        n,
        SIDES[first.alternative],
        *counts,
        *group.cell,
        "; ".join(words) or "agrees",
    ]
