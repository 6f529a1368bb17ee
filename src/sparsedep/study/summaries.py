"""Comparisons of power, with intervals that allow for the samples being shared.

Tests and cells share each replicate, so the replicate is the unit that gets resampled.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study import FACTORS, result_tables
from sparsedep.study.outputs import Output

BOOTSTRAP = 2000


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
        self.entry, self._pvalues = entry, pvalues
        self.styles = dict(zip(entry.tests, entry.styles, strict=True))
        self.power, self.parameters = self._chosen(power), list(entry.parameters)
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

    def label(self, test: str) -> str:
        """Give the name under which this output shows a test."""
        return self.styles[test].label

    def rejected(self, test: str, **where: object) -> pd.DataFrame:
        """Tell by 1 or 0 where a test rejected.

        There is a row for each replicate, and a column for each cell. Only the samples that have
        the values in `where` are taken.
        """
        rows = self.pvalues[self.pvalues.test == test]
        for column, value in where.items():
            rows = rows[rows[column] == value]
        if rows.duplicated(["replicate", *self.parameters]).any():
            raise ValueError(f"this kind of output needs one value of {', '.join(self.varying)}")
        wide = rows.pivot(index="replicate", columns=self.parameters, values="pvalue")
        return (wide <= self.level).astype(float)

    def _chosen(self, files: Sequence[Path]) -> pd.DataFrame:
        origins = zip(product(self.entry.runs, self.entry.experiments), files, strict=True)
        parts = [result_tables.read(f).assign(run=r, experiment=e) for (r, e), f in origins]
        table = pd.concat(parts, ignore_index=True)
        table = table[table.test.isin(list(self.styles))]
        if self.entry.beta:
            table = table[table.beta.isin(self.entry.beta) | table.beta.isna()]
        return table


def bootstrap(values: pd.DataFrame, summary: Callable[[Floats], Floats]) -> Estimate:
    """Estimate summary(column means) with a 95% percentile interval, by resampling the rows.

    `summary` must act on the last axis of its argument.
    """
    table, size = values.to_numpy(), len(values)
    weights = stream(0, "bootstrap").multinomial(size, np.full(size, 1 / size), BOOTSTRAP)
    resampled = summary(weights @ table / size)
    lower, upper = np.quantile(resampled, [0.025, 0.975], method="inverted_cdf")
    return Estimate(float(summary(table.mean(axis=0))), float(lower), float(upper))


def mean(values: pd.DataFrame) -> Estimate:
    """Estimate the mean over the cells of a power, or of a difference of powers."""
    estimate = bootstrap(values, lambda power: power.mean(axis=-1))
    if estimate.upper - estimate.lower > 1e-9:
        return estimate
    # The replicates all agree, and the bootstrap has no width: use the rule of three.
    width = 3 / len(values)
    return Estimate(estimate.value, estimate.value - width, min(estimate.value + width, 1))
