"""How far each test falls short of the oracle of the mixture with both signs."""

from collections.abc import Iterator

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results, bootstrap

NEEDS = ("lrt_both",)


def build(results: Results) -> Iterator[Table]:
    panels = results.power[["beta", *results.varying]].drop_duplicates().to_dict("records")

    def worst(test: str, panel: dict) -> str:
        gaps = results.rejected("lrt_both", **panel) - results.rejected(test, **panel)
        return f"{bootstrap(gaps, lambda gap: gap.max(axis=-1))}"

    yield Table(
        "The oracle's power less each test's, at the γ where that is largest, with 95% bootstrap "
        f"intervals over {results.replicates} replicates. Noise inflates a worst case.",
        ["Test", *map(labels.setting, panels)],
        [
            [results.label(test), *(worst(test, panel) for panel in panels)]
            for test in results.styles
            if test != "lrt_both"
        ],
    )
