"""The mean of exp(T) under permutation, which `adaptive_rank`'s tail bound takes to be below 2.

exp(T) averages products Π A[i, R_i], one matrix A for each mixture. Their means are permanents,
and come mostly from rare permutations, so plain permutations cannot check them.
"""

import math

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import ndtri

from sparsedep.extensions.kernels.averaging import components
from sparsedep.extensions.methods.adaptive_rank import MARKOV, PRIOR, grid
from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.streams import stream

SIZES = (20, 30, 50, 100, 300, 1000, 3000, 10**4, 10**5, 10**6)
SAMPLED_TO = 3000  # a weighted permutation takes n² steps


def measure(seed: int, effort: float) -> pd.DataFrame:
    rows = []
    for n in (n for n in SIZES if n <= max(10**6 * effort, SIZES[0])):
        mean = error = math.nan
        if n <= SAMPLED_TO * math.sqrt(effort):
            size = int(np.clip(5e7 * effort / n**2, 10, 20_000 * effort + 10))
            means = sampled_means(n, size, stream(seed, "markov", n))
            mean, error = means.mean(), means.std(ddof=1) / math.sqrt(size)
        rows.append(
            {"n": n, "permuted": mean, "error": error, "replaced": mean_with_replacement(n)}
        )
    return pd.DataFrame(rows)


def sampled_means(n: int, size: int, rng: Generator) -> Floats:
    """Unbiased estimates of the mean of exp(T)."""
    terms, log_weights = components(PRIOR, grid(n))
    cells = cell_matrix(n)
    parts = [product_means(np.exp(each)[cells], size, rng) for each in terms]
    return np.exp(log_weights) @ np.array(parts)


def product_means(matrix: Floats, size: int, rng: Generator) -> Floats:
    """Unbiased estimates of the mean of Π matrix[i, R_i], by sequential importance sampling.

    Each row takes a free column with a chance in proportion to its entry. The weight is then the
    product of the rows' means over their free columns.
    """
    n = len(matrix)
    free, weights = np.ones((size, n)), np.ones(size)
    for taken, row in enumerate(np.argsort(-matrix.var(axis=1))):  # the most uneven first
        sums = np.cumsum(free * matrix[row], axis=1)
        weights *= sums[:, -1] / (n - taken)
        chosen = np.argmax(sums > rng.random((size, 1)) * sums[:, -1:], axis=1)
        free[np.arange(size), chosen] = 0
    return weights


def cell_matrix(n: int) -> np.ndarray:
    """The cell of each pair of ranks."""
    z, (u_edges, v_edges) = _scores(n), grid(n).edges
    u = np.searchsorted(u_edges, np.abs(z[:, None] - z) * math.sqrt(0.5), "right") - 1
    v = np.searchsorted(v_edges, np.abs(z[:, None] + z) * math.sqrt(0.5), "right") - 1
    return u * (v_edges.size - 1) + v


def mean_with_replacement(n: int) -> float:
    """The exact mean of exp(T) if each pair of ranks is drawn anew from all n² of them."""
    terms, log_weights = components(PRIOR, grid(n))
    excess = np.expm1(terms) @ cell_counts(n) / n**2
    return float(np.exp(log_weights + n * np.log1p(excess)).sum())


def cell_counts(n: int) -> np.ndarray:
    """The number of pairs of ranks in each cell, without listing them."""
    z = _scores(n)
    u_edges, v_edges = (each[:, None] * math.sqrt(2) for each in grid(n).edges)
    inside = np.zeros((u_edges.size, v_edges.size), np.int64)
    for x in np.array_split(z, 1 + n // 500):  # count the y with |x − y| < a and |x + y| < b
        u_high, u_low, v_high, v_low = (
            np.searchsorted(z, end).astype(np.int32)
            for end in (x + u_edges, x - u_edges, v_edges - x, -v_edges - x)
        )
        lengths = np.minimum(u_high[:, None], v_high) - np.maximum(u_low[:, None], v_low)
        inside += np.maximum(lengths, 0).sum(axis=2)
    return np.diff(np.diff(inside, axis=0), axis=1).ravel()


def _scores(n: int) -> Floats:
    return ndtri((np.arange(n) + 0.5) / n)


def tables(found: pd.DataFrame) -> list[Table]:
    rows = [
        [
            labels.size(int(n)),
            "–" if math.isnan(permuted) else f"{permuted:.3f} ± {1.96 * error:.3f}",
            f"{replaced:.3f}",
            "yes" if np.fmax(permuted + 4 * error, replaced) < MARKOV else "no",
        ]
        for n, permuted, error, replaced in found[["n", "permuted", "error", "replaced"]].to_numpy()
    ]
    caption = (
        "The mean of exp(T) for adaptive_rank under the null: over permutations, by importance "
        "sampling with a 95% interval, and exactly for pairs of ranks drawn with replacement."
    )
    return [Table(caption, ["n", "Permutations", "With replacement", f"Below {MARKOV:g}"], rows)]
