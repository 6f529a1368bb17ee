"""The log-likelihood ratio Σ log L_i from V = (X + Y)/√2 alone.

L_i = 1 − ε + ε (1 + ρ)^(−1/2) exp(ρV²/(2(1 + ρ)))
"""

from math import log1p

from sparsedep.kernels.likelihood import Term
from sparsedep.mixture import Mixture
from sparsedep.sample import Sample

STYLE = {"label": "V-LRT", "color": "#1f5fbf", "marker": "^"}
RESAMPLES = 1000


def term(mixture: Mixture) -> Term:
    """Describe log L_i, one pair's term in the sum, by the coefficients of its exponent."""
    rho = mixture.rho
    return Term(mixture.epsilon, constant=-log1p(rho) / 2, v2=rho / (2 * (1 + rho)))


def statistic(sample: Sample, mixture: Mixture) -> float:
    return term(mixture).total(sample)
