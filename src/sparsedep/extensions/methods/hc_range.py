"""A step from `hc` to `hc_rank`: `hc` over the rank test's range, 1/n ≤ Ψ(u) ≤ 3/4."""

import numpy as np

from sparsedep.extensions.kernels.supremum_null import null_supremum
from sparsedep.extensions.methods import hc_plus
from sparsedep.kernels.supremum import supremum
from sparsedep.sample import Floats, Sample

STYLE = {"label": "HC, rank test's range"}
PUBLIC = False
SHORTCUTS_FOR = (1.3241, 5.02246, 1.3241, 13.9927, 1.387378, 1.703766)


def score(f_hat: Floats, psi: Floats, n: int) -> Floats:
    """Return the score of `hc_plus` where Ψ ≤ 3/4, and a value that cannot win elsewhere."""
    # Floored at zero, which only a sample with no excess anywhere in the range would notice.
    return np.where(psi <= 0.75, np.maximum(hc_plus.score(f_hat, psi, n), 0), -psi)


def statistic(sample: Sample) -> float:
    return supremum(score, sample)


def null_statistic(n: int, rng: np.random.Generator) -> float:
    """Draw one value of the statistic under the null, without drawing a sample."""
    return null_supremum(score, n, rng)
