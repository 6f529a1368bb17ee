"""HC+ (not in the paper): the supremum of `hc` over the u with Ψ(u) ≥ 1/n only."""

import numpy as np

from sparsedep.extensions.kernels.supremum_null import null_supremum
from sparsedep.kernels.supremum import supremum
from sparsedep.sample import Floats, Sample

STYLE = {"label": "HC+", "color": "#e6820e", "marker": "X"}
MIN_N = 20
SHORTCUTS_FOR = (1.3241, 5.02246, 11.66614, 13.9927, 1.387378, 1.703766)


def score(f_hat: Floats, psi: Floats, n: int) -> Floats:
    """Return the score of `hc`, with every threshold below Ψ = 1/n raised to it."""
    psi = np.maximum(psi, 1 / n)  # points below the first threshold are counted at it
    return np.sqrt(n) * (f_hat - psi) / np.sqrt(psi * (1 - psi))


def statistic(sample: Sample) -> float:
    return supremum(score, sample)


def null_statistic(n: int, rng: np.random.Generator) -> float:
    """Draw one value of the statistic under the null, without drawing a sample."""
    return null_supremum(score, n, rng)
