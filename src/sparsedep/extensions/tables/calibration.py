"""The shared nulls, and the prediction from them, against literal permutation."""

from collections.abc import Iterator

import pandas as pd

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import PERMUTED, SIGN, Results

SUITS = {
    "model": ("paper",),
    "n": "one",
    "calibration": {"permutation", "shared"},
    "alternative": "one",
    "margins": "one",
    "contaminated": (True,),
}


def build(results: Results) -> Iterator[Table]:
    """Give a table for each cell, which compares each shared null law with permutation."""
    kinds = set(results.power.calibration)
    header = ["Default", "Predicted", *(["Plain"] if "plain" in kinds else [])]
    for beta, gamma in sorted(set(zip(results.power.beta, results.power.gamma, strict=True))):
        setting = labels.setting({"n": results.power.n.iloc[0], "beta": beta, "gamma": gamma})
        yield Table(
            f"Power by B permutations with {setting}, and how it differs on the same "
            f"{results.replicates:,} samples, with 95% intervals: under the default null law, as "
            f"predicted from that for B permutations{', and without centring' * len(header[2:])}.",
            ["Test", "B", "Power", *header],
            [_row(results, test, beta, gamma) for test in results.styles],
            title=setting,
        )


def _row(results: Results, test: str, beta: float, gamma: float) -> list[str]:
    literal, shared, plain = (
        results.decisions(test, calibration=kind, beta=beta, gamma=gamma)
        for kind in ("permutation", "shared", "plain")
    )
    counts = results.entry.counts(literal.run.iloc[0], literal.experiment.iloc[0]).get(test)
    count, digits = counts.permutations if counts else 0, results.digits()
    others = [shared, shared.assign(**{PERMUTED: count}), *([] if plain.empty else [plain])]
    gaps = (results.mean(pd.concat([each, literal.assign(**{SIGN: -1})])) for each in others)
    power = labels.fixed((literal.pvalue <= results.level).mean(), digits)
    return [results.label(test), f"{count:,}", power, *(f"{gap:{digits}}" for gap in gaps)]
