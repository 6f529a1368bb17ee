"""The paper's mixture at ρ = 1: y is a copy of x in a share ε = n^−β of the rows.

It is meant for rank tests, so the margins are uniform, which is the quickest to draw.
"""

from numpy.random import Generator

from sparsedep.mixture import Mixture
from sparsedep.sample import Floats


def mixture(n: int, beta: float) -> Mixture:
    return Mixture(n**-beta, rho=1)


def draw(n: int, rng: Generator, beta: float) -> tuple[Floats, Floats]:
    """Draw n uniform pairs, and copy x into y in each row with probability n^−β."""
    x, y = rng.random((2, n))
    rows = rng.choice(n, rng.binomial(n, mixture(n, beta).epsilon), replace=False)
    y[rows] = x[rows]
    return x, y
