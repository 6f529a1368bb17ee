"""The paper's u(t): the chance under the null that a row's two ranks differ by at most t."""

from typing import TypeVar

from numba.extending import register_jitable

from sparsedep.sample import Floats

Distances = TypeVar("Distances", float, Floats)


@register_jitable
def pairs_within(t: Distances, n: int) -> Distances:
    """Count the pairs of ranks with |R − S| ≤ t, out of n². Kernels can call this too."""
    return n * (2 * t + 1) - t * (t + 1)


@register_jitable
def within(t: Distances, n: int) -> Distances:
    """Return u(t) = P₀(|R − S| ≤ t). Kernels can call this too."""
    return pairs_within(t, n) / (n * float(n))
