"""A test's file bound to an alternative: its statistic, and the null laws to compare it with."""

from importlib import import_module

import numpy as np

from sparsedep import catalog
from sparsedep.mixture import Mixture
from sparsedep.sample import Floats, Sample


class Procedure:
    """`score` is the statistic turned so that large values speak for the alternative."""

    def __init__(self, name: str, alternative: str, mixture: Mixture | None = None) -> None:
        self.name, self.alternative = name, alternative
        self.traits = catalog.traits(name)
        self.method = import_module(f"sparsedep.methods.{name}")
        self.known = (mixture,) if self.traits.oracle else ()

    def sides(self, sample: Sample) -> list[Sample]:
        """The samples in which to look for positive dependence."""
        if self.alternative == "greater":
            return [sample]
        return [sample.flipped()] if self.alternative == "less" else [sample, sample.flipped()]

    def evaluate(self, sample: Sample) -> float:
        value = float(self.method.statistic(sample, *self.known))
        if np.isnan(value):
            raise ValueError(f"the statistic of {self.name} is NaN on these data")
        return value

    def score(self, sample: Sample) -> float:
        if self.traits.exact and not self.traits.signed:  # only its p-value says which way is up
            return -self.exact(sample)[1]
        return max(self.evaluate(side) for side in self.sides(sample))

    def statistic(self, sample: Sample) -> float:
        """The value to report: a correlation keeps its sign; others give the stronger side."""
        if self.traits.signed:
            return self.evaluate(sample)
        return self.exact(sample)[0] if self.traits.exact else self.score(sample)

    def exact(self, sample: Sample) -> tuple[float, float]:
        """The statistic and its p-value, for a test with a known null law."""
        values = [self.evaluate(side) for side in self.sides(sample)]
        pvalue, value = min((float(self.method.pvalue(v, sample.n)), v) for v in values)
        if self.traits.signed:
            value = -values[0] if self.alternative == "less" else values[0]
        return value, min(1.0, len(values) * pvalue)

    def centring(self, sample: Sample) -> float:
        """What the margins alone add to the score. Zero but for a likelihood ratio."""
        return self.method.term(*self.known).projection(sample) if self._additive else 0.0

    def null_scores(self, n: int, size: int, rng: np.random.Generator, centred: bool) -> Floats:
        """Scores of independent standard normal columns, less their centring if `centred`."""
        if self.alternative != "two-sided":  # the shortcuts draw one side only
            if self._additive:
                return self.method.term(*self.known).null_totals(n, size, rng, centred)
            if hasattr(self.method, "null_statistic"):
                return np.array([self.method.null_statistic(n, rng) for _ in range(size)])
        draw = getattr(self.method, "null_sample", _normal_sample)
        samples = (draw(n, rng) for _ in range(size))
        return np.array([self.score(s) - (self.centring(s) if centred else 0) for s in samples])

    @property
    def _additive(self) -> bool:
        return hasattr(self.method, "term")


def _normal_sample(n: int, rng: np.random.Generator) -> Sample:
    return Sample(*rng.standard_normal((2, n)))


def resampled_pvalues(observed: Floats, null: Floats) -> Floats:
    """(1 + k)/(1 + B), where k of the B null scores reach the observed one, within rounding."""
    null = np.sort(null)
    finite = np.abs(null[np.isfinite(null)])
    # A sum near zero still carries the rounding of its terms, which the null's size stands for.
    size = np.maximum(np.abs(observed), np.median(finite) if finite.size else 0.0)
    slack = np.where(np.isfinite(observed), 1e-12 * size, 0.0)
    return (1 + null.size - np.searchsorted(null, observed - slack)) / (1 + null.size)
