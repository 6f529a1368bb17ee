"""The results that a figure or a table shows, and estimates from them with their intervals.

Tests and cells share each replicate, so the replicate is the unit that gets resampled.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study import CURRENT, FACTORS, result_tables
from sparsedep.study.intervals import Estimate, Law, advise, with_law_error
from sparsedep.study.outputs import Output

Summary = Callable[[Floats], Floats]  # of the cells' means, along its argument's last axis
# Columns that no parameter can be named: the number of a row's null law, the sign with which its
# decision counts, and the number of permutations under which that decision is to be predicted.
LAW, SIGN, PERMUTED = "law number", "± sign", "if permuted"
BOOTSTRAP = 2000
MARK = "†"  # follows whatever was found under the wrong margins


class Results:
    """The experiments' tables, cut down to the tests and cells that a figure or table asks for.

    There is a file for each run and, within that, for each experiment. The columns `run` and
    `experiment` say which one a row came from.
    """

    def __init__(self, entry: Output, power: Sequence[Path], pvalues: Sequence[Path]) -> None:
        self.entry, self._power, self._pvalues = entry, power, pvalues
        self._laws: dict[int, tuple[str, int]] = {}  # the test and the draws of each number
        self.power, self.parameters = self._chosen(self._powers()), list(entry.parameters)
        if self.power.empty:
            raise ValueError(f"{' and '.join(entry.runs)}: no results for these tests and cells")
        styles, present = zip(entry.tests, entry.styles, strict=True), set(self.power.test)
        self.styles = {test: style for test, style in styles if test in present}
        self.level = float(self.power.level.iloc[0])
        self.replicates = int(self.power.replicates.iloc[0])

    @cached_property
    def pvalues(self) -> pd.DataFrame:
        """The rows of the p-value tables, which are read only if an output asks for them."""
        rows = self._chosen(map(result_tables.read, self._pvalues))
        rows, numbers = rows.reset_index(drop=True), dict[object, int]()
        rows[LAW], shared = -1, rows[result_tables.has_shared_law(rows)]
        for (run, experiment, test, n), part in shared.groupby(["run", "experiment", "test", "n"]):
            if counts := self.entry.counts(run, experiment).get(test):
                names = self.parameters if counts.per_cell else ["test"]
                for cell, places in part.groupby(names, dropna=False):
                    number = numbers.setdefault((run, test, n, counts.draws, cell), len(numbers))
                    rows.loc[places.index, LAW], self._laws[number] = number, (test, counts.draws)
        return rows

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
        rows = self.decisions(test, None, **where)
        wide = rows.pivot(index="replicate", columns=self.parameters, values="pvalue")
        return (wide <= self.level).astype(float)

    def decisions(self, test: str, rival: str | None = None, /, **where: object) -> pd.DataFrame:
        """Give the rows behind a test's power, less any rival's, for `estimate` and `mean`."""
        chosen = self.pvalues.test.isin([test, rival])
        for column, value in where.items():
            chosen &= self.pvalues[column].isin([value])
        rows = self.pvalues[chosen]
        cell = ["test", *self.parameters, *["n"] * (self.entry.x == "n")]
        if rows.duplicated(["replicate", *cell]).any():
            several = [c for c in (*FACTORS, "run", "experiment") if rows[c].nunique() > 1]
            raise ValueError(f"this kind of output needs one value of {', '.join(several)}")
        if rows.groupby(cell, dropna=False).size().nunique() > 1:
            raise ValueError("this kind of output needs as many replicates in every experiment")
        return rows.assign(**{SIGN: np.where(rows.test == test, 1.0, -1.0)})

    def by_cell(self, decisions: pd.DataFrame, by: str | list[str]) -> pd.Series:
        """Give the power, or the difference of powers, for each value of these columns."""
        values = decisions[SIGN] * _chances(decisions, self.level)(decisions.pvalue.to_numpy())
        cells = decisions.assign(pvalue=values).groupby(by, dropna=False)
        return cells.pvalue.sum() / cells.replicate.nunique()

    def mean(self, decisions: pd.DataFrame) -> Estimate:
        """Estimate the mean over the cells of a power, or of a difference of powers."""
        found = self.estimate(decisions, lambda means: means.mean(axis=-1), alone=mean)
        return found.within(-1 if (decisions[SIGN] < 0).any() else 0, 1)

    def estimate(
        self,
        decisions: pd.DataFrame,
        summary: Summary,
        by: Sequence[str] = (),
        alone: Callable[[Floats], Estimate] | None = None,
    ) -> Estimate:
        """Estimate a `summary` of the cells' powers or differences, with all its error.

        The cells are the values of the columns `by`, or else of the parameters, in sorted order.
        `alone` gives the replicates' own interval from a table of them by cell, and is by default
        the bootstrap's.
        """
        cells = decisions.groupby([*by] or self.parameters or ["n"], dropna=False).ngroup()
        cell, (replicate, _) = cells.to_numpy(), pd.factorize(decisions.replicate, sort=True)
        size, width = replicate.max() + 1, cell.max() + 1
        sign, chances = decisions[SIGN].to_numpy(), _chances(decisions, self.level)

        def value(pvalues: Floats) -> float:
            return float(summary(np.bincount(cell, sign * chances(pvalues)) / size))

        def interval(pvalues: Floats) -> Estimate:
            table = np.bincount(replicate * width + cell, sign * chances(pvalues), size * width)
            by_cell = table.reshape(size, width).astype(float)
            return alone(by_cell) if alone else bootstrap(by_cell, summary)

        places = decisions.groupby(LAW).indices
        laws = [Law(*self._laws[number], each) for number, each in places.items() if number >= 0]
        pvalues = decisions.pvalue.to_numpy()
        found, larger = with_law_error(pvalues, self.level, laws, value, interval)
        advise(larger)
        return found

    def of_run(self, run: str) -> "Results":
        """Keep one of several runs."""
        count = len(self.entry.experiments)
        files = slice(start := count * self.entry.runs.index(run), start + count)
        return Results(replace(self.entry, runs=(run,)), self._power[files], self._pvalues[files])

    def _powers(self) -> Iterator[pd.DataFrame]:
        """A saved run may have had another level and other intervals, so it is counted anew."""
        origins = product(self.entry.runs, self.entry.experiments)
        for (run, name), power, pvalues in zip(origins, self._power, self._pvalues, strict=True):
            if run == CURRENT or not self.entry.level:
                yield result_tables.read(power)
            else:
                draws = {test: each.draws for test, each in self.entry.counts(run, name).items()}
                yield result_tables.power(result_tables.read(pvalues), self.entry.level, draws)

    def _chosen(self, tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
        origins = zip(product(self.entry.runs, self.entry.experiments), tables, strict=True)
        parts = [table.assign(run=run, experiment=name) for (run, name), table in origins]
        table = pd.concat(parts, ignore_index=True)
        table = table[table.test.isin(self.entry.tests)]
        for name, values in self.entry.where.items():
            # A row with no value stays: a null sample has no β, and only variants have constants.
            column = table.reindex(columns=[name])[name]
            table = table[column.isin([*values, *map(str, values)]) | column.isna()]
        return table


def _chances(decisions: pd.DataFrame, level: float) -> Callable[[Floats], Floats]:
    """Make the function that turns these rows' p-values into their chances of a rejection.

    That is 1 or 0, unless a row is PERMUTED B times. Then at most k = ⌊level (B + 1)⌋ − 1 of the
    permutations may reach the statistic, which each does with the chance p.
    """
    if PERMUTED not in decisions:
        return lambda pvalues: (pvalues <= level).astype(float)
    from scipy.special import bdtr

    count = decisions[PERMUTED].fillna(0).to_numpy(int)
    most = np.floor(level * (count + 1) + 1e-9) - 1
    return lambda p: np.where(
        count > 0, (most >= 0) * bdtr(most.clip(0), count, np.minimum(p, 1)), p <= level
    )


def bootstrap(table: Floats, summary: Summary) -> Estimate:
    """Estimate summary(column means) with a 95% percentile interval, by resampling the rows."""
    resampled = summary(_weights(len(table)) @ table / len(table))
    lower, upper = np.quantile(resampled, [0.025, 0.975], method="inverted_cdf")
    return Estimate(float(summary(table.mean(axis=0))), float(lower), float(upper))


@lru_cache(maxsize=2)
def _weights(size: int) -> Floats:
    """Say how often each row is taken in each resample. All estimates share the resamples."""
    counts = stream(0, "bootstrap").multinomial(size, np.full(size, 1 / size), BOOTSTRAP)
    return counts.astype(float)


def mean(values: Floats) -> Estimate:
    """Estimate the mean of a table, with the interval of its rows alone."""
    estimate = bootstrap(values.mean(axis=1, keepdims=True), lambda means: means[..., 0])
    if estimate.upper - estimate.lower > 1e-9:
        return estimate
    # The replicates all agree, and the bootstrap has no width: use the rule of three.
    width = 3 / len(values)
    return Estimate(estimate.value, estimate.value - width, min(estimate.value + width, 1))
