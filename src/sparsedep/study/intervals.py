"""The interval of an estimated power."""

import numpy as np
from numpy.typing import ArrayLike

Z = 1.959963984540054  # the normal 97.5% point


def wilson(hits: ArrayLike, trials: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Give the ends of Wilson's 95% interval for a proportion. It keeps its width at 0 and 1."""
    k, n = np.asarray(hits), np.asarray(trials)
    centre = (k + Z**2 / 2) / (n + Z**2)
    half = Z * np.sqrt(k * (n - k) / n + Z**2 / 4) / (n + Z**2)
    return np.maximum(centre - half, 0), np.minimum(centre + half, 1)
