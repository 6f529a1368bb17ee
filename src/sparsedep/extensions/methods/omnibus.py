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
SHORTCUTS_FOR = (-0.9769958, 12.95852, 2.620017, 4.64203, -0.9691288, 11.76632)
POWER = 1.5
MAX_WEIGHT = 0.3  # c, chosen at n = 7,000 and 100,000
CLOSE = 0.9  # from this ρ up, dependent rows are said to agree closely
FEW = 0.2  # a larger share of the rows nearly fills the widest cut, and is not called hits
MANY = 0.1  # dependence is called widespread if it takes at least this share of the rows


def statistic(sample: Sample, tail: str) -> float:
    return float(_joined(*_parts(sample, tail)))


def numerical_null(n: int, size: int, rng: Generator, two_sided: bool, tail: str) -> Floats:
    """Draw the statistic under independence, without permuting.

    O and M come from one table of ranks. A is drawn apart, though it depends slightly on them.
    That would make a plain sum too liberal, and a maximum too strict; at this q it barely shows.
    """

    def hits(tables: np.ndarray) -> Floats:
        k = rank_table.first_overlaps(rank_table.corners(tables, tail), n, rng)
        return _joined(overlap.log_average(tables, n, tail), _log_max_term(k, n, tail))

    typical = adaptive_rank.numerical_null(n, size, rng, two_sided) + math.log(_weight(n))
    return _joined(typical, rank_table.score_null_tables(hits, n, size, rng, two_sided))


def tail_bound(statistic: float, n: int) -> float:
    """Bound the p-value by Markov's inequality for w A + O + c M.

    As P(M ≥ t) ≤ 1/t², M has mean at most 2.
    """
    typical, hits = (part.tail_bound(statistic, n) for part in (adaptive_rank, overlap))
    return _weight(n) * typical + hits + 2 * MAX_WEIGHT * math.exp(-max(statistic, 0))


def describe(sample: Sample, tail: str) -> str:
    """Say which rows carry the dependence: shared hits, a few typical rows, or many rows."""
    if _driven_by_hits(sample, tail):
        return overlap.describe(sample, tail)
    untested = {"high": "low", "low": "high"}.get(tail)
    if untested and _driven_by_hits(sample, untested):
        return f"{overlap.describe(sample, untested)}, though the tail tested is {tail}"
    return _describe_typical_rows(sample)


def _driven_by_hits(sample: Sample, tail: str) -> bool:
    typical, hits = _parts(sample, tail)
    rows = max(overlap.shared_counts(sample, tail).values(), default=0)
    return (hits > typical or _lopsided(sample, tail)) and 0 < rows <= FEW * sample.n


def _describe_typical_rows(sample: Sample) -> str:
    """Call the dependent rows few, or many, only if the data rule the other out."""
    n, fit = sample.n, sample.once(adaptive_rank.mixture_fit)
    relation = "opposition" if sample.mirror else "agreement"
    shares = fit.plausible_shares()
    epsilon, rho = fit.best()
    if shares.most <= FEW and epsilon > 0:
        least, most = (overlap.rounded(share * n) for share in shares)
        return (
            f"{'close' if rho >= CLOSE else 'loose'} {relation} in {overlap.about(epsilon * n)} "
            f"of typical size ({least:,} to {most:,} would fit)"
        )
    if shares.least >= MANY:
        return f"{relation} spread widely over the rows"
    return f"the data do not show whether the {relation} lies in a few rows or in many"


def _parts(sample: Sample, tail: str) -> tuple[float, float]:
    """Return the evidence from typical rows, log(w A), and that from the ends, from O and M."""
    first = _log_max_term(max_rank.statistic(sample, tail), sample.n, tail)
    hits = _joined(overlap.statistic(sample, tail), first)
    return adaptive_rank.statistic(sample) + math.log(_weight(sample.n)), float(hits)


def _lopsided(sample: Sample, tail: str) -> bool:
    """Tell whether one end, within the tail, holds far more evidence than the other.

    A strong signal raises both parts of the statistic, so they cannot tell its kind. But the
    paper's model treats the two ends alike, which hits of one sign do not.
    """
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
