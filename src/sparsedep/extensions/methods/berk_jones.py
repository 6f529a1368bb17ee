"""Berk–Jones (not in the paper): the supremum of n K(F̂(u), Ψ(u)) over the u with F̂(u) > Ψ(u).

K(a, b) = a log(a/b) + (1 − a) log((1 − a)/(1 − b)), and F̂ and Ψ are those of `hc`.
"""

import numpy as np
from scipy.special import rel_entr

from sparsedep.extensions.kernels.supremum_null import null_supremum
from sparsedep.kernels.supremum import supremum
from sparsedep.sample import Floats, Sample

STYLE = {"label": "Berk–Jones", "color": "#8c564b", "marker": ">"}
MIN_N = 20
SHORTCUTS_FOR = (0.8760971, 13.38714, 127.6004, 43.59482, 4.768223, 2.243719)


def score(f_hat: Floats, psi: Floats, n: int) -> Floats:
    """Return n K(F̂, Ψ), with the sign of F̂ − Ψ."""
    divergence = rel_entr(f_hat, psi) + rel_entr(1 - f_hat, 1 - psi)
    # Negative where F̂ < Ψ, which never wins (F̂ ends at 1) but lets the search skip those u.
    return n * np.sign(f_hat - psi) * divergence


def statistic(sample: Sample) -> float:
    return supremum(score, sample)


def null_statistic(n: int, rng: np.random.Generator) -> float:
    """Draw one value of the statistic under the null, without drawing a sample."""
    return null_supremum(score, n, rng)
