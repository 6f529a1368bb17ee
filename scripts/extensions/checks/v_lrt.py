"""The V-LRT's power at β = 0.6, which is too near our rule's bound for whole samples to decide.

It is measured under both readings of the paper. Centred, as in our study, the test also sees each
column, as it does under permutation. Not centred, it is the best test of V alone.

Either statistic is a sum over the rows. So only a few rows, among them all contaminated
ones, are drawn as pairs, and the others' sum comes from the null law.
"""

import math
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats

from sparsedep import Mixture, detection_boundary
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.drawing import correlate
from sparsedep.kernels import projection
from sparsedep.methods.lrt_v import term
from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study.claims import SLIGHT, powerless
from sparsedep.study.intervals import Estimate

BETA = 0.6  # of the paper's claim
BATCHES, DRAWS = 10, 5000
READINGS = {True: "V and each column", False: "V alone"}


def scores(
    n: int, mixture: Mixture, size: int, rng: Generator, centred: bool
) -> tuple[Floats, Floats]:
    """Draw the statistic under the mixture and under the null, from the same random numbers."""
    a, counts = term(mixture), rng.binomial(n, mixture.epsilon, (size, 1))
    rest = a.null_totals(n - counts.max(), size, rng, centred)
    x, z = rng.standard_normal((2, size, counts.max()))

    def total(y: Floats) -> Floats:
        g = projection.at(a, x) + projection.at(a, y) if centred else 0
        return rest + (a((x - y) / np.sqrt(2), (x + y) / np.sqrt(2)) - g).sum(axis=1)

    return total(np.where(np.arange(counts.max()) < counts, correlate(x, z, mixture), z)), total(z)


def measure(
    seed: int, effort: float, n: int, level: float, grid: list[dict[str, Any]]
) -> pd.DataFrame:
    """Find the power at each γ of the paper's experiment that is inside the boundary."""
    gammas = [gamma for panel in grid if panel["beta"] == BETA for gamma in panel["gamma"]]
    rows, size = [], max(int(DRAWS * effort), math.ceil(1 / level))
    for gamma in (each for each in gammas if round(each - detection_boundary(BETA), 9) > 0):
        mixture = Mixture.from_exponents(n, BETA, gamma)
        for batch, centred in product(range(BATCHES), READINGS):
            rng = stream(seed, "v_lrt", gamma, batch)
            pvalues = resampled_pvalues(*scores(n, mixture, size, rng, centred))
            rows.append((n, level, gamma, batch, size, np.mean(pvalues <= level), centred))
    return pd.DataFrame(rows, columns=["n", "level", "gamma", "batch", "draws", "power", "centred"])


def tables(found: pd.DataFrame) -> list[Table | str]:
    if found.empty:
        return [f"The paper's experiment has no cell inside the boundary at β = {BETA}."]
    n, level = found.n.iloc[0], found.level.iloc[0]
    rows, rule = [], powerless("lrt_v", (BETA,))
    for centred, reading in READINGS.items():
        part = found[found.centred == centred]
        excess, by_gamma = (part.groupby(key).power.mean() - level for key in ("batch", "gamma"))
        ends = stats.t.interval(0.95, excess.size - 1, excess.mean(), excess.sem())
        estimate, worst = Estimate(excess.mean(), *ends), by_gamma.idxmax()
        cells = [f"{part.draws.sum():,}", f"below {SLIGHT}", f"{estimate:4}"]
        rows.append(
            [reading, *cells, f"{by_gamma[worst]:.3f} at {worst:g}", rule.verdict(estimate)]
        )
    caption = (
        f"The V-LRT's power less the level {level}, at n = {labels.size(n)} and β = {BETA}, "
        f"averaged over the γ inside the boundary. The 95% interval is from {BATCHES} "
        "independent batches, and counts the error of the null law."
    )
    return [Table(caption, ["The test sees", "Draws", "Rule", "Found", "Worst γ", "Outcome"], rows)]
