"""Each test's rejection rate under the null."""

import copy
from collections.abc import Iterator

import pandas as pd

from sparsedep.render import labels, series
from sparsedep.render.blocks import Table
from sparsedep.study import FACTORS, OWN_MARGINS
from sparsedep.study.summaries import Results

KEEPS_APART = True
SUITS = {"contaminated": {False}}


def build(results: Results) -> Iterator[Table]:
    """Give a table for each n and setting, from the samples without contamination."""
    factors = [f for f in dict.fromkeys(["n", *results.varying]) if f != "contaminated"]
    results, digits = _shared_nulls_once(results), results.digits(3)
    results = series.apart(results, [*factors, "contaminated"])
    null = results.power[~results.power.contaminated]
    for values, cells in series.groups(results, null, factors):
        rows = [
            [
                results.label(test, cells),
                labels.setting(row[results.parameters].to_dict()),
                str(row.rejections),
                labels.fixed(row.power, digits),
                f"[{labels.fixed(row.lower, digits)}, {labels.fixed(row.upper, digits)}]",
            ]
            for test in results.styles
            for _, row in cells[cells.test == test].iterrows()
        ]
        yield Table(
            f"Size at level {results.level:g} with {labels.setting(values)}, from "
            f"{labels.replicates(cells)} that the tests share.{_remark(cells)}",
            ["Test", "Against", "Rejects", "Size", "95% interval"],
            rows,
            title=labels.setting(values),
            keys=2,
        )


def _shared_nulls_once(results: Results) -> Results:
    """On normal margins all cells have one null, so its first stands for it, without parameters.

    A test that is told its cell is another test in each, and keeps them all.
    """
    rows = results.power
    told = [
        getattr(results.entry.counts(row.run, row.experiment).get(row.test), "per_cell", False)
        for row in rows.itertuples()
    ]
    own = rows.reindex(columns=["model"]).model.notna()
    shared = own & ~rows.contaminated & (rows.margins != OWN_MARGINS) & ~pd.Series(told, rows.index)
    found = copy.copy(results)
    found.power = rows[~(shared & rows.duplicated(["run", "experiment", "test", *FACTORS]))].copy()
    for name in results.parameters:
        found.power[name] = found.power[name].mask(shared)
    return found


def _remark(cells: pd.DataFrame) -> str:
    if "model" in cells or not cells.test.str.startswith("lrt").any():
        return ""
    return (
        " A likelihood ratio needs a mixture to test against, and is given the middle one of each "
        "panel."
    )
