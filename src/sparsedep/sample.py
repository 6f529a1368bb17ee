"""The n pairs that a statistic is computed from."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
T = TypeVar("T")


class Sample:
    """Read-only columns `x` and `y`. A test needs nothing else; the rest lets kernels share work.

    A sample with a `base` has the base's x, and its y except at the rows `base.moving`.
    `mirror` is the sample that this one is the flip of. `tie_seed` decides how ranks break ties.
    """

    def __init__(
        self,
        x: np.ndarray,
        y: np.ndarray,
        *,
        tie_seed: int = 0,
        base: "Base | None" = None,
        mirror: "Sample | None" = None,
    ) -> None:
        self.x, self.y, self.n = read_only(x), read_only(y), x.size
        self.tie_seed, self.base, self.mirror = tie_seed, base, mirror
        self.memo: dict[Any, Any] = {}

    def flipped(self) -> "Sample":
        """The pairs (x, −y), in which negative dependence is positive."""
        return Sample(self.x, -self.y, tie_seed=self.tie_seed, mirror=self)

    def once(self, compute: Callable[[Any], T]) -> T:
        """compute(self), remembered."""
        if compute not in self.memo:
            self.memo[compute] = compute(self)
        return self.memo[compute]

    def of_x(self, compute: Callable[[Floats], T]) -> T:
        """compute(x), remembered for all the samples that share a base."""
        memo = (self.base or self).memo
        if ("x", compute) not in memo:
            memo["x", compute] = compute(self.x)
        return memo["x", compute]


class Base(Sample):
    """A null sample from which others are made by changing y at the rows `moving`."""

    def __init__(self, x: Floats, y: Floats, moving: np.ndarray) -> None:
        super().__init__(x, y)
        self.moving = moving


def read_only(values: np.ndarray) -> np.ndarray:
    """A contiguous view that a statistic cannot write to: samples share their memory."""
    view = np.ascontiguousarray(values).view()
    view.flags.writeable = False
    return view
