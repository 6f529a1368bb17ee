"""Comparisons of power, with intervals that allow for the samples being shared.

Tests and cells share each replicate, so the replicate is the unit that gets resampled.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study import FACTORS, result_tables
from sparsedep.study.outputs import Output

BOOTSTRAP = 2000
MARK = "†"  # follows whatever was found under the wrong margins


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval. As text, f"{estimate:3}" has three decimal places."""

    value: float
    lower: float
    upper: float

    def __format__(self, digits: str) -> str:
        # Adding 0.0 turns a rounded −0.0 into 0.0.
        places = int(digits or 2)
        value, lower, upper = (f"{round(x, places) + 0.0:.{places}f}" for x in vars(self).values())
        return f"{value} [{lower}, {upper}]".replace("-", "−")


class Results:
    """The experiments' tables, cut down to the tests and β that a figure or table asks for.

    There is a file for each run and, within that, for each experiment. The columns `run` and
    `experiment` say which one a row came from.
    """

    def __init__(self, entry: Output, power: Sequence[Path], pvalues: Sequence[Path]) -> None:
        self.entry, self._power, self._pvalues = entry, power, pvalues
        self.power, self.parameters = self._chosen(power), list(entry.parameters)
        if self.power.empty:
            raise ValueError(f"{' and '.join(entry.runs)}: no results for these tests and β")
        styles, present = zip(entry.tests, entry.styles, strict=True), set(self.power.test)
        self.styles = {test: style for test, style in styles if test in present}
        if entry.level and (self.power.level != entry.level).any():
            self.power = result_tables.power(self.pvalues, entry.level)
        self.level = float(self.power.level.iloc[0])
        self.replicates = int(self.power.replicates.iloc[0])

    @cached_property
    def pvalues(self) -> pd.DataFrame:
        """The rows of the p-value tables, which are read only if an output asks for them."""
        return self._chosen(self._pvalues)

    @property
    def varying(self) -> list[str]:
        """The settings, such as n, of which the experiments have more than one value."""
        return [factor for factor in FACTORS if self.power[factor].nunique() > 1]

    def label(self, test: str, rows: pd.DataFrame | None = None) -> str:
        """Give the name under which this output shows a test.

        It ends in MARK if the test has the wrong margins in any of `rows`, by default all of them.
        """
        rows = self.power if rows is None else rows
        wrong = (result_tables.wrong_margins(rows) & (rows.test == test)).any()
        return self.styles[test].label + (f" {MARK}" if wrong else "")

    def digits(self, default: int = 2) -> int:
        """Give the number of decimal places that the config asks for, or else the default."""
        return int(self.entry.look.get("digits", default))

    def rejected(self, test: str, **where: object) -> pd.DataFrame:
        """Tell by 1 or 0 where a test rejected.

        There is a row for each replicate, and a column for each cell. Only the samples that have
        the values in `where` are taken.
        """
        chosen = self.pvalues.test == test
        for column, value in where.items():
            chosen &= self.pvalues[column] == value
        rows = self.pvalues[chosen]
        if rows.duplicated(["replicate", *self.parameters]).any():
            several = [c for c in (*FACTORS, "run", "experiment") if rows[c].nunique() > 1]
            raise ValueError(f"this kind of output needs one value of {', '.join(several)}")
        wide = rows.pivot(index="replicate", columns=self.parameters, values="pvalue")
        if wide.isna().any(axis=None):  # a missing p-value would count as no rejection
            raise ValueError("this kind of output needs as many replicates in every experiment")
        return (wide <= self.level).astype(float)

    def of_run(self, run: str) -> "Results":
        """Keep one of several runs."""
        count = len(self.entry.experiments)
        files = slice(start := count * self.entry.runs.index(run), start + count)
        return Results(replace(self.entry, runs=(run,)), self._power[files], self._pvalues[files])

    def _chosen(self, files: Sequence[Path]) -> pd.DataFrame:
        origins = zip(product(self.entry.runs, self.entry.experiments), files, strict=True)
        parts = [result_tables.read(f).assign(run=r, experiment=e) for (r, e), f in origins]
        table = pd.concat(parts, ignore_index=True)
        table = table[table.test.isin(self.entry.tests)]
        if self.entry.beta:
            table = table[table.beta.isin(self.entry.beta) | table.beta.isna()]
        return table


def bootstrap(values: pd.DataFrame, summary: Callable[[Floats], Floats]) -> Estimate:
    """Estimate summary(column means) with a 95% percentile interval, by resampling the rows.

    `summary` must act on the last axis of its argument.
    """
    table, size = values.to_numpy(), len(values)
    resampled = summary(_weights(size) @ table / size)
    lower, upper = np.quantile(resampled, [0.025, 0.975], method="inverted_cdf")
    return Estimate(float(summary(table.mean(axis=0))), float(lower), float(upper))


@lru_cache(maxsize=2)
def _weights(size: int) -> Floats:
    """Say how often each row is taken in each resample. All estimates share the resamples."""
    counts = stream(0, "bootstrap").multinomial(size, np.full(size, 1 / size), BOOTSTRAP)
    return counts.astype(float)


def mean(values: pd.DataFrame) -> Estimate:
    """Estimate the mean over the cells of a power, or of a difference of powers."""
    estimate = bootstrap(values, lambda power: power.mean(axis=-1))
    if estimate.upper - estimate.lower > 1e-9:
        return estimate
    # The replicates all agree, and the bootstrap has no width: use the rule of three.
    width = 3 / len(values)
    return Estimate(estimate.value, estimate.value - width, min(estimate.value + width, 1))
