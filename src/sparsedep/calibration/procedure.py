"""A test, ready to run: its file loaded, and bound to an alternative and to its arguments."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from sparsedep.mixture import Mixture
from sparsedep.plugins import catalog
from sparsedep.plugins.contract import HOOKS, arguments_of, functions_of_test
from sparsedep.sample import Floats, Sample

Function = Callable[[Floats, Floats], float]
_functions_of = cache(functions_of_test)


class Procedure:
    """A test that is ready to run on samples. `method` is its name, or a function of (x, y).

    Its `statistic` is the value to report. Its `score` is that value turned so that large ones
    speak for the alternative, and is what gets compared with draws under the null.

    `traits` is what the test's file declares. `file` holds the functions that docs/own-study.md
    lists, with None for each that the file does not define.
    """

    def __init__(
        self,
        method: str | Function,
        alternative: str = "greater",
        mixture: Mixture | None = None,
        tail: str = "both",
        cell: Mapping[str, Any] | None = None,
    ) -> None:
        self.alternative = alternative
        found: dict[str, Callable[..., Any]]
        if callable(method):
            self.name = getattr(method, "__name__", "the function")
            self.traits = catalog.Traits(catalog.Style(self.name), margins="any")
            found = {"statistic": lambda sample: method(np.array(sample.x), np.array(sample.y))}
        else:
            self.name, self.traits = method, catalog.traits(method)
            found = _functions_of(self.traits)
        options = {"mixture": mixture, "tail": tail, **dict(self.traits.constants)}
        options |= {"cell": cell} if self.traits.cellwise else {}
        bound = {hook: _given(each, **options) for hook, each in found.items()}
        self.file = SimpleNamespace(**dict.fromkeys(HOOKS) | bound)
        del options["mixture"]  # `term` is given it by position, whatever it calls it
        self.term = (
            _given(found["term"], **options)(mixture) if "term" in found and mixture else None
        )

    def sides(self, sample: Sample) -> list[Sample]:
        """List the samples in which to look for positive dependence: (x, y), (x, −y) or both."""
        if self.alternative == "greater":
            return [sample]
        return [sample.flipped()] if self.alternative == "less" else [sample, sample.flipped()]

    def evaluate(self, sample: Sample) -> float:
        """Call the file's `statistic` on one side, and check that it gives a number."""
        found = self.file.statistic(sample, **({"rng": sample.rng()} if self.traits.random else {}))
        try:
            value = float(found)
        except (TypeError, ValueError):
            kind = type(found).__name__
            raise ValueError(
                f"the statistic of {self.name} must be one number, not {kind}"
            ) from None
        if np.isnan(value):
            raise ValueError(
                f"the statistic of {self.name} is NaN on these data. To count such a sample as no "
                "evidence, return -inf"
            )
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
        return self.traits.exact and (not self.file.law_holds or sample.once(self.file.law_holds))

    def exact(self, sample: Sample) -> tuple[float, float]:
        """Give the statistic and its p-value, for a test with a known null law."""
        sides = self.sides(sample)
        values = [self.evaluate(side) for side in sides]
        pvalue, value = min(zip(map(self._pvalue, values, sides), values, strict=True))
        if self.traits.signed:
            value = -values[0] if self.alternative == "less" else values[0]
        return value, min(1.0, len(values) * pvalue)

    def _pvalue(self, statistic: float, sample: Sample) -> float:
        pvalue = float(_given(self.file.pvalue, sample=sample)(statistic, sample.n))
        if not -1e-12 <= pvalue <= 1 + 1e-12:  # but for rounding
            raise ValueError(
                f"the p-value of {self.name} is {pvalue} on these data, where its statistic is "
                f"{statistic:g}. It must be from 0 to 1; return 1 for no evidence"
            )
        return max(pvalue, 0.0)


# Bounded, as each call with a user's function makes a new one.
_remembered = lru_cache(maxsize=256)(arguments_of)


def _given(function: Callable[..., Any], **options: object) -> Callable[..., Any]:
    """Pass a function those of the options that it names among its arguments."""
    taken = {key: value for key, value in options.items() if key in _remembered(function)}
    return partial(function, **taken) if taken else function
