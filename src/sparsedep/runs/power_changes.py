"""The change in power between two runs, in each shared cell and in each test's mean over its cells.

A change's variance has two parts. One is that of the replicates, which are paired if both runs have
the same seed. The other is that of a shared null law, which moves the true level of all replicates
together. Bonferroni's rule makes the intervals hold all at once, whatever their correlation.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from sparsedep.sample import Floats
from sparsedep.study.result_tables import MEASURED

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


def changes(pairs: Mapping[str, tuple[Table, Table]]) -> pd.DataFrame:
    """Give a row for each shared cell of these experiments, and for each test's mean.

    A mean has None as its `cell`. `beyond_error` marks the intervals that exclude 0.
    """
    rows = [{"experiment": name} | row for name, pair in pairs.items() for row in _rows(*pair)]
    if not rows:
        return pd.DataFrame()
    found = pd.DataFrame(rows)
    family = found.groupby(found.cell.isna()).test.transform("size")
    z = family.map({size: NormalDist().inv_cdf(1 - ERROR_RATE / 4 / size) for size in set(family)})
    reach = z * found.pop("error")
    return found.assign(
        lower=(found.change - reach).clip(lower=-1),
        upper=(found.change + reach).clip(upper=1),
        beyond_error=found.change.abs() > reach,
    )


def _rows(a: Table, b: Table) -> Iterator[dict[str, Any]]:
    paired = a.pvalues.seed.iloc[0] == b.pvalues.seed.iloc[0]
    if set(keys := _keys(a, b)) != set(_keys(b, a)):
        return  # another model, or one with other parameters
    first, second = _by_cell(a, keys), _by_cell(b, keys)
    shared = [cell for cell in first if cell in second]
    # Only the settings that vary are needed to tell one cell from another.
    named = [k for k in range(1, len(keys)) if len({cell[k] for cell in shared}) > 1]
    for test in dict.fromkeys(cell[0] for cell in shared):
        cells = [cell for cell in shared if cell[0] == test]
        one = _Side(a, [first[cell] for cell in cells], test)
        other = _Side(b, [second[cell] for cell in cells], test)
        for k, cell in enumerate(cells):
            where = {keys[j]: cell[j] for j in named if cell[j] != ""}
            yield {"test": test, "cell": where} | _change(one, other, slice(k, k + 1), paired)
        if len(cells) > 1:
            yield {"test": test, "cell": None} | _change(one, other, slice(None), paired)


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
    shared = firsts.null_law.isin(["shared", "numerical"])
    return dict(zip(names, zip(pvalues, shared, strict=True), strict=True))


def _plain(value: Any) -> Any:
    """Make a key's value equal in both runs: without NaN, NumPy's types or the last digits."""
    value = value.item() if isinstance(value, np.generic) else value
    return "" if value != value else float(f"{value:.12g}") if type(value) is float else value


class _Side:
    """One test's p-values in one run, with a row for each replicate and a column for each cell."""

    def __init__(self, table: Table, cells: list[Cell], test: str) -> None:
        self.pvalues = np.column_stack([pvalues for pvalues, _ in cells])
        self.level, self.rejected = table.level, self.pvalues <= table.level
        # The power moves with the true level, at the slope that it has within three errors of it.
        shared = [is_shared for _, is_shared in cells]
        error = math.sqrt(self.level * (1 - self.level) / table.draws.get(test, math.inf))
        near = np.abs(self.pvalues - self.level) < 3 * error
        self.law_error: Floats = near.mean(axis=0) / 6 * shared


def _change(a: _Side, b: _Side, cells: slice, paired: bool) -> dict[str, Any]:
    x, y = (side.rejected[:, cells].mean(axis=1) for side in (a, b))
    identical = False
    if paired:
        count = min(x.size, y.size)
        same = np.allclose(a.pvalues[:count, cells], b.pvalues[:count, cells], 1e-6, 1e-12)
        identical = same and x.size == y.size and a.level == b.level
        x, y = x[:count], y[:count]
        variance = np.sum((y - x) ** 2) / count**2  # as it is if nothing has changed
    else:  # each estimate alone is too small in some cases with rare rejections
        pooled = np.append(x, y).var() * (1 / x.size + 1 / y.size)
        variance = max(pooled, x.var() / x.size + y.var() / y.size)
    variance += a.law_error[cells].mean() ** 2 + b.law_error[cells].mean() ** 2
    powers = {"power_a": x.mean(), "power_b": y.mean(), "change": round(y.mean() - x.mean(), 12)}
    return powers | {"error": math.sqrt(variance), "paired": paired, "identical": identical}
