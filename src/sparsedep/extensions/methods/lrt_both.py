"""The oracle of the mixture with both signs (not in the paper): Σ log (L_i(ρ) + L_i(−ρ))/2.

L_i(ρ) is the ratio of `lrt`, and L_i(−ρ) is the same with U and V exchanged. Changing the sign of
y leaves the statistic as it is, so the alternative makes no difference.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc, erfcinv

from sparsedep.kernels import projection
from sparsedep.kernels.likelihood import Term
from sparsedep.methods.lrt import term as one_sign
from sparsedep.mixture import Mixture
from sparsedep.sample import Floats, Sample

STYLE = {"label": "LRT, both signs", "color": "black", "marker": "o"}
PUBLIC = False
NUMERICAL_FROM = 3
SHORTCUTS_FOR = (-0.2319482, 1.836379, -2.48231, 3.357521, -0.04577316, 2.502935)


def statistic(sample: Sample, mixture: Mixture) -> float:
    u, v = (sample.x - sample.y) / math.sqrt(2), (sample.x + sample.y) / math.sqrt(2)
    return float(_log_ratios(one_sign(mixture), u, v).sum())


def numerical_null(
    n: int, size: int, rng: np.random.Generator, two_sided: bool, mixture: Mixture
) -> Floats:
    """Draw `size` values of the statistic under the null, without drawing any sample."""
    return projection.null_totals(_Ordered(one_sign(mixture)), n, size, rng, centred=False)


def _log_ratios(term: Term, u: Floats, v: Floats) -> Floats:
    plus, minus = (term.constant + term.u2 * a**2 + term.v2 * b**2 for a, b in ((u, v), (v, u)))
    return np.log1p(term.epsilon * (np.expm1(plus) + np.expm1(minus)) / 2)


@dataclass(frozen=True)
class _Ordered:
    """A summand with the null law of `_log_ratios`, but one peak, which the quadrature needs.

    It maps two standard normals to the smaller and the larger of |U| and |V|.
    """

    term: Term

    def __call__(self, u: Floats, v: Floats) -> Floats:
        beyond_smaller = np.sqrt(erfc(u / math.sqrt(2)))
        beyond_larger = beyond_smaller * erfc(v / math.sqrt(2))
        smaller, larger = (math.sqrt(2) * erfcinv(p) for p in (beyond_smaller, beyond_larger))
        return _log_ratios(self.term, smaller, larger)

    @property
    def width(self) -> float:
        return self.term.width
