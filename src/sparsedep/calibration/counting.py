"""A p-value from draws of a null law."""

from collections.abc import Iterable

import numpy as np

from sparsedep.sample import Floats

ENOUGH = 200  # draws that reach the score. They give a p-value with a standard error of 7% of it.


def resampled_pvalues(observed: Floats, null: Floats) -> Floats:
    """Give each score (1 + k)/(1 + B), where k of the B null scores reach it, within rounding."""
    null = np.sort(null)
    return (1 + null.size - np.searchsorted(null, _least_tie(observed, null))) / (1 + null.size)


def sequential_pvalue(observed: float, blocks: Iterable[Floats], stop: bool) -> tuple[float, int]:
    """Give one score's p-value from blocks of null scores, and the number of draws used.

    With `stop`, drawing ends once ENOUGH draws have reached the score. If that took L draws, the
    p-value is ENOUGH/L, which is valid (Besag and Clifford).
    """
    score, drawn, count, reached = np.array([observed]), [], 0, 0
    for block in blocks:
        places = np.flatnonzero(block >= _least_tie(score, block))
        if stop and reached + places.size >= ENOUGH:
            count += int(places[ENOUGH - reached - 1]) + 1
            return ENOUGH / count, count
        drawn.append(block)
        count, reached = count + block.size, reached + places.size
    return float(resampled_pvalues(score, np.concatenate(drawn))[0]), count


def _least_tie(observed: Floats, null: Floats) -> Floats:
    finite = np.abs(null[np.isfinite(null)])
    # A sum near zero still carries the rounding of its terms, which the null's size stands for.
    size = np.maximum(np.abs(observed), np.median(finite) if finite.size else 0.0)
    return observed - np.where(np.isfinite(observed), 1e-12 * size, 0.0)
