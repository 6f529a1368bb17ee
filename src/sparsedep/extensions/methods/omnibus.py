"""One test of "is anything shared?" (not in the paper): log ((w A)^q + O^q + (c M)^q)^(1/q).

A and O are the averaged likelihood ratios of `adaptive_rank` and `overlap`. M = √(n/ends)/k is
about p^(−1/2) for the k of `max_rank`. The constants are q = 3/2, w = log(n)/21 and c = 0.3.
"""

import math

import numpy as np
from numpy.random import Generator

from sparsedep.extensions.kernels import rank_table
from sparsedep.extensions.methods import adaptive_rank, max_rank, overlap
from sparsedep.kernels.ranks import notes, null_sample
from sparsedep.sample import Floats, Sample

__all__ = ["notes", "null_sample", "statistic"]

STYLE = {"label": "Omnibus", "color": "#1b1b1b", "marker": "o"}
MARGINS = "any"
MIN_N = 20
RESAMPLES = 9999
NUMERICAL_FROM = 1000
POWER = 1.5
MAX_WEIGHT = 0.3  # c, chosen at n = 7,000 and 100,000
CLOSE = 0.9  # from this ρ up, dependent rows are said to agree closely
FEW = 0.2  # a larger share of the rows nearly fills the widest cut, and is not called hits


def statistic(sample: Sample, tail: str) -> float:
    return float(_joined(*_parts(sample, tail)))


def numerical_null(n: int, size: int, rng: Generator, two_sided: bool, tail: str) -> Floats:
    """O and M come from one table. A is drawn apart, though it depends slightly on them. That
    would make a plain sum too liberal, and a maximum too strict; at this q it barely shows.
    """

    def hits(tables: np.ndarray) -> Floats:
        k = rank_table.first_overlaps(rank_table.corners(tables, tail), n, rng)
        return _joined(overlap.log_average(tables, n, tail), _log_max_term(k, n, tail))

    typical = adaptive_rank.numerical_null(n, size, rng, two_sided) + math.log(_weight(n))
    return _joined(typical, rank_table.score_null_tables(hits, n, size, rng, two_sided))


def tail_bound(statistic: float, n: int) -> float:
    """Markov's inequality for w A + O + c M. As P(M ≥ t) ≤ 1/t², M has mean at most 2."""
    typical, hits = (part.tail_bound(statistic, n) for part in (adaptive_rank, overlap))
    return _weight(n) * typical + hits + 2 * MAX_WEIGHT * math.exp(-max(statistic, 0))


def describe(sample: Sample, tail: str) -> str:
    typical, hits = _parts(sample, tail)
    at_ends = hits > typical or _lopsided(sample, tail)
    rows = max(overlap.shared_counts(sample, tail).values(), default=0)
    if at_ends and 0 < rows <= FEW * sample.n:
        return overlap.describe(sample, tail)
    epsilon, rho = adaptive_rank.best_fit(sample)
    if rho < CLOSE or epsilon > FEW:
        return "dependence spread widely over the rows"
    return f"close agreement in {overlap.about(epsilon * sample.n)} of typical size"


def _parts(sample: Sample, tail: str) -> tuple[float, float]:
    """The evidence from typical rows, and that from the ends."""
    first = _log_max_term(max_rank.statistic(sample, tail), sample.n, tail)
    hits = _joined(overlap.statistic(sample, tail), first)
    return adaptive_rank.statistic(sample) + math.log(_weight(sample.n)), float(hits)


def _lopsided(sample: Sample, tail: str) -> bool:
    """A strong signal raises both parts, but the paper's model treats the two ends alike."""
    high, low = (overlap.hard_cuts(sample, end)[0].max() for end in ("high", "low"))
    stronger = "high" if high > low else "low"
    return tail in (stronger, "both") and max(high, low) > 2 * min(high, low) + 2 * overlap.CLEAR


def _weight(n: int) -> float:
    """At small n, the wide cuts of `overlap` do more of the work on the paper's model."""
    return math.log(n) / 21


def _log_max_term(k: Floats | float, n: int, tail: str) -> Floats:
    return np.log(MAX_WEIGHT * math.sqrt(n / (2 if tail == "both" else 1)) / k)


def _joined(a: Floats | float, b: Floats | float) -> Floats:
    return np.logaddexp(POWER * a, POWER * b) / POWER
