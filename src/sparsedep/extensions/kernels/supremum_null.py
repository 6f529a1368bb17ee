"""The null law of `kernels.supremum`, for any score."""

import numpy as np

from sparsedep.kernels.supremum import (
    Score,
    bin_layout,
    evaluate,
    half_normal,
    in_order,
    is_monotone,
    promising_bins,
)


def null_supremum(score: Score, n: int, rng: np.random.Generator) -> float:
    """Draw the supremum of `score` once under the null, exactly and in about √n steps.

    The Ψ(|U_i|) are uniform, so their histogram is multinomial, and only the bins that could hold
    the supremum are filled with points.
    """
    if not is_monotone(score, n, half_normal):
        return float(evaluate(score, np.arange(1.0, n + 1), np.sort(rng.random(n)), n).max())
    ends = bin_layout(n, half_normal, 12)[1]
    starts, widths = ends[0], ends[1] - ends[0]
    counts = rng.multinomial(n, widths).astype(np.int32)
    wanted, ranks = promising_bins(score, counts, ends, n)
    bins = np.repeat(filled := np.flatnonzero(wanted), counts[filled])
    psi = in_order(starts[bins] + widths[bins] * rng.random(bins.size))
    return float(evaluate(score, ranks, psi, n).max())
