"""The p-value and power tables that users keep. docs/running.md describes their columns."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from sparsedep.files import write_text
from sparsedep.study import FACTORS, TAKEN, intervals

CELL = ["test", "n", "beta", "gamma", "epsilon", "rho"]
MEASURED = ["replicate", "statistic", "pvalue"]
SETTING = ["one_minus_rho", *FACTORS[1:], "both_signs", "seed"]
# A table has this column if it puts an apostrophe before text that would pass for a formula.
GUARDED = "apostrophe added"
FORMULA = re.compile(r"(?!-(inf|[\d.]+(e[+-]\d+)?)$)\s*[=+@-].")  # a negative number is none


def read(path: str | Path) -> pd.DataFrame:
    """Read a table in which only an empty field is missing, so that "NA" can be a name."""
    text = dict.fromkeys(("test", "margins", "model"), str)
    options: dict[str, object] = {"keep_default_na": False, "na_values": [""]}
    # Before 3.1, pandas drops a float's last digits unless asked. Since then, asking is deprecated.
    if tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1):
        options["float_precision"] = "round_trip"
    table = pd.read_csv(path, sep="\t", dtype=text, **options)
    # A parameter is a number only if it is written as we write numbers, which '007' is not.
    if own := [name for name in table.select_dtypes("number") if name not in TAKEN]:
        typed = pd.read_csv(path, sep="\t", usecols=own, dtype=str, keep_default_na=False)
        for name in own:
            if any(each and not _is_plain_number(each) for each in typed[name].unique()):
                table[name] = typed[name].mask(typed[name] == "")
    if GUARDED in table:
        return table.drop(columns=GUARDED).replace(r"^'", "", regex=True)
    return table


def _is_plain_number(text: str) -> bool:
    return text == str(float(text)) or bool(re.fullmatch("0|-?[1-9][0-9]*", text))


def write(path: Path, table: pd.DataFrame) -> None:
    """Write a table as tab-separated text, either whole or not at all."""
    columns = table.select_dtypes(exclude=["number", "bool"])
    texts = {each for name in columns for each in table[name].unique() if isinstance(each, str)}
    if formulas := set(filter(FORMULA.match, texts)):
        guarded = {each: f"'{each}" for each in texts if each in formulas or each[:1] == "'"}
        table = table.replace(guarded).assign(**{GUARDED: True})
    write_text(path, table.to_csv(sep="\t", index=False, lineterminator="\n"))


def collect(
    columns: Sequence[Mapping[str, object]], batches: Sequence[Sequence[Path]]
) -> pd.DataFrame:
    """Join an experiment's batches in one table, with a row for each test, cell and replicate.

    For each setting, `batches` holds its files, and `columns` the values that their rows share.
    """
    parts = []
    for shared, files in zip(columns, batches, strict=True):
        rows = pd.concat(map(read, files), ignore_index=True)
        cell = rows.groupby(list(rows.columns.drop(MEASURED)), sort=False, dropna=False).ngroup()
        parts.append(rows.assign(cell=cell, **shared).sort_values(["cell", "replicate"]))
    return _arranged(pd.concat(parts).drop(columns="cell"), MEASURED)


def power(pvalues: pd.DataFrame, level: float, draws: Mapping[str, int]) -> pd.DataFrame:
    """Give a row for each test and cell, with the share of its p-values at or below the level.

    `draws` has the size of each test's shared null law, whose error the intervals count.
    """
    keys = list(pvalues.columns.drop(MEASURED))
    rows = pvalues.assign(rejected=pvalues.pvalue <= level)
    cells = rows.groupby(keys, sort=False, dropna=False, as_index=False)
    table = cells.agg(replicates=("rejected", "size"), rejections=("rejected", "sum"))
    lower, upper = intervals.wilson(table.rejections.to_numpy(), table.replicates.to_numpy())
    in_order = rows.pvalue.to_numpy()[np.argsort(cells.ngroup().to_numpy(), kind="stable")]
    by_cell = np.split(in_order, table.replicates.cumsum().to_numpy()[:-1])
    for k in np.flatnonzero(has_shared_law(table) & table.test.isin(draws)):
        law = intervals.Law(test := table.test[k], draws[test], np.arange(by_cell[k].size))
        found, larger = intervals.power(by_cell[k], level, law)
        lower[k], upper[k] = found.lower, found.upper
        intervals.advise(larger)
    measured = {"power": table.rejections / table.replicates, "lower": lower, "upper": upper}
    table = table.assign(level=level, **{key: value.round(6) for key, value in measured.items()})
    return _arranged(table, ["replicates", "rejections", *measured, "level"])


def has_shared_law(table: pd.DataFrame) -> pd.Series:
    """Tell for each row whether its p-values come from draws that all the replicates share."""
    return table.reindex(columns=["null_law"]).null_law.isin(["shared", "numerical"])


def wrong_margins(table: pd.DataFrame) -> pd.Series:
    """Tell for each row whether its null law assumes margins that the samples do not have."""
    return table.reindex(columns=["wrong_margins"]).wrong_margins.eq(True)


def margins_note(table: pd.DataFrame) -> str | None:
    """Name the tests of a table whose null laws assume other margins, if any, with the cure."""
    wrong = table[wrong_margins(table)]
    if wrong.empty:
        return None
    note = (
        f"the null laws of {', '.join(wrong.test.unique())} assume other margins than "
        f"{', '.join(wrong.margins.unique())}. These tests may reject far too often, so that their "
        "rates are no valid power. Set `calibration: permutation`, or use a rank test."
    )
    if known := ", ".join(wrong.test[wrong.null_law == "known"].unique()):
        note += f" Permutation does not replace the formula of {known}: check the size instead."
    return note


def _arranged(table: pd.DataFrame, results: list[str]) -> pd.DataFrame:
    """Every table has the same first columns. A model's own come after them."""
    usual = [*CELL, *results, *SETTING]
    return table.reindex(columns=[*usual, *table.columns.difference(usual, sort=False)])
