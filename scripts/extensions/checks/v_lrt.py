"""The V-LRT's power at n = 10⁶ and β = 0.6, which is too near our rule's bound for whole samples.

Its margin-centred statistic is a sum over the rows. So only a few rows, among them all contaminated
ones, are drawn as pairs, and the others' sum comes from the null law.
"""

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats

from sparsedep import Mixture
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.drawing import correlate
from sparsedep.kernels import projection
from sparsedep.methods.lrt_v import term
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study.claims import SLIGHT, powerless
from sparsedep.study.summaries import Estimate

N, BETA, LEVEL = 10**6, 0.6, 0.05
GAMMAS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1)  # the paper's grid inside the boundary
BATCHES, DRAWS = 10, 5000


def scores(n: int, mixture: Mixture, size: int, rng: Generator) -> tuple[Floats, Floats]:
    """Under the mixture and under the null, from the same random numbers."""
    a, counts = term(mixture), rng.binomial(n, mixture.epsilon, (size, 1))
    rest = a.null_totals(n - counts.max(), size, rng, centred=True)
    x, z = rng.standard_normal((2, size, counts.max()))

    def total(y: Floats) -> Floats:
        g = sum(np.interp(abs(each), projection.GRID, projection.table(a)) for each in (x, y))
        return rest + (a((x - y) / np.sqrt(2), (x + y) / np.sqrt(2)) - g).sum(axis=1)

    return total(np.where(np.arange(counts.max()) < counts, correlate(x, z, mixture), z)), total(z)


def measure(seed: int, effort: float) -> pd.DataFrame:
    rows, size = [], max(int(DRAWS * effort), 20)
    for gamma in GAMMAS:
        for batch in range(BATCHES):
            rng = stream(seed, "v_lrt", gamma, batch)
            pvalues = resampled_pvalues(
                *scores(N, Mixture.from_exponents(N, BETA, gamma), size, rng)
            )
            rows.append((gamma, batch, size, np.mean(pvalues <= LEVEL)))
    return pd.DataFrame(rows, columns=["gamma", "batch", "draws", "power"])


def tables(found: pd.DataFrame) -> list[Table]:
    excess = found.groupby("batch").power.mean() - LEVEL
    ends = stats.t.interval(0.95, excess.size - 1, excess.mean(), excess.sem())
    estimate = Estimate(excess.mean(), *ends)
    verdict = powerless("lrt_v", (BETA,)).verdict(estimate)
    caption = (
        f"The V-LRT's power less the level {LEVEL}, at n = 10⁶ and β = {BETA}, averaged over the γ "
        f"inside the boundary. The 95% interval is from {excess.size} independent batches, and "
        "counts the error of the null law."
    )
    row = [f"{found.draws.sum():,}", f"below {SLIGHT}", f"{estimate:4}", verdict]
    return [Table(caption, ["Draws", "Rule", "Found", "Outcome"], [row])]
