"""Higher criticism: the supremum over u ≥ 0 of √n (F̂(u) − Ψ(u))/√(Ψ(u)(1 − Ψ(u))).

F̂ is the empirical distribution function of |U| = |X − Y|/√2, and Ψ(u) = 2Φ(u) − 1.
"""

import numpy as np

from sparsedep.kernels.criticism_null import null_criticisms
from sparsedep.kernels.supremum import supremum
from sparsedep.sample import Floats, Sample

STYLE = {"label": "HC", "color": "#d62728", "marker": "s"}
RESAMPLES = 200
NUMERICAL_FROM = 30  # the least n in scripts/extensions/checks/normal_laws.py
SHORTCUTS_FOR = (1.3241, 5.02246, 11.66614, 13.9927, 17.79922, 1.703766)


def score(f_hat: Floats, psi: Floats, n: int) -> Floats:
    """Standardise the excess of the share F̂ of close rows over the share Ψ that is expected."""
    return np.sqrt(n) * (f_hat - psi) / np.sqrt(psi * (1 - psi))


def statistic(sample: Sample) -> float:
    return supremum(score, sample)


def numerical_null(n: int, size: int, rng: np.random.Generator, two_sided: bool) -> Floats:
    """Draw `size` values of the statistic under the null, without drawing any sample.

    This does not call `score`. If you edit that, SHORTCUTS_FOR shows it, and this goes unused.
    """
    return null_criticisms(n, size, rng, two_sided)
