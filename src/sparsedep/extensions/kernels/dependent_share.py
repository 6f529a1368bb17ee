"""Which shares of dependent rows the data leave plausible, by the likelihood of the mixture.

A few strongly dependent rows and many weakly dependent ones can fit almost equally well, so the
best fit alone says too much.
"""

import math
from typing import NamedTuple

import numpy as np

from sparsedep.extensions.kernels.averaging import gap_at
from sparsedep.extensions.kernels.cells import Grid
from sparsedep.sample import Floats

PLAUSIBLE = 3.0  # half the 95% point of χ² on two degrees of freedom, for ε and ρ
STEP = 1.1  # the ratio between neighbouring shares that are tried


class Shares(NamedTuple):
    """The least and the largest share of dependent rows that the data allow."""

    least: float
    most: float


def plausible_shares(grid: Grid, counts: Floats) -> Shares:
    """Return the range of ε in a 95% likelihood region for (ε, ρ), given the cells' counts."""
    last = math.atanh(1 - grid.smallest_gap)
    z = np.append(np.arange(0.01, 0.3, 0.01), np.arange(0.3, last, 0.05))
    shares = np.geomspace(1 / grid.n, 1, round(math.log(grid.n, STEP)))
    filled = counts > 0
    excess = grid.ratios(gap_at(z))[:, filled] - 1
    with np.errstate(divide="ignore"):  # at ε = 1, a ρ near 1 rules some cells out
        fits = np.array([(np.log1p(share * excess) @ counts[filled]).max() for share in shares])
    plausible = shares[fits >= fits.max() - PLAUSIBLE]
    # The range ends somewhere before the next share tried, on either side.
    return Shares(max(plausible[0] / STEP, 1 / grid.n), min(plausible[-1] * STEP, 1.0))
