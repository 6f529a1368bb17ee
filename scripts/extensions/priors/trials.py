"""Simulated log-likelihood ratios, from which the power of any prior follows at little cost."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from sparsedep.drawing import correlate
from sparsedep.extensions.kernels.averaging import Prior, gap_at, mixtures, separation
from sparsedep.extensions.kernels.cells import Grid
from sparsedep.extensions.kernels.normal_scores import normal_scores
from sparsedep.extensions.methods import adaptive, adaptive_rank
from sparsedep.kernels.ranks import null_sample
from sparsedep.methods import hc_rank, spearman
from sparsedep.mixture import Mixture
from sparsedep.sample import BaseSample, ContaminatedSample, Floats, Sample, contaminated_rows
from sparsedep.streams import stream

LEVEL = 0.05
SHIFTS = (1, 2, 3, 4)  # as for a normal mean: oracle power near 0.25, 0.65, 0.9 and 0.99
NULL_DRAWS = 10  # for each replicate


@dataclass(frozen=True)
class Trial:
    """For each strength, the mixtures' likelihood ratios under the null and in each cell."""

    grid: Grid
    cells: pd.DataFrame
    null: dict[float, Floats]  # (draw, mixture)
    found: dict[float, Floats]  # (cell, replicate, mixture)

    def power(self, prior: Prior) -> Floats:
        """Return the power in each cell of the test that averages with this prior."""
        weights = prior.weights(mixtures(self.grid, prior.strength)[0], self.grid.n)
        return _power(self.found[prior.strength] @ weights, self.null[prior.strength] @ weights)


def mixture_at(n: int, beta: float, shift: float) -> Mixture:
    """Find the mixture with ε = n^−β that is as far from the null as a normal mean of `shift`."""

    def at(z: float) -> Mixture:
        return Mixture(n**-beta, np.tanh(z), float(gap_at(np.array(z))))

    grid = adaptive.grid(n)
    return at(brentq(lambda z: separation(grid, _ratios(grid, at(z))[None])[0] - shift, 1e-6, 20))


def of_adaptive(n: int, betas: Sequence[float], strengths: Sequence[float], size: int) -> Trial:
    """Simulate `adaptive`. It sees only the counts on its grid, so no pairs need be drawn."""
    grid, cells = adaptive.grid(n), _cells(n, betas, size)
    laws = [grid.null, *(grid.null * _ratios(grid, mixture) for mixture in cells.mixture)]
    rng, terms = stream(0, "tuning", "adaptive", n), _terms(grid, strengths)
    null = _totals(laws[0], terms, n, NULL_DRAWS * size, rng)
    found = np.array([_totals(law, terms, n, size, rng) for law in laws[1:]])
    return Trial(grid, cells, _split(null, grid, strengths), _split(found, grid, strengths))


def of_adaptive_rank(
    n: int, betas: Sequence[float], strengths: Sequence[float], size: int
) -> Trial:
    """Simulate `adaptive_rank`, and the power of the better `rival` of `spearman` and `hc_rank`."""
    grid, cells = adaptive_rank.grid(n), _cells(n, betas, size)
    rng, terms = stream(0, "tuning", "adaptive_rank", n), _terms(grid, strengths)

    def measure(sample: Sample) -> Floats:
        rivals = [spearman.statistic(sample), hc_rank.statistic(sample)]
        return np.append(rivals, terms @ grid.count(normal_scores(sample)))

    null = np.array([measure(null_sample(n, rng)) for _ in range(NULL_DRAWS * size)])
    replicates = [list(map(measure, _samples(n, cells.mixture, rng))) for _ in range(size)]
    found = np.stack(replicates, axis=1)
    cells["rival"] = np.maximum(*(_power(found[..., k], null[:, k]) for k in (0, 1)))
    ratios = (_split(totals[..., 2:], grid, strengths) for totals in (null, found))
    return Trial(grid, cells, *ratios)


def _cells(n: int, betas: Sequence[float], size: int) -> pd.DataFrame:
    """List each cell's mixture, and the power of the oracle that sees the counts of `adaptive`."""
    cells = pd.DataFrame(itertools.product(betas, SHIFTS), columns=["beta", "shift"])
    cells["mixture"] = [mixture_at(n, *cell) for cell in cells.itertuples(index=False)]
    grid, rng = adaptive.grid(n), stream(0, "tuning", "oracle", n)
    ratios = np.array([_ratios(grid, mixture) for mixture in cells.mixture])
    null = _totals(grid.null, np.log(ratios), n, NULL_DRAWS * size, rng)
    cells["oracle"] = [
        _power(_totals(grid.null * ratio, np.log(ratio), n, size, rng), law)
        for ratio, law in zip(ratios, null.T, strict=True)
    ]
    return cells


def _samples(n: int, cells: Iterable[Mixture], rng: np.random.Generator) -> Iterable[Sample]:
    """Draw one replicate of every cell. Cells of one ε share a base, which is sorted once."""
    x, z = rng.standard_normal((2, n))
    for epsilon, panel in itertools.groupby(cells, lambda mixture: mixture.epsilon):
        base = BaseSample(x, z, contaminated_rows(n, epsilon, False, rng)[0])
        for mixture in panel:
            yield ContaminatedSample(base, correlate(base.moved.x, base.moved.y, mixture))


def _ratios(grid: Grid, mixture: Mixture) -> Floats:
    return 1 + mixture.epsilon * (grid.ratios(np.array([mixture.gap]))[0] - 1)


def _terms(grid: Grid, strengths: Sequence[float]) -> Floats:
    return np.concatenate([mixtures(grid, strength)[1] for strength in strengths])


def _totals(law: Floats, terms: Floats, n: int, size: int, rng: np.random.Generator) -> Floats:
    """Sum the log-likelihood `terms` over `size` draws of the counts, a block at a time."""
    blocks = (min(1000, size - start) for start in range(0, size, 1000))
    return np.concatenate([rng.multinomial(n, law / law.sum(), k) @ terms.T for k in blocks])


def _split(totals: Floats, grid: Grid, strengths: Sequence[float]) -> dict[float, Floats]:
    ends = np.cumsum([mixtures(grid, strength)[0].size for strength in strengths])
    parts = np.split(totals, ends[:-1], axis=-1)
    return {s: np.exp(np.minimum(part, 500)) for s, part in zip(strengths, parts, strict=True)}


def _power(found: Floats, null: Floats) -> Floats:
    return np.mean(found > np.quantile(null, 1 - LEVEL), axis=-1)
