"""The rules of the paper's claims, on whichever cells and tests an experiment has."""

from collections.abc import Iterator

from sparsedep.render import labels, verdicts
from sparsedep.render.blocks import Table
from sparsedep.study.claims import CLAIMS
from sparsedep.study.summaries import Results

SUITS = {
    "model": ("paper",),
    "n": "one",
    "calibration": "one",
    "alternative": "one",
    "margins": "one",
    "contaminated": (True,),
}


def build(results: Results) -> Iterator[Table]:
    """Give the verdict of each rule whose tests and cells the experiment has simulated."""
    lines = [
        verdicts.line(results, check, beta)
        for claims in CLAIMS.values()
        for checks in claims.values()
        for check in checks
        for beta in check.betas
        if not check.decisions(results, beta).empty
    ]
    yield Table(
        f"The rules of the paper's claims for these cells ({labels.scale(results)}), with "
        f"{results.power.calibration.iloc[0]} calibration.",
        verdicts.HEADER,
        [[*cells, verdict] for cells, verdict in lines],
    )
