"""From `hc` to `hc_rank`, one change at a time."""

from collections.abc import Iterator

from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results

NEEDS = ("hc", "hc_plus", "hc_range", "hc_scores", "hc_uniform", "hc_rank")
# The last two changes can be made in either order, and both are shown.
STEPS = (
    ("Drop Ψ < 1/n", "hc", "hc_plus"),
    ("Drop Ψ > 3/4", "hc_plus", "hc_range"),
    ("Fix margins", "hc_range", "hc_scores"),
    ("then rank scale", "hc_scores", "hc_rank"),
    ("Rank scale", "hc_range", "hc_uniform"),
    ("then fix margins", "hc_uniform", "hc_rank"),
    ("Whole gap", "hc", "hc_rank"),
)
SUITS = {
    "model": ("paper",),
    "n": "one",
    "calibration": "one",
    "alternative": "one",
    "margins": "one",
    "contaminated": (True,),
}


def build(results: Results) -> Iterator[Table]:
    """Give the gain in power from each of the STEPS, with a column for each β."""
    betas, digits = sorted(set(results.power.beta)), results.digits(3)

    def gain(new: str, old: str, beta: float) -> str:
        return f"{results.mean(results.decisions(new, old, beta=beta)):{digits}}"

    yield Table(
        "The gain in power from each change on the way from HC to HC rank, averaged over each "
        f"panel's γ, with 95% intervals over {results.replicates} shared replicates. "
        "The first two rows and either of the next two pairs add up to the whole gap.",
        ["Change", *(f"β = {beta:g}" for beta in betas)],
        [[change, *(gain(new, old, beta) for beta in betas)] for change, old, new in STEPS],
    )
