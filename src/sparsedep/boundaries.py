"""The paper's asymptotic detection boundaries, as values of γ."""

import math

from sparsedep.mixture import is_dense


def detection_boundary(beta: float) -> float:
    """Give the γ at which the likelihood ratio test turns from powerless to powerful (Theorem 1).

    Detection is possible below it in the dense regime, and above it in the sparse regime.

    >>> detection_boundary(0.25), detection_boundary(0.75)
    (0.25, 1.0)
    """
    return 0.5 - beta if is_dense(beta) else 4 * (beta - 0.5)


def extremes_boundary(beta: float) -> float:
    """Give the γ above which the extremes test is powerful (Proposition 3).

    It is NaN in the dense regime, where no γ gives it power.

    >>> extremes_boundary(0.75)
    1.5
    """
    return math.nan if is_dense(beta) else 2 * beta
