"""The extremes test: it rejects for small min |U_i|, where U = (X − Y)/√2."""

import math

import numpy as np

from sparsedep.sample import Sample

STYLE = {"label": "Extremes", "color": "#1f5fbf", "marker": "^"}
BLOCK = 1 << 15  # rows at a time, to stay in the cache


def statistic(sample: Sample) -> float:
    """Return min |U_i|. A base's minimum is reused if the row that attains it has not moved.

    That holds only for a minimum. To try another statistic, replace this whole function.
    """
    base = sample.base
    if base and base.once(_smallest) < base.moved.once(_smallest):  # its closest row has stayed
        return min(base.once(_smallest), _smallest(sample.moved))
    return _smallest(sample)


def pvalue(statistic: float, n: int) -> float:
    """Return the exact p-value, 1 − (1 − Ψ(statistic))^n, where Ψ(u) = 2Φ(u) − 1."""
    psi = math.erf(statistic / math.sqrt(2))
    return -math.expm1(n * math.log1p(-psi)) if psi < 1 else 1.0


def power(n: float, epsilon: float, gap: float, level: float) -> float:
    """Return the exact power against the mixture with this ε, and this gap 1 − ρ.

    The test rejects if some |U_i| ≤ u, where Ψ(u) = 1 − (1 − level)^(1/n). A contaminated U has
    the variance 1 − ρ, so a row passes u with the chance (1 − ε) Ψ(u) + ε Ψ(u/√(1 − ρ)).
    """
    from scipy.special import erfinv  # slow to import, and no p-value needs it

    psi = -math.expm1(math.log1p(-level) / n)
    chance = (1 - epsilon) * psi + epsilon * math.erf(erfinv(psi) / math.sqrt(gap))
    return -math.expm1(n * math.log1p(-chance))


def law_holds(sample: Sample) -> bool:
    """Tell whether `pvalue` applies. If some |x| = |y|, as in rounded data, it could give 0."""
    return not np.any(np.abs(sample.x) == np.abs(sample.y))


def notes(sample: Sample) -> list[str]:
    """Tell the user if the rows were permuted because `pvalue` does not apply."""
    if sample.once(law_holds):
        return []
    return ["extremes permuted the rows, as |x| = |y| exactly in some; prefer a rank test."]


def _smallest(sample: Sample) -> float:
    blocks = (slice(start, start + BLOCK) for start in range(0, sample.n, BLOCK))
    distances = (np.abs(sample.x[rows] - sample.y[rows]).min() for rows in blocks)
    return min(distances, default=math.inf) / math.sqrt(2)
