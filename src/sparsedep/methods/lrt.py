"""The oracle: the log-likelihood ratio Σ log L_i, from U = (X − Y)/√2 and V = (X + Y)/√2.

L_i = 1 − ε + ε (1 − ρ²)^(−1/2) exp(−ρU²/(2(1 − ρ)) + ρV²/(2(1 + ρ)))
"""

from math import log, log1p

from sparsedep.kernels.likelihood import Term
from sparsedep.mixture import Mixture
from sparsedep.sample import Sample

STYLE = {"label": "LRT", "color": "black", "marker": "o"}
RESAMPLES = 1000


def term(mixture: Mixture) -> Term:
    """Describe log L_i, one pair's term in the sum, by the coefficients of its exponent."""
    rho, gap = mixture.rho, mixture.gap
    return Term(
        mixture.epsilon,
        constant=-(log(gap) + log1p(rho)) / 2,
        u2=-rho / (2 * gap),
        v2=rho / (2 * (1 + rho)),
    )


def statistic(sample: Sample, mixture: Mixture) -> float:
    return term(mixture).total(sample)
