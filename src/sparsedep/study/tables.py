"""The p-value and power tables that users keep. docs/outputs.md describes their columns."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import pandas as pd

from sparsedep.files import write_text
from sparsedep.study import FACTORS
from sparsedep.study.intervals import wilson
from sparsedep.study.tasks import Series

CELL = ["test", "n", "beta", "gamma", "epsilon", "rho"]
SETTING = ["one_minus_rho", *FACTORS[1:], "both_signs", "seed"]


def read(path: str | Path) -> pd.DataFrame:
    text = dict.fromkeys(("test", "margins", "model"), str)
    missing = {"keep_default_na": False, "na_values": [""]}
    return pd.read_csv(path, sep="\t", dtype=text, **missing)


def write(path: Path, table: pd.DataFrame) -> None:
    write_text(path, table.to_csv(sep="\t", index=False, lineterminator="\n"))


def collect(series: Iterable[Series], batches: Iterable[Path]) -> pd.DataFrame:
    """An experiment's batches as one table, with a row for each test, cell and replicate."""
    parts, files = [], iter(batches)
    for each in series:
        found = pd.concat(read(file) for file in islice(files, each.batches))
        parts.append(found.sort_values(["cell", "replicate"]).assign(**dict(each.columns)))
    table = pd.concat(parts).drop(columns="cell")
    return _arranged(table, ["replicate", "statistic", "pvalue"])


def power(pvalues: pd.DataFrame, level: float) -> pd.DataFrame:
    """A row for each test and cell: the share of p-values at or below the level."""
    keys = list(pvalues.columns.drop(["replicate", "statistic", "pvalue"]))
    rejected = pvalues.assign(rejected=pvalues.pvalue <= level)
    table = rejected.groupby(keys, sort=False, dropna=False, as_index=False).agg(
        replicates=("rejected", "size"), rejections=("rejected", "sum")
    )
    lower, upper = wilson(table.rejections.to_numpy(), table.replicates.to_numpy())
    measured = {"power": table.rejections / table.replicates, "lower": lower, "upper": upper}
    table = table.assign(level=level, **{key: value.round(6) for key, value in measured.items()})
    return _arranged(table, ["replicates", "rejections", *measured, "level"])


def _arranged(table: pd.DataFrame, results: list[str]) -> pd.DataFrame:
    """Every table has the same first columns. A model's own come after them."""
    usual = [*CELL, *results, *SETTING]
    return table.reindex(columns=[*usual, *table.columns.difference(usual, sort=False)])
