"""The paper's mixture: ε = n^−β, and ρ = n^−γ if β ≤ 1/2, or else 1 − n^−γ."""

from numpy.random import Generator

from sparsedep.drawing import draw_pairs
from sparsedep.mixture import Mixture
from sparsedep.sample import Floats

MARGINS = "standard normal"


def mixture(n: int, beta: float, gamma: float) -> Mixture:
    return Mixture.from_exponents(n, beta, gamma)


def draw(n: int, rng: Generator, beta: float, gamma: float) -> tuple[Floats, Floats]:
    """Draw n pairs. The study draws the same law faster, a panel at a time, in study/samples.py."""
    return draw_pairs(n, mixture(n, beta, gamma), rng=rng)
