"""The null law of a correlation coefficient."""

import math

from scipy.special import stdtr


def correlation_pvalue(r: float, n: int) -> float:
    """Return the one-sided p-value of the correlation r of n independent normal pairs.

    It is P(T ≥ r √((n − 2)/(1 − r²))), for Student's T on n − 2 degrees of freedom.
    """
    if abs(r) >= 1:
        return float(r < 0)
    return float(stdtr(n - 2, -r * math.sqrt((n - 2) / ((1 - r) * (1 + r)))))
