"""How far each test falls short of the oracle of the mixture with both signs."""

from collections.abc import Iterator

from sparsedep.extensions.tables.shortfall import shortfalls, worst
from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results

NEEDS = ("lrt_both",)
SUITS = {"model": ("paper",), "contaminated": (True,)}


def build(results: Results) -> Iterator[Table]:
    """Give each test's worst shortfall, with a column for each β and setting."""
    panels = results.power[["beta", *results.varying]].drop_duplicates().to_dict("records")
    found = [shortfalls(results, "lrt_both", **panel) for panel in panels]
    digits = results.digits()
    yield Table(
        "The oracle's power less each test's, at the γ where that is largest, with 95% "
        f"intervals over {results.replicates} replicates. Noise inflates a worst case.",
        ["Test", *map(labels.setting, panels)],
        [
            [results.label(test), *(f"{worst(results, panel[test]):{digits}}" for panel in found)]
            for test in found[0]
        ],
    )
