"""The parameters of the mixture (1 − ε) N(0, I) + ε N(0, Σ_ρ)."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Mixture:
    """A share `epsilon` of the pairs has correlation `rho`; the others are independent.

    `gap` is 1 − ρ. It is carried on its own because the paper takes it down to 1e-14,
    where subtraction would leave two correct digits.

    >>> Mixture.from_exponents(n=10_000, beta=0.75, gamma=1.0)
    Mixture(epsilon=0.001, rho=0.9999, gap=0.0001)
    """

    epsilon: float
    rho: float
    gap: float = math.nan

    def __post_init__(self) -> None:
        if not 0 <= self.epsilon < 0.5:
            raise ValueError(f"epsilon must be in [0, 1/2), not {self.epsilon}")
        if not 0 <= self.rho <= 1:
            raise ValueError(f"rho must be in [0, 1], not {self.rho}")
        if math.isnan(self.gap):
            object.__setattr__(self, "gap", 1 - self.rho)
        elif self.gap < 0 or abs(self.rho + self.gap - 1) > 1e-12:
            raise ValueError(f"gap must be 1 - rho, but rho = {self.rho} and gap = {self.gap}")

    @classmethod
    def from_exponents(cls, n: int, beta: float, gamma: float) -> "Mixture":
        """Take ε = n^−β, with ρ = n^−γ in the dense regime and 1 − n^−γ in the sparse one."""
        if not gamma > 0:
            raise ValueError(f"gamma must be positive, not {gamma}")
        small, large = n**-gamma, -math.expm1(-gamma * math.log(n))
        rho, gap = (small, large) if is_dense(beta) else (large, small)
        return cls(n**-beta, rho, gap)


def is_dense(beta: float) -> bool:
    """Tell whether β belongs to the dense regime, β ≤ 1/2."""
    if not 0 < beta < 1:
        raise ValueError(f"beta must be in (0, 1), not {beta}")
    return beta <= 0.5
