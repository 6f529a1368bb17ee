"""The change in power between two runs, in each shared cell and in each test's mean over its cells.

A change has the error of the replicates, which are paired if both runs have the same seed, and that
of any shared null law. Bonferroni's rule makes the intervals hold all at once, whatever their
correlation.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from sparsedep.sample import Floats
from sparsedep.study.intervals import Estimate, Law, with_law_error
from sparsedep.study.result_tables import MEASURED, has_shared_law

ERROR_RATE = 0.05  # half for the cells, and half for the means
# Columns that follow from a cell, or that say only how its p-values were found.
NOT_OF_A_CELL = [*MEASURED, "one_minus_rho", "seed", "null_law", "wrong_margins", "calibration"]
Cell = tuple[Floats, bool]  # its p-values, and whether they rest on a shared null law


@dataclass(frozen=True)
class Table:
    """An experiment's p-values in one run, with its level and each test's count of null draws."""

    pvalues: pd.DataFrame
    level: float
    draws: Mapping[str, int]

    @cached_property
    def seed(self) -> int:
        return int(self.pvalues.seed.iloc[0])


def changes(pairs: Mapping[str, tuple[Table, Table]]) -> pd.DataFrame:
    """Give a row for each shared cell of these experiments, and for each test's mean.

    A mean has None as its `cell`. `beyond_error` marks the intervals that exclude 0.
    """
    found = [(name, *each) for name, pair in pairs.items() for each in _matched(*pair)]
    family = Counter(row["cell"] is None for _, row, _ in found)
    z = {key: NormalDist().inv_cdf(1 - ERROR_RATE / 4 / size) for key, size in family.items()}
    return pd.DataFrame(
        {"experiment": name} | row | _change(*sides, z[row["cell"] is None])
        for name, row, sides in found
    )


def _matched(a: Table, b: Table) -> Iterator[tuple[dict[str, Any], tuple["_Side", "_Side"]]]:
    if set(keys := _keys(a, b)) != set(_keys(b, a)):
        return  # another model, or one with other parameters
    first, second = _by_cell(a, keys), _by_cell(b, keys)
    shared = [cell for cell in first if cell in second]
    # Only the settings that vary are needed to tell one cell from another.
    named = [k for k in range(1, len(keys)) if len({cell[k] for cell in shared}) > 1]
    for test in dict.fromkeys(cell[0] for cell in shared):
        cells = [cell for cell in shared if cell[0] == test]
        names = [{keys[j]: cell[j] for j in named if cell[j] != ""} for cell in cells]
        parts: list[tuple[Any, Any]] = [(n, [c]) for n, c in zip(names, cells, strict=True)]
        for where, part in parts + ([(None, cells)] if cells[1:] else []):
            one, other = ([found[cell] for cell in part] for found in (first, second))
            yield {"test": test, "cell": where}, (_Side(a, one, test), _Side(b, other, test))


def _keys(table: Table, other: Table) -> list[str]:
    """List the columns that name a cell, with `test` first."""
    keys = list(table.pvalues.columns.drop(NOT_OF_A_CELL, errors="ignore"))
    if "model" not in keys:  # β and γ say it all, while ε and ρ may differ in their last digits
        keys = [key for key in keys if key not in ("epsilon", "rho")]
    if max(each.pvalues.calibration.nunique() for each in (table, other)) > 1:
        keys.append("calibration")
    return keys


def _by_cell(table: Table, keys: list[str]) -> dict[tuple[Any, ...], Cell]:
    rows = table.pvalues
    number = rows.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
    order, counts = np.argsort(number, kind="stable"), np.bincount(number)
    starts = np.cumsum(counts) - counts
    firsts, pvalues = rows.iloc[order[starts]], np.split(rows.pvalue.to_numpy()[order], starts[1:])
    names = (tuple(map(_plain, cell)) for cell in firsts[keys].itertuples(index=False))
    return dict(zip(names, zip(pvalues, has_shared_law(firsts), strict=True), strict=True))


def _plain(value: Any) -> Any:
    """Make a key's value equal in both runs: without NaN, NumPy's types or the last digits."""
    value = value.item() if isinstance(value, np.generic) else value
    return "" if value != value else float(f"{value:.12g}") if type(value) is float else value


class _Side:
    """One test's p-values in one run, with a row for each replicate and a column for each cell."""

    def __init__(self, table: Table, cells: list[Cell], test: str) -> None:
        self.pvalues = np.column_stack([pvalues for pvalues, _ in cells])
        self.level, self.seed = table.level, table.seed
        self.draws = table.draws.get(test) if any(shared for _, shared in cells) else None


def _change(a: _Side, b: _Side, z: float) -> dict[str, Any]:
    paired, identical, first, second = a.seed == b.seed, False, a.pvalues, b.pvalues
    if paired:
        count = min(len(first), len(second))
        whole = len(first) == len(second) and a.level == b.level
        first, second = first[:count], second[:count]
        identical = whole and np.allclose(first, second, 1e-6, 1e-12)
    # Scaled like this, the second run's p-values reject at the first's level.
    pvalues = np.append(first, second * (a.level / b.level))

    def rejected(each: Floats) -> tuple[Floats, Floats]:
        shares = (each <= a.level * (1 + 1e-12)).reshape(-1, first.shape[1]).mean(axis=1)
        return shares[: len(first)], shares[len(first) :]

    def value(each: Floats) -> float:
        x, y = rejected(each)
        return round(float(y.mean() - x.mean()), 12)

    def alone(each: Floats) -> Estimate:
        x, y = rejected(each)
        if paired:
            variance = np.sum((y - x) ** 2) / x.size**2  # as it is if nothing has changed
        else:  # each estimate alone is too small in some cases with rare rejections
            pooled = np.append(x, y).var() * (1 / x.size + 1 / y.size)
            variance = max(pooled, x.var() / x.size + y.var() / y.size)
        change, reach = value(each), z * math.sqrt(variance)
        return Estimate(change, change - reach, change + reach)

    places = np.split(np.arange(pvalues.size), [first.size])
    laws = [Law("", s.draws, at) for s, at in zip((a, b), places, strict=True) if s.draws]
    # Where nothing has changed, no interval is shown.
    found, _ = with_law_error(pvalues, a.level, laws if value(pvalues) else [], value, alone, z)
    found, (x, y) = found.within(-1, 1), rejected(pvalues)
    return {
        "power_a": x.mean(),
        "power_b": y.mean(),
        "change": found.value,
        "paired": paired,
        "identical": identical,
        "lower": found.lower,
        "upper": found.upper,
        "beyond_error": not found.lower <= 0 <= found.upper,
    }
