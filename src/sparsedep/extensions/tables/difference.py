"""The power of the first test less that of each other one, in every cell and on average."""

from collections.abc import Iterator

import pandas as pd

from sparsedep.extensions.differences import against_first, average, having
from sparsedep.render import labels, series
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results

KEEPS_APART = True
SUITS = {
    "test": "several",
    "contaminated": (True,),
    "the first test being in each experiment": (True,),
}


def build(results: Results) -> Iterator[Table]:
    """Give a table for each setting, with a column for each rival, and then the overall means."""
    x, factors = series.axes_of_table(results)
    gaps = series.apart(against_first(results), factors)
    panels = series.groups(gaps, gaps.power, factors)
    for values, cells in panels:
        setting, tests = labels.setting(values), _tests(gaps, cells)
        rows = [
            [labels.number(value), *_texts(gaps, having(gaps.pvalues, values | {x: value}), tests)]
            for value in series.in_order(cells[x])
        ]
        yield Table(
            f"Differences in power at level {results.level:g}{setting and ' with '}{setting}, from "
            f"{labels.replicates(cells)}. Each 95% interval pairs the tests' decisions on the "
            "same samples, and holds for its own entry only.",
            [labels.GREEK.get(x, x), *(gaps.label(test, cells) for test in tests)],
            [*rows, ["Mean", *_texts(gaps, having(gaps.pvalues, values), tests)]],
            title=setting,
        )

    settings = series.groups(gaps, gaps.power, [f for f in factors if f not in results.parameters])
    if len(settings) < len(panels):
        tests = _tests(gaps, gaps.power)
        yield Table(
            "The same differences, averaged over the cells of all the tables before.",
            ["Mean at", *map(gaps.label, tests)],
            [
                [
                    labels.setting(values) or "every n",
                    *_texts(gaps, having(gaps.pvalues, values), tests),
                ]
                for values, _ in settings
            ],
            title="All cells",
        )


def numbers(results: Results) -> pd.DataFrame:
    r"""Give every difference that the tables show, for \result. A mean has the value "mean"."""
    x, factors = series.axes_of_table(results)
    gaps = series.apart(against_first(results), factors)
    # The overall mean leaves out the parameters that change, and names any other.
    fixed = [f for f in factors if f not in results.parameters or gaps.power[f].nunique() == 1]
    found = []
    for kept in dict.fromkeys([(x, *factors), tuple(factors), tuple(fixed)]):
        for values, rows in series.groups(gaps, gaps.pvalues, ["test", *kept]):
            if each := average(gaps, rows):
                cell = dict.fromkeys([x, *factors], "mean") | values
                ends = {"difference": each.value, "lower": each.lower, "upper": each.upper}
                found.append(cell | ends | {"wrong_margins": rows.wrong_margins.any()})
    return pd.DataFrame(found)


def _tests(gaps: Results, cells: pd.DataFrame) -> list[str]:
    return [test for test in gaps.styles if (cells.test == test).any()]


def _texts(gaps: Results, rows: pd.DataFrame, tests: list[str]) -> list[str]:
    found = (average(gaps, rows[rows.test == test]) for test in tests)
    return [f"{each:{gaps.digits()}}" if each else "—" for each in found]
