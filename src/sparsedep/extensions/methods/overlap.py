"""A scan over the overlaps of x's top a rows with y's top b, with soft cuts (not in the paper).

With ranks R and S counted from one end, a row is in the top a to the degree
f_a(R) = 1/(1 + (R/a)^(4/3)), and not at all beyond n/4. The likelihood ratio of a few extra rows in
the overlap is

    L_ab = Π over rows of (1 + λ f_a(R) f_b(S)) × exp(−λ Σf_a Σf_b / n),

where λ makes them just detectable. The statistic is log Σ w_ab L_ab. For both tails, L_ab is the
mean of the high end's, the low end's and their product.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.random import Generator
from scipy.special import xlogy

from sparsedep.extensions.kernels.rank_table import (
    corners,
    edges,
    score_null_tables,
    table,
    weighted_sums,
)
from sparsedep.kernels.ranks import notes, null_sample
from sparsedep.sample import Floats, Sample

__all__ = ["notes", "null_sample", "statistic"]

STYLE = {"label": "Overlap", "color": "#e08214", "marker": "s", "linestyle": "dashed"}
MARGINS = "any"
MIN_N = 20
RESAMPLES = 9999
NUMERICAL_FROM = 20  # the law is exact
SHORTCUTS_FOR = (-2.584757, 6.70779, -1.311628, -0.6688315, -2.515005, 11.76631)
SHARPNESS = 4 / 3
STRENGTH = 2.0  # the normal shift that is as hard to detect, by Hellinger distance
CLEAR = 8.0  # a log likelihood ratio that chance rarely reaches at any cut


def statistic(sample: Sample, tail: str) -> float:
    return float(log_average(sample.once(table)[None], sample.n, tail)[0])


def numerical_null(n: int, size: int, rng: Generator, two_sided: bool, tail: str) -> Floats:
    """Draw the statistic under independence, exactly, from tables of counts with fixed totals."""
    return score_null_tables(lambda tables: log_average(tables, n, tail), n, size, rng, two_sided)


def tail_bound(statistic: float, n: int) -> float:
    """Bound the p-value by Markov's inequality.

    Over permutations, L has mean at most 1 at one end, and the product of the two ends at most
    n/(n − 1). To see it, expand in powers of λ and use Maclaurin's inequality.
    """
    return n / (n - 1) * math.exp(-max(statistic, 0))


def describe(sample: Sample, tail: str) -> str:
    """Say how many rows are extreme in both columns, and at which ends.

    Shared rows that do not stand out from the noise are missed, so the count tends to be low.
    """
    phrases = []
    for end, rows in shared_counts(sample, tail).items():
        other = "low" if end == "high" else "high"
        where = f"{end} in x and {other} in y" if sample.mirror else f"{end} in both columns"
        phrases.append(f"{about(rows)} {where}")
    return ", and ".join(phrases) or "no more overlap than chance gives"


def shared_counts(sample: Sample, tail: str) -> dict[str, float]:
    """Estimate the number of shared rows at each end that holds clear evidence of some.

    Among the cuts that have at least a third of the best cut's evidence, the estimate is the
    largest overlap beyond what chance gives.
    """
    fits = {end: hard_cuts(sample, end) for end in ("high", "low") if tail in (end, "both")}
    top = max(evidence.max() for evidence, _ in fits.values())
    enough = min(top, max(top / 3, CLEAR))
    found = {end: rows[evidence >= enough] for end, (evidence, rows) in fits.items()}
    return {end: rows.max() for end, rows in found.items() if rows.size and top > 0}


def hard_cuts(sample: Sample, end: str) -> tuple[Floats, Floats]:
    """Cross x's top a rows with y's top b, counted from this end, for every a and b.

    Return each 2 × 2 table's log likelihood ratio, and its number of rows beyond chance.
    """
    n, a = sample.n, edges(sample.n)[1:]
    b, c = a[:, None], corners(sample.once(table), end)[0].cumsum(axis=0).cumsum(axis=1)
    rest = n - a - b + c
    cells = (c, a * b), (a - c, a * (n - b)), (b - c, (n - a) * b), (rest, (n - a) * (n - b))
    evidence = sum(xlogy(count, n * count / margins) for count, margins in cells)
    rows = (n * c - a * b) / rest  # without these rows, the table is what chance gives
    return np.where(rows > 0, evidence, 0), rows


def rounded(rows: float) -> int:
    """Round an estimated number of rows to two significant digits."""
    return round(float(f"{rows:.2g}"))


def about(rows: float) -> str:
    """Put an estimated number of rows into words, such as "about 1,200 rows"."""
    count = rounded(rows)
    return f"about {count:,} rows" if count > 1 else "about 1 row"


def log_average(tables: np.ndarray, n: int, tail: str) -> Floats:
    """Compute the statistic from each of a stack of tables of ranks."""
    terms, expected, log_weights = components(n)
    logs = weighted_sums(corners(tables, tail), terms) - expected
    if tail == "both":
        logs = np.array([*logs, logs[0] + logs[1]]) - math.log(3)
    top = logs.max(axis=(0, -1), keepdims=True)
    return np.log(np.exp(logs - top + log_weights).sum(axis=(0, -1))) + top.ravel()


@lru_cache(maxsize=2)
def components(n: int) -> tuple[Floats, Floats, Floats]:
    """Return what the statistic needs for each pair of cuts (a, b), which depends on n alone.

    That is log(1 + λ f_a f_b) in each cell of the table, the extra rows expected, and log w.
    """
    bins = edges(n)
    cuts = np.geomspace(1, n / 8, round(math.log(n / 8, 4)) + 1)
    a, b = (each.ravel() for each in np.meshgrid(cuts, cuts))
    middles, chance = (bins[:-1] + bins[1:]) / 2, np.outer(np.diff(bins), np.diff(bins)) / n
    f_a, f_b = (1 / (1 + (middles / cut[:, None]) ** SHARPNESS) for cut in (a, b))
    shape = f_b[:, :, None] * f_a[:, None, :]
    low, high = np.full((a.size, 1, 1), 1 / n), np.full((a.size, 1, 1), 1e3 * n)
    for _ in range(20):  # bisect for λ
        middle = np.sqrt(low * high)
        distance = (chance * (np.sqrt(1 + middle * shape) - 1) ** 2).sum((1, 2), keepdims=True)
        weak = 4 * distance < STRENGTH**2
        low, high = np.where(weak, middle, low), np.where(weak, high, middle)
    weights = np.sqrt(np.minimum(a / b, b / a)) / (2 + np.log(a * b))  # alike, and near the end
    return (
        np.log1p(high * shape),
        (high * shape * chance).sum((1, 2)),
        np.log(weights / weights.sum()),
    )
