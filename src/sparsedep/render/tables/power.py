"""Each test's power at each γ: a table for each β and setting."""

from collections.abc import Iterator

from sparsedep.render import wording
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results


def build(results: Results) -> Iterator[Table]:
    if not results.power.contaminated.all():
        raise ValueError("a table of power needs contaminated samples only; use the kind size")
    factors = list(dict.fromkeys(["beta", "n", *results.varying]))
    for values, cells in results.power.groupby(factors):
        power = cells.pivot(index="test", columns="gamma", values="power")
        reach = max((cells.upper - cells.power).max(), (cells.power - cells.lower).max())
        yield Table(
            f"Power at level {results.level:g} with "
            f"{wording.setting(dict(zip(factors, values, strict=True)))}, from "
            f"{results.replicates} replicates. The 95% Wilson intervals reach at most {reach:.2f} "
            "to either side.",
            ["γ", *(f"{gamma:g}" for gamma in power.columns)],
            [[results.label(t), *(f"{p:.2f}" for p in power.loc[t])] for t in results.styles],
        )
