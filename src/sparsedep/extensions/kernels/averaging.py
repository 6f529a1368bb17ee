"""The likelihood ratio of the cell counts, averaged over a fixed set of mixtures.

The pairs are counted in the cells of a grid of (log |U|, |V|), and each mixture's likelihood ratio
is the exact one of those counts. So the statistic costs one histogram and one matrix product.

The mixtures' correlations lie evenly on Fisher's scale z = atanh ρ. Each gets the share ε, at most
1/2, that makes it just detectable. The weights fade out near 1 − ρ = n⁻², where the paper's
detection boundary ends. scripts/extensions/priors/ has the search that chose them.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sparsedep.extensions.kernels.cells import Grid
from sparsedep.kernels.jit import summing_kernel
from sparsedep.sample import Floats

STEP = 0.3  # between neighbouring mixtures, in Fisher's z = atanh ρ


@dataclass(frozen=True)
class Prior:
    """Which mixtures are averaged over, and with what weights.

    Each ρ gets the ε at which it is just detectable: its `separation` is `strength`.
    The weight `dense` starts at the smallest ρ and shrinks by `decay` at each step. The rest is
    spread in proportion to z^`tilt`, and fades out past 1 − ρ = `fade`/n².
    """

    strength: float
    dense: float
    decay: float = 0.0
    tilt: float = 0.0
    fade: float = 0.0

    def log_average(self, grid: Grid, counts: Floats) -> float:
        """Give log Σ_k w_k L_k, where L_k is the k-th mixture's likelihood ratio of the counts."""
        terms, log_weights = components(self, grid)
        weighted = sums(terms, counts) + log_weights
        top = weighted.max()
        return float(top + np.log(np.exp(weighted - top).sum()))

    def weights(self, z: Floats, n: int) -> Floats:
        """Give the weight of the mixture at each z. The weights sum to 1."""
        start = self.decay ** np.arange(z.size)
        rest = z**self.tilt / (1 + self.fade / (n**2 * gap_at(z)))
        return self.dense * start / start.sum() + (1 - self.dense) * rest / rest.sum()


@lru_cache(maxsize=16)
def components(prior: Prior, grid: Grid) -> tuple[Floats, Floats]:
    """Give each mixture's log-likelihood ratio in each cell, and the logarithm of its weight.

    They do not depend on the sample, so they are computed once for all its permutations.
    """
    z, terms = mixtures(grid, prior.strength)
    return terms, np.log(prior.weights(z, grid.n))


@lru_cache(maxsize=16)
def mixtures(grid: Grid, strength: float) -> tuple[Floats, Floats]:
    """Choose the mixtures. Give each one's z, and its log-likelihood ratio in each cell."""
    # Start where ε = 1/2 is detectable: smaller ρ would spend the dense weight on nothing.
    first = math.atanh(min(max(2 * strength / math.sqrt(grid.n), 0.1), 0.5))
    z = np.arange(first, last_z(grid) + STEP, STEP)
    excess = grid.ratios(gap_at(z)) - 1
    low, high = np.full(z.size, 0.1 / grid.n), np.full(z.size, 0.5)
    for _ in range(20):  # bisect for the ε at which each mixture is just detectable
        epsilon = np.sqrt(low * high)
        weak = separation(grid, 1 + epsilon[:, None] * excess) < strength
        low, high = np.where(weak, epsilon, low), np.where(weak, high, epsilon)
    return z, np.log1p(high[:, None] * excess)


def separation(grid: Grid, ratios: Floats) -> Floats:
    """Measure how easy each mixture is to detect, from its row of likelihood ratios.

    The measure is the shift of a normal mean that lies at the same Hellinger distance from its
    null. Unlike a variance, it also suits mixtures in which a few pairs carry all the evidence.
    """
    return np.sqrt(4 * grid.n * sums((np.sqrt(ratios) - 1) ** 2, grid.null))


def gap_at(z: Floats) -> Floats:
    """Give 1 − ρ at ρ = tanh z, without the rounding of a subtraction."""
    return 2 / (1 + np.exp(2 * z))


def last_z(grid: Grid) -> float:
    """Give the z of the largest ρ that the grid resolves."""
    return math.log(2 / grid.smallest_gap - 1) / 2


@summing_kernel
def sums(terms: Floats, counts: Floats) -> Floats:
    """Give terms @ counts. Unlike in BLAS, the rounding does not depend on the threads."""
    out = np.empty(terms.shape[0])
    for k in range(out.size):
        row, total = terms[k], 0.0
        for i in range(counts.size):
            total += row[i] * counts[i]
        out[k] = total
    return out
