"""Each test's power at each γ, or other parameter: a table for each other setting."""

from collections.abc import Iterator

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results


def build(results: Results) -> Iterator[Table]:
    """Give a table for each setting, with a row for each test and a column for each γ."""
    if not results.power.contaminated.all():
        raise ValueError("a table of power needs contaminated samples only; use the kind size")
    changing = [name for name in results.parameters if results.power[name].nunique() > 1]
    x = "gamma" if "model" not in results.power else (changing or ["n"])[0]
    factors = [f for f in dict.fromkeys([*results.parameters, "n", *results.varying]) if f != x]
    for values, cells in results.power.groupby(factors or ["level"], dropna=False):
        power = cells.pivot(index="test", columns=x, values="power")
        reach = max((cells.upper - cells.power).max(), (cells.power - cells.lower).max())
        yield Table(
            f"Power at level {results.level:g} with "
            f"{labels.setting(dict(zip(factors, values, strict=False)))}, from "
            f"{results.replicates} replicates. The 95% Wilson intervals reach at most {reach:.2f} "
            f"to either side{labels.caution(cells.margins)}.",
            [labels.GREEK.get(x, x), *map(labels.number, power.columns)],
            [[results.label(t), *(f"{p:.2f}" for p in power.loc[t])] for t in results.styles],
        )
