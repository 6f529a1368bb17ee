"""How often each warning about the two columns fires: with its cause, and on clean inputs."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from checks import _inputs as make
from numpy.random import Generator

from sparsedep.api.data_warnings import column_warnings
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream

KINDS = ("shared_scale", "linked_rows", "shared_constant")
SIZES, INPUTS, TEST = (500, 5000), 200, "omnibus"
Draw = Callable[[int, Generator], Floats]

CAUSES: dict[str, dict[str, Draw]] = {
    "shared_scale": {
        "standard errors from allele frequencies": make.allele_errors,
        "log standard errors with sd 0.15": lambda n, r: make.lognormal_errors(n, r, 0.15),
        "log standard errors with sd 0.3": lambda n, r: make.lognormal_errors(n, r, 0.3),
        "log standard errors with sd 1": lambda n, r: make.lognormal_errors(n, r, 1),
        "20 rows with 10 times the error": lambda n, r: make.rare_errors(n, r, 20, 10),
    },
    "linked_rows": {
        "blocks of 10, correlation 0.9": lambda n, r: make.blocks(n, r, 10, 0.9),
        "blocks of 25, correlation 0.3": lambda n, r: make.blocks(n, r, 25, 0.3),
        "blocks of 10, arbitrary alleles": lambda n, r: make.recoded_blocks(n, r, 10, 0.8),
        "blocks of 10, p-values": lambda n, r: make.pvalues(make.blocks(n, r, 10, 0.8)),
        "autoregressions, 0.6": lambda n, r: make.series(n, r, 0.6),
        "random walks": lambda n, r: make.noise(n, r).cumsum(axis=1),
    },
    "shared_constant": {
        "p = 1 in 30% of rows": lambda n, r: make.filled(r.random((2, n)), r, 1, 0.3),
        "p = 1 in 2% of rows": lambda n, r: make.filled(r.random((2, n)), r, 1, 0.02),
        "p = 1 in 15%, and 15% more of each": lambda n, r: make.filled(
            r.random((2, n)), r, 1, 0.15, 0.15
        ),
        "z = 0 in 20%, one decimal": lambda n, r: make.filled(make.noise(n, r).round(1), r, 0, 0.2),
    },
}
CLEAN: dict[str, Draw] = {
    "independent": make.noise,
    "heavy tails": lambda n, r: r.standard_t(2, (2, n)),
    "ε = 0.02, ρ = 0.999": lambda n, r: make.mixture(n, r, 0.02, 0.999),
    "ε = 0.2, ρ = 0.8": lambda n, r: make.mixture(n, r, 0.2, 0.8),
    "ρ = 0.6 in all rows": lambda n, r: make.mixture(n, r, 1, 0.6),
    "ε = 0.1, ρ = −0.9": lambda n, r: make.mixture(n, r, 0.1, -0.9),
    "10 shared hits, 20 own": lambda n, r: make.scattered_hits(n, r, 10, 20, 4),
    "20 shared hits, listed first": lambda n, r: make.hits(n, r, 20, 0, 3),
    "shared hits, p-values to 2 decimals": lambda n, r: make.pvalues(
        make.scattered_hits(n, r, 10, 20, 4)
    ).round(2),
    "ε = 0.1, one decimal": lambda n, r: make.mixture(n, r, 0.1, 0.99).round(1),
    "ρ = 0.6, whole numbers": lambda n, r: make.mixture(n, r, 1, 0.6).round(),
    "ε = 0.05, cut off at 0": lambda n, r: make.mixture(n, r, 0.05, 0.99).clip(0),
    "zeros in unrelated rows": lambda n, r: make.filled(make.noise(n, r), r, 0, 0, 0.4),
    "only x linked": lambda n, r: np.array([make.series(n, r, 0.9)[0], r.standard_normal(n)]),
    "ε = 0.1, sorted by x": lambda n, r: make.sorted_by(z := make.mixture(n, r, 0.1, 0.99), z[0]),
    "ρ = 0.99, sorted by y": lambda n, r: make.sorted_by(z := make.mixture(n, r, 1, 0.99), z[1]),
    "ρ = 0.8, sorted by |x|": lambda n, r: make.sorted_by(
        z := make.mixture(n, r, 1, 0.8), abs(z[0])
    ),
    "sorted by x + y": lambda n, r: make.sorted_by(z := make.noise(n, r), z.sum(axis=0)),
    "one decimal, sorted by x then y": lambda n, r: make.sorted_by(
        z := make.mixture(n, r, 1, 0.5).round(1), 1000 * z[0] + z[1]
    ),
}


def measure(seed: int, effort: float) -> pd.DataFrame:
    inputs, procedure, rows = max(2, round(INPUTS * effort)), Procedure(TEST, "greater"), []
    for n in SIZES:
        null = null_scores(procedure, n, 10 * inputs, stream(seed, "warnings", n), centred=False)
        for cause, draws in {**CAUSES, "none": CLEAN}.items():
            for name, draw in draws.items():
                rng = stream(seed, "warnings", name, n)
                samples = [Sample(*draw(n, rng)) for _ in range(inputs)]
                kinds = [
                    {c.kind for c in column_warnings(s.x, s.y, "permutation")} for s in samples
                ]
                row = {"cause": cause, "input": name, "n": n, "inputs": inputs}
                row |= {kind: np.mean([kind in each for each in kinds]) for kind in KINDS}
                if cause != "none":
                    scores = np.array([procedure.score(sample) for sample in samples])
                    rejected = resampled_pvalues(scores, null) <= 0.05
                    silent = np.array([cause not in each for each in kinds])
                    row |= {"rejected": rejected.mean(), "misled": np.mean(rejected & silent)}
                rows.append(row)
    return pd.DataFrame(rows)


def tables(found: pd.DataFrame) -> list[Table]:
    each = f"Each row has {found['inputs'].iloc[0]} inputs."
    rows = found.to_dict("records")
    return [
        Table(
            f"Independent studies with a cause: how often {TEST} rejects at 5% under the "
            "permutation null, how often the cause's warning fires, and how often it rejects with "
            f"no such warning. {each}",
            ["warning", "input", "n", "rejected", "warned", "rejected, not warned"],
            [
                [r["cause"], r["input"], f"{r['n']:,}"]
                + [f"{r[key]:.2f}" for key in ("rejected", r["cause"], "misled")]
                for r in rows
                if r["cause"] != "none"
            ],
        ),
        Table(
            f"Clean inputs: how often each warning fires. {each}",
            ["input", "n", *KINDS],
            [
                [r["input"], f"{r['n']:,}", *(f"{r[kind]:.3f}" for kind in KINDS)]
                for r in rows
                if r["cause"] == "none"
            ],
        ),
    ]
