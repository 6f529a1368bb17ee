"""Each test's rejection rate under the null."""

from collections.abc import Iterator

from sparsedep.render import labels, series
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results

KEEPS_APART = True


def build(results: Results) -> Iterator[Table]:
    """Give a table for each n and setting, from the samples without contamination."""
    factors = [f for f in dict.fromkeys(["n", *results.varying]) if f != "contaminated"]
    results, digits = series.apart(results, [*factors, "contaminated"]), results.digits(3)
    null = results.power[~results.power.contaminated]
    if null.empty:
        raise ValueError("a table of sizes needs an experiment with contaminated: false")
    for values, cells in series.groups(results, null, factors):
        rows = [
            [
                results.label(test, cells),
                labels.setting(row[results.parameters].to_dict()),
                str(row.rejections),
                f"{row.power:.{digits}f}",
                f"[{row.lower:.{digits}f}, {row.upper:.{digits}f}]",
            ]
            for test in results.styles
            for _, row in cells[cells.test == test].iterrows()
        ]
        yield Table(
            f"Size at level {results.level:g} with {labels.setting(values)}, from "
            f"{labels.replicates(cells)} that the tests share. A likelihood ratio "
            "needs a mixture to test against, and is given the middle one of each panel.",
            ["Test", "Against", "Rejects", "Size", "95% interval"],
            rows,
            title=labels.setting(values),
            keys=2,
        )
