"""A test bound to an alternative, and to its mixture or tail if it takes one."""

import numpy as np

from sparsedep.calibration.method import Function, load
from sparsedep.mixture import Mixture
from sparsedep.sample import Sample


class Procedure:
    """A test that is ready to run on samples.

    Its `statistic` is the value to report. Its `score` is that value turned so that large ones
    speak for the alternative, and is what gets compared with draws under the null.
    """

    def __init__(
        self,
        method: str | Function,
        alternative: str,
        mixture: Mixture | None = None,
        tail: str = "both",
    ) -> None:
        self.method = load(method).given(mixture=mixture, tail=tail)
        self.name, self.traits, self.alternative = self.method.name, self.method.traits, alternative
        self.term = self.method.term(mixture) if self.method.term and mixture else None

    def sides(self, sample: Sample) -> list[Sample]:
        """List the samples in which to look for positive dependence: (x, y), (x, −y) or both."""
        if self.alternative == "greater":
            return [sample]
        return [sample.flipped()] if self.alternative == "less" else [sample, sample.flipped()]

    def evaluate(self, sample: Sample) -> float:
        """Call the file's `statistic` on one side, and check that it gives a number."""
        found = self.method.statistic(sample)
        try:
            value = float(found)
        except (TypeError, ValueError):
            kind = type(found).__name__
            raise ValueError(
                f"the statistic of {self.name} must be one number, not {kind}"
            ) from None
        if np.isnan(value):
            raise ValueError(f"the statistic of {self.name} is NaN on these data")
        return value

    def score(self, sample: Sample) -> float:
        """Measure the evidence for the alternative, on whichever side has more of it."""
        if self.traits.exact and not self.traits.signed:  # only its p-value says which way is up
            return -self.exact(sample)[1]
        return max(self.evaluate(side) for side in self.sides(sample))

    def statistic(self, sample: Sample) -> float:
        """Give the value to report. A correlation keeps its sign; others take the stronger side."""
        if self.traits.signed:
            return self.evaluate(sample)
        return self.exact(sample)[0] if self.traits.exact else self.score(sample)

    def law_holds(self, sample: Sample) -> bool:
        """Tell whether the test has a known null law, and accepts it for this sample."""
        return self.traits.exact and (
            not self.method.law_holds or sample.once(self.method.law_holds)
        )

    def exact(self, sample: Sample) -> tuple[float, float]:
        """Give the statistic and its p-value, for a test with a known null law."""
        sides = self.sides(sample)
        values = [self.evaluate(side) for side in sides]
        pvalue, value = min(zip(map(self.method.known_pvalue, values, sides), values, strict=True))
        if self.traits.signed:
            value = -values[0] if self.alternative == "less" else values[0]
        return value, min(1.0, len(values) * pvalue)
