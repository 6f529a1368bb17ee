"""Higher criticism: the supremum over u ≥ 0 of √n (F̂(u) − Ψ(u))/√(Ψ(u)(1 − Ψ(u))).

F̂ is the empirical distribution function of |U| = |X − Y|/√2, and Ψ(u) = 2Φ(u) − 1.
"""

import numpy as np

from sparsedep.kernels.supremum import null_supremum, supremum
from sparsedep.sample import Floats, Sample

STYLE = {"label": "HC", "color": "#d62728", "marker": "s"}
RESAMPLES = 200


def score(f_hat: Floats, psi: Floats, n: int) -> Floats:
    return np.sqrt(n) * (f_hat - psi) / np.sqrt(psi * (1 - psi))


def statistic(sample: Sample) -> float:
    return supremum(score, sample)


def null_statistic(n: int, rng: np.random.Generator) -> float:
    return null_supremum(score, n, rng)
