"""The mixture (1 − ε) N(0, I) + ε N(0, Σ_ρ), with ε and ρ given directly."""

from numpy.random import Generator

from sparsedep.drawing import draw_pairs
from sparsedep.mixture import Mixture
from sparsedep.sample import Floats

MARGINS = "standard normal"


def mixture(n: int, epsilon: float, rho: float) -> Mixture:
    return Mixture(epsilon, rho)


def draw(n: int, rng: Generator, epsilon: float, rho: float) -> tuple[Floats, Floats]:
    return draw_pairs(n, mixture(n, epsilon, rho), rng=rng)
