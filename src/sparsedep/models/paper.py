"""The paper's mixture: ε = n^−β, and ρ = n^−γ if β ≤ 1/2, or else 1 − n^−γ."""

import numpy as np
from numpy.random import Generator

from sparsedep.mixture import Mixture
from sparsedep.sample import ContaminatedSample, Replicate, Sample

MARGINS = "standard normal"


def mixture(n: int, beta: float, gamma: float) -> Mixture:
    return Mixture.from_exponents(n, beta, gamma)


def draw(
    n: int, rng: Generator, beta: float, gamma: float, replicate: Replicate | None = None
) -> Sample:
    """Make n pairs from independent normal x and z: y = z, but for a share ε of the rows.

    The study passes a stored `replicate` of x and z, from which it makes the sample of every cell.
    A plain pair of arrays (x, y) may be returned too, though the tests then take longer.
    """
    law = mixture(n, beta, gamma)
    replicate = replicate or Replicate(*rng.standard_normal((2, n)))
    base, signs = replicate.choose_rows(law.epsilon, rng)
    x, z = signs * base.moved.x, base.moved.y  # on the chosen rows alone
    return ContaminatedSample(base, law.rho * x + np.sqrt(law.gap * (1 + law.rho)) * z)
