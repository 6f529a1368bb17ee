"""The n pairs that a statistic is computed from."""

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from sparsedep.streams import stream

Floats = NDArray[np.float64]
T = TypeVar("T")
Summed = TypeVar("Summed", float, np.ndarray)


class Sample:
    """The read-only columns `x` and `y`, each of length `n`.

    A test needs nothing else. The rest lets the kernels share work between samples.

    A sample with a `base` has the base's x, and its y except at the rows `base.moving`, which are
    the contaminated ones. If this sample came from `flipped`, then `mirror` is the original.
    `tie_seed` decides how ranks break ties.
    """

    def __init__(
        self,
        x: np.ndarray,
        y: np.ndarray,
        *,
        tie_seed: int = 0,
        base: "BaseSample | None" = None,
        mirror: "Sample | None" = None,
    ) -> None:
        self.x, self.y, self.n = read_only(x), read_only(y), x.size
        self.tie_seed, self.base, self.mirror = tie_seed, base, mirror
        self.memo: dict[Hashable, Any] = {}

    def __iter__(self) -> Iterator[np.ndarray]:
        return iter((self.x, self.y))

    def flipped(self) -> "Sample":
        """Give the pairs (x, −y), in which negative dependence is positive."""
        return Sample(self.x, -self.y, tie_seed=self.tie_seed, mirror=self)

    def rng(self) -> np.random.Generator:
        """Give the generator that a statistic's argument `rng` gets on this sample.

        It is keyed by `tie_seed` and by the first values of x, which tell replicates apart.
        """
        return stream(self.tie_seed, "statistic", self.x[:64].tolist())

    def mapped(self, function: Callable[[Floats], Floats]) -> "Sample":
        """Give the sample with `function` applied to x and to y.

        If it acts on each value by itself, then with a base only the rows that moved are redone.
        """
        if self.base is None or not self.base.once(_is_elementwise, function):
            return Sample(function(self.x), function(self.y))
        return ContaminatedSample(self.base.once(_mapped_base, function), function(self.moved.y))

    def once(self, compute: Callable[..., T], *arguments: Hashable) -> T:
        """Call compute(self, *arguments) the first time, and remember the result."""
        key = (compute, *arguments) if arguments else compute
        if key not in self.memo:
            self.memo[key] = compute(self, *arguments)
        return self.memo[key]

    def of_x(self, compute: Callable[[Floats], T]) -> T:
        """Call compute(x) once for all the samples that share a base, as they share their x."""
        return (self.base or self).once(_of_x, compute)

    def total(self, add_up: Callable[..., Summed], *arguments: Hashable) -> Summed:
        """Give add_up(self, *arguments).

        If that is a sum over the rows, a base's is found once, and corrected for those that moved.
        """
        if self.base is None or not self.base.once(_is_sum, add_up, *arguments):
            return add_up(self, *arguments)
        whole, before = (part.once(add_up, *arguments) for part in (self.base, self.base.moved))
        return whole - before + add_up(self.moved, *arguments)

    @cached_property
    def moved(self) -> "Sample":
        """The rows `base.moving` alone."""
        assert self.base is not None
        return Sample(self.base.moved.x, self.y[self.base.moving])


class BaseSample(Sample):
    """A null sample from which others are made by changing y at the rows `moving`.

    `orders`, if at hand, is `kernels.ranks.orders` of these very columns.
    """

    def __init__(
        self, x: Floats, y: Floats, moving: np.ndarray, orders: np.ndarray | None = None
    ) -> None:
        super().__init__(x, y)
        self.moving, self.orders, self.moved = moving, orders, Sample(x[moving], y[moving])


class ContaminatedSample(Sample):
    """The base with these `values` of y at its moving rows. Most tests never need its whole y."""

    base: BaseSample

    def __init__(self, base: BaseSample, values: Floats) -> None:
        self.x, self.n, self.base, self.moved = base.x, base.n, base, Sample(base.moved.x, values)
        self.tie_seed, self.mirror, self.memo = 0, None, {}

    @cached_property
    def y(self) -> np.ndarray:  # type: ignore[override]
        y = self.base.y.copy()
        y[self.base.moving] = self.moved.y
        return read_only(y)


class Replicate:
    """Independent normal vectors x and z, from which the paper's model makes each cell's sample.

    `orders` is their sorting, if at hand. With `both_signs`, ρ is negative in half of the rows.
    """

    def __init__(
        self, x: Floats, z: Floats, orders: np.ndarray | None = None, both_signs: bool = False
    ) -> None:
        self.x, self.z, self.orders, self.both_signs = x, z, orders, both_signs
        self._last: dict[float, tuple[BaseSample, Floats]] = {}

    def choose_rows(self, epsilon: float, rng: np.random.Generator) -> tuple[BaseSample, Floats]:
        """Give (x, z) with its contaminated rows marked as moving, and the signs of their ρ.

        Successive cells with the same ε get the same base, so that the tests can share work.
        """
        if epsilon not in self._last:
            rows, signs = contaminated_rows(self.x.size, epsilon, self.both_signs, rng)
            self._last = {epsilon: (BaseSample(self.x, self.z, rows, self.orders), signs)}
        return self._last[epsilon]


def contaminated_rows(
    n: int, epsilon: float, both_signs: bool, rng: np.random.Generator
) -> tuple[np.ndarray, Floats]:
    """Choose each of n rows with probability ε. Returns them, and their correlations' signs."""
    rows = np.sort(rng.choice(n, rng.binomial(n, epsilon), replace=False, shuffle=False))
    return rows, rng.choice([-1.0, 1.0], rows.size) if both_signs else np.ones(rows.size)


def read_only(values: np.ndarray) -> np.ndarray:
    """Give a contiguous view that cannot be written to, since samples share their memory."""
    view = np.ascontiguousarray(values).view()
    view.setflags(write=False)
    return view


def _trial_parts(sample: Sample) -> list[Sample]:
    """Give the first rows of a sample, and then two unequal parts of those."""
    end = min(sample.n, 300)
    cuts = (slice(end), slice(end // 3), slice(end // 3, end))
    return [Sample(sample.x[rows], sample.y[rows]) for rows in cuts]


def _is_sum(sample: Sample, add_up: Callable[..., Any], *arguments: Hashable) -> bool:
    whole, one, other = (add_up(part, *arguments) for part in _trial_parts(sample))
    return bool(np.all(np.abs(whole - one - other) <= 1e-9 * np.max(np.abs(one) + np.abs(other))))


def _is_elementwise(sample: Sample, function: Callable[[Floats], Floats]) -> bool:
    whole, *parts = (function(part.y) for part in _trial_parts(sample))
    return np.allclose(whole, np.concatenate(parts), rtol=1e-12, atol=0)


def _mapped_base(base: BaseSample, function: Callable[[Floats], Floats]) -> BaseSample:
    return BaseSample(function(base.x), function(base.y), base.moving)


def _of_x(sample: Sample, compute: Callable[[Floats], T]) -> T:
    return compute(sample.x)
