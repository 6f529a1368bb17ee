"""Drawing from the Gaussian mixture and from its copula form."""

from typing import Any

import numpy as np

from sparsedep.mixture import Mixture
from sparsedep.sample import Floats, contaminated_rows


def draw_pairs(
    n: int,
    mixture: Mixture,
    *,
    margins: tuple[Any, Any] | None = None,
    both_signs: bool = False,
    rng: Any = None,
) -> tuple[Floats, Floats]:
    """Draw n independent pairs (x, y) from the mixture.

    `margins` is a pair of continuous SciPy distributions, which gives the copula model.
    With `both_signs`, a contaminated pair has correlation +ρ or −ρ, each with probability 1/2.

    >>> from scipy import stats
    >>> x, y = draw_pairs(1000, Mixture(0.1, 0.9), margins=(stats.expon(), stats.t(3)), rng=1)
    >>> x.shape, bool(x.min() > 0)
    ((1000,), True)
    """
    rng = np.random.default_rng(rng)
    x, y = rng.standard_normal((2, n))
    rows, signs = contaminated_rows(n, mixture.epsilon, both_signs, rng)
    y[rows] = correlate(signs * x[rows], y[rows], mixture)
    if margins is None:
        return x, y
    return to_margin(x, margins[0]), to_margin(y, margins[1])


def correlate(x: Floats, z: Floats, mixture: Mixture) -> Floats:
    """Return ρx + √(1 − ρ²) z, which has correlation ρ with x if z is independent of it."""
    return mixture.rho * x + np.sqrt(mixture.gap * (1 + mixture.rho)) * z


def to_margin(z: Floats, distribution: Any) -> Floats:
    """Turn standard normal values into the distribution's, as F⁻¹(Φ(z)).

    Each is computed from the nearer tail, so that large z stay distinct.
    """
    from scipy.special import ndtr

    if hasattr(distribution, "icdf"):  # SciPy's newer classes, such as stats.Normal
        lower, upper = distribution.icdf, distribution.iccdf
        # The first of these classes, in SciPy 1.15, were all continuous and had no pmf.
        discrete = hasattr(distribution, "pmf") and distribution.pmf(distribution.median()) > 0
    elif hasattr(distribution, "ppf"):
        lower, upper = distribution.ppf, distribution.isf
        discrete = not hasattr(distribution, "pdf")
    else:
        raise ValueError(f"a margin must be a SciPy distribution, not {distribution!r}")
    if discrete:
        raise ValueError("a margin must be a continuous distribution, not a discrete one")
    tail, low = ndtr(-np.abs(z)), z < 0
    values = np.empty_like(z)
    values[low], values[~low] = lower(tail[low]), upper(tail[~low])
    if np.isnan(values).any():
        raise ValueError("a margin's quantiles are NaN: check the distribution's parameters")
    return values
