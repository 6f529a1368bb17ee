"""Each test's rejection rate under the null."""

from collections.abc import Iterator

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results


def build(results: Results) -> Iterator[Table]:
    """Give a table for each n and setting, from the samples without contamination."""
    null = results.power[~results.power.contaminated]
    if null.empty:
        raise ValueError("a table of sizes needs an experiment with contaminated: false")
    factors = [f for f in dict.fromkeys(["n", *results.varying]) if f != "contaminated"]
    for values, cells in null.groupby(factors):
        rows = [
            [
                results.label(row.test),
                labels.setting(row[results.parameters].to_dict()),
                str(row.rejections),
                f"{row.power:.3f}",
                f"[{row.lower:.3f}, {row.upper:.3f}]",
            ]
            for _, row in cells.iterrows()
        ]
        yield Table(
            f"Size at level {results.level:g} with "
            f"{labels.setting(dict(zip(factors, values, strict=True)))}, from "
            f"{results.replicates} null samples that the tests share. A likelihood ratio needs a "
            "mixture to test against, and is given the middle one of each panel.",
            ["Test", "Against", "Rejections", "Size", "95% interval"],
            rows,
        )
