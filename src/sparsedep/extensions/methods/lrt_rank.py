"""The most powerful rank test when ρ = 1 (not in the paper): the ranks' log-likelihood ratio.

The k dependent rows then form an increasing chain among the points (R, S), and

L = Σ over increasing chains of ε^k (1 − ε)^(n − k) n!²/(2n − k)! Π C(a + b, a),

where the product is over the chain's k + 1 gaps, in which a ranks of x and b of y are skipped.
It is exact up to 256 rows. docs/results/rank_oracle.md gives the error beyond.
"""

import numpy as np

from sparsedep.extensions.kernels import chains
from sparsedep.kernels.ranks import notes, null_sample, ranks
from sparsedep.mixture import Mixture
from sparsedep.sample import Floats, Sample

__all__ = ["notes", "null_sample", "numerical_null", "statistic"]

STYLE = {"label": "Rank LRT", "color": "black", "marker": "o", "linestyle": "dashed"}
MARGINS = "any"
NUMERICAL_FROM = 100_000
SHORTCUTS_FOR = (-9.27206, -0.8614152, -13.14698, 16.69173, -8.42524, -5.873643)


def statistic(sample: Sample, mixture: Mixture) -> float:
    return chains.log_ratio(ranks(sample), _epsilon(mixture))


def numerical_null(
    n: int, size: int, rng: np.random.Generator, two_sided: bool, mixture: Mixture
) -> Floats:
    """Draw `size` values of the statistic under the null, from the rows near the diagonal alone."""
    return chains.null_log_ratios(n, _epsilon(mixture), size, rng, two_sided)


def _epsilon(mixture: Mixture) -> float:
    if mixture.gap:
        raise ValueError(
            f"lrt_rank needs rho = 1, not 1 - {mixture.gap:g}: the likelihood of the ranks is "
            "known only there. chain_rank and adaptive_rank need no rho."
        )
    return mixture.epsilon
