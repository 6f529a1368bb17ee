"""A p-value from draws of a null law."""

import numpy as np

from sparsedep.sample import Floats


def resampled_pvalues(observed: Floats, null: Floats) -> Floats:
    """Give each score (1 + k)/(1 + B), where k of the B null scores reach it, within rounding."""
    null = np.sort(null)
    return (1 + null.size - np.searchsorted(null, least_tie(observed, null))) / (1 + null.size)


def least_tie(observed: Floats, null: Floats) -> Floats:
    """Give the least value that equals each observed score but for rounding."""
    finite = np.abs(null[np.isfinite(null)])
    # A sum near zero still carries the rounding of its terms, which the null's size stands for.
    size = np.maximum(np.abs(observed), np.median(finite) if finite.size else 0.0)
    return observed - np.where(np.isfinite(observed), 1e-12 * size, 0.0)
