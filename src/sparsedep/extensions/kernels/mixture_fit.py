"""Which mixture fits the cell counts best, and which shares of dependent rows stay plausible.

A few strongly dependent rows and many weakly dependent ones can fit almost equally well, so the
best fit alone says too much.
"""

import math
from typing import NamedTuple

import numpy as np

from sparsedep.extensions.kernels.averaging import gap_at, last_z, sums
from sparsedep.extensions.kernels.cells import Grid
from sparsedep.sample import Floats

PLAUSIBLE = 3.0  # half the 95% point of χ² on two degrees of freedom, for ε and ρ
STEP = 1.1  # the ratio between neighbouring shares that are tried


class Shares(NamedTuple):
    """The least and the largest share of dependent rows that the data allow."""

    least: float
    most: float


class MixtureFit:
    """The likelihood of the cells' counts, maximised over ε at each of many ρ = tanh z."""

    def __init__(self, grid: Grid, counts: Floats) -> None:
        filled = counts > 0
        self.n, self.counts = grid.n, counts[filled]
        self.z = np.append(np.arange(0.01, 0.3, 0.01), np.arange(0.3, last_z(grid), 0.05))
        self.excess = np.ascontiguousarray(grid.ratios(gap_at(self.z))[:, filled]) - 1
        low, high = np.zeros(self.z.size), np.ones(self.z.size)
        for _ in range(40):  # the log-likelihood is concave in ε, so bisect on its slope
            middle = (low + high) / 2
            rising = sums(self.excess / (1 + middle[:, None] * self.excess), self.counts) > 0
            low, high = np.where(rising, middle, low), np.where(rising, high, middle)
        self.epsilon = low
        self.peaks = sums(np.log1p(low[:, None] * self.excess), self.counts)

    def best(self) -> tuple[float, float]:
        """Give the ε in [0, 1] and the ρ that fit best, or (0, 0) if independence does."""
        best = self.peaks.argmax()
        epsilon = float(self.epsilon[best])
        return (epsilon, math.tanh(self.z[best])) if epsilon > 0 else (0.0, 0.0)

    def plausible_shares(self) -> Shares:
        """Give the range of ε in a 95% likelihood region for (ε, ρ)."""
        shares = np.geomspace(1 / self.n, 1, round(math.log(self.n, STEP)))
        # Many ρ fit badly even at their own best ε, so the shares need not be tried with them.
        reached = self._fits(shares, self.excess[[self.peaks.argmax()]]).max()
        fits = self._fits(shares, self.excess[self.peaks >= reached - PLAUSIBLE])
        plausible = shares[fits >= fits.max() - PLAUSIBLE]
        # The range ends somewhere before the next share tried, on either side.
        return Shares(max(plausible[0] / STEP, 1 / self.n), min(plausible[-1] * STEP, 1.0))

    def _fits(self, shares: Floats, excess: Floats) -> Floats:
        """Give each share's largest log-likelihood ratio over the ρ whose `excess` is given."""
        with np.errstate(divide="ignore"):  # at ε = 1, a ρ near 1 rules some cells out
            return np.array([sums(np.log1p(share * excess), self.counts).max() for share in shares])
