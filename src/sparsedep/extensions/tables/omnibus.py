"""How far `omnibus` falls short of the best of the three tests that it stands for."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sparsedep.extensions.tables.shortfall import worst
from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study import FACTORS
from sparsedep.study.summaries import SIGN, Results

NEEDS = ("omnibus", "adaptive_rank", "max_rank", "overlap")
RIVAL = "the rival"
SPLITS = 200
MODELS = {"paper": "The paper's mixture", "shared_hits": "Shared hits"}
SUITS = {"model": ("paper", "shared_hits"), "contaminated": (True,)}


def build(results: Results) -> Iterator[Table]:
    """Give the worst shortfall of `omnibus` for each n and model, and then of every test."""
    ours, others = [], []
    for n, model, found in by_model(results.pvalues):
        names = [name for name in results.parameters if found[name].notna().all()]
        pvalues = found.pivot(index="replicate", columns=["test", *names], values="pvalue")
        rejected = (pvalues <= results.level).astype(float)
        gaps = {test: _gaps(rejected, test) for test in results.styles}
        gap = gaps["omnibus"]
        (rival, *cell), where = gap.mean().idxmax(), [labels.size(n), model]
        ours.append(
            [
                *where,
                f"{len(gap):,}",
                f"{worst(results, _behind(found), [RIVAL, *names]):{results.digits(3)}}",
                labels.fixed(_held_out(gap.to_numpy()), results.digits(3)).replace("-", "−"),
                f"{results.label(rival)} at {labels.setting(dict(zip(names, cell, strict=True)))}",
            ]
        )
        worsts = (each.mean().max() for each in gaps.values())
        others.append([*where, *(labels.fixed(each, results.digits()) for each in worsts)])
    first, second, third = map(results.label, NEEDS[1:])
    yield Table(
        f"The power of the best of {first}, {second} and {third} less that of "
        f"{results.label('omnibus')}, in the worst cell, with a 95% interval. Noise "
        "inflates a worst case. The held-out figure picks the cell on half of the replicates and "
        "measures it on the others, which errs low instead.",
        ["n", "Model", "Replicates", "Worst", "Held out", "Behind"],
        ours,
        keys=2,
    )
    yield Table(
        "Each test's worst shortfall from the best of the same three.",
        ["n", "Model", *map(results.label, results.styles)],
        others,
        title="The worst shortfall of each test",
        keys=2,
    )


def by_model(table: pd.DataFrame) -> list[tuple[int, str, pd.DataFrame]]:
    """Split a table into the rows of each n and model, and give each model's name in words.

    A table without a column for the model holds the paper's own.
    """
    models = table.get("model", pd.Series("paper", table.index)).fillna("paper")
    varying = table.groupby(models)[list(FACTORS[1:])].nunique() > 1
    if not table.contaminated.all() or varying.any(axis=None):
        raise ValueError("the kind omnibus needs contaminated samples, and only n may be a list")
    return [(n, MODELS[model], rows) for (n, model), rows in table.groupby(["n", models])]


def _gaps(rejected: pd.DataFrame, test: str) -> pd.DataFrame:
    """Subtract the test's decisions from each rival's, with a column for each rival and cell."""
    return pd.concat({rival: rejected[rival] - rejected[test] for rival in NEEDS[1:]}, axis=1)


def _behind(rows: pd.DataFrame) -> pd.DataFrame:
    """Give the decisions of each rival less those of `omnibus`."""
    return pd.concat(
        rows[rows.test == test].assign(**{RIVAL: rival, SIGN: sign})
        for rival in NEEDS[1:]
        for test, sign in ((rival, 1), ("omnibus", -1))
    )


def _held_out(gaps: Floats) -> float:
    """Pick the worst column on a random half of the replicates, and measure it on the rest."""
    rng = stream(0, "halves")
    halves = (np.array_split(rng.permutation(gaps), 2) for _ in range(SPLITS))
    return float(np.mean([other[:, one.sum(axis=0).argmax()].mean() for other, one in halves]))
