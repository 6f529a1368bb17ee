"""Each test's power at each γ, or other parameter: a table for each other setting."""

from collections.abc import Iterator

from sparsedep.render import labels, series
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results

KEEPS_APART = True
SUITS = {"contaminated": (True,)}


def build(results: Results) -> Iterator[Table]:
    """Give a table for each setting, with a row for each test and a column for each γ."""
    x, factors = series.axes_of_table(results)
    results, digits = series.apart(results, factors), results.digits()
    for values, cells in series.groups(results, results.power, factors):
        power = cells.pivot(index="test", columns=x, values="power")[series.in_order(cells[x])]
        reach = max((cells.upper - cells.power).max(), (cells.power - cells.lower).max())
        setting = labels.setting(values)
        yield Table(
            f"Power at level {results.level:g}{setting and ' with '}{setting}, from "
            f"{labels.replicates(cells)}. The 95% intervals reach at most "
            f"{reach:.{max(digits, 2)}f} to either side.",
            [labels.GREEK.get(x, x), *map(labels.number, power.columns)],
            [
                [results.label(test, cells), *(labels.fixed(p, digits) for p in power.loc[test])]
                for test in results.styles
                if test in power.index
            ],
            title=setting,
            turnable=True,
        )
