"""The false discovery rate of `shared_rows` and the share of true rows found, beside rivals."""

import numpy as np
import pandas as pd
from checks import _inputs as make
from numpy.random import Generator

from sparsedep.api.shared_rows import qvalues
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.streams import stream

N, FDR, SAMPLES = 20_000, 0.05, 200
# Shared rows, each study's own rows, and their effect. Without shared rows, any row named is false.
HITS = [
    (0, 0, 0),
    (0, 50, 4),
    (0, 1000, 3),
    (5, 0, 4),
    (20, 100, 4),
    (200, 0, 2.5),
    (200, 200, 3),
    (200, 1000, 4),
    (2000, 1000, 3),
]
MIXTURES = [(0.05, 0.999), (0.05, 0.4)]
SHARED_SAMPLES = 0.2  # a correlation of the noise in every row, which no rule here allows for


def by_overlap(x: Floats, y: Floats) -> dict[str, np.ndarray]:
    """The rows in both top k, for the largest k whose chance overlap is at most FDR × theirs, C."""
    depth = np.zeros(N, int)
    for column in (x, y):
        order = np.argsort(-column)
        depth[order] = np.maximum(depth[order], np.arange(1, N + 1))
    k = np.arange(1, N // 2)
    c = np.bincount(depth, minlength=N).cumsum()[k]
    chance = {"outside": (k - c + 1) ** 2 / (N - 2 * k + c), "ssa": k**2 / N}
    return {rule: depth <= k[v <= FDR * c.clip(1)].max(initial=0) for rule, v in chance.items()}


def draw(rng: Generator, setting: tuple[float, ...]) -> tuple[Floats, int]:
    """The columns, and how many rows at their start are truly shared."""
    match setting:
        case (shared, own, size):
            return make.hits(N, rng, int(shared), int(own), size), int(shared)
        case (epsilon, rho):
            k = round(epsilon * N)
            return np.c_[make.mixture(k, rng, 1, rho), make.noise(N - k, rng)], k
    return make.mixture(N, rng, 1, setting[0]), 0


def measure(seed: int, effort: float) -> pd.DataFrame:
    names: dict[tuple[float, ...], str] = {
        s: f"{s[0]:,} shared, {s[1]:,} own, effect {s[2]}" if s[2] else "noise" for s in HITS
    }
    names |= {s: f"the paper's, ε = {s[0]}, ρ = {s[1]}" for s in MIXTURES}
    names[SHARED_SAMPLES,] = f"noise with correlation {SHARED_SAMPLES} (not allowed for)"
    rows = []
    for setting, name in names.items():
        rng = stream(seed, "fdr", name)
        # With few true rows a sample's false share is mostly 0 or 1, so it takes more samples.
        few = len(setting) == 3 and setting[0] <= 5
        for _ in range(max(2, round(SAMPLES * effort * (5 if few else 1)))):
            z, true = draw(rng, setting)
            x, y = np.abs(z)
            named = {"shared_rows": qvalues(x, y, "high", "greater") <= FDR}
            named |= by_overlap(x, y)
            named["shared_rows, signed"] = qvalues(z[0], z[1], "both", "greater") <= FDR
            for rule, marks in named.items():
                false = marks[true:].sum() / max(1, marks.sum())
                rows.append((name, rule, false, marks[:true].mean() if true else np.nan))
    each = pd.DataFrame(rows, columns=["data", "rule", "false", "found"])
    return each.groupby(["data", "rule"], sort=False, as_index=False).agg(
        samples=("false", "size"),
        fdr=("false", "mean"),
        fdr_error=("false", "sem"),
        found=("found", "mean"),
    )


def tables(found: pd.DataFrame) -> list[Table]:
    found = found.assign(
        rate=[f"{a:.3f} ± {b:.3f}" for a, b in zip(found["fdr"], found["fdr_error"], strict=True)],
        share=[f"{value:.2f}" for value in found["found"]],
    )

    def table(caption: str, rows: pd.DataFrame, column: str) -> Table:
        body = [[str(name), *part[column]] for name, part in rows.groupby("data", sort=False)]
        return Table(caption, ["data", *rows["rule"].unique()], body)

    return [
        table(
            f"False discovery rate ± standard error, at a nominal {FDR} and n = {N:,}. Effects "
            "have random signs, and all but the last column see absolute values. The rivals name "
            "the C rows in both top k, and take their chance overlap to be k²/n (the rule of R's "
            "ssa) or (k − C + 1)²/(n − 2k + C) (outside).",
            found,
            "rate",
        ),
        table("The share of the truly shared rows that is named.", found.dropna(), "share"),
    ]
