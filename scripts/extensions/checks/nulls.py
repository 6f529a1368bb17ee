"""The level of each null where permutation fails, and its power where permutation holds too.

Also the level of the signs null on columns that are not symmetric about 0, and its warning there.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from checks import _inputs as make
from numpy.random import Generator

from sparsedep.api.data_warnings.off_centre import off_centre_warnings
from sparsedep.api.shift import rotated_scores
from sparsedep.api.signs import flipped_scores
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream

N, SAMPLES, LEVEL = 1000, 400, 0.05
# A test's level does not depend on the number of resamples, but its power does.
RESAMPLES = {"level": 19, "power": 99}
TESTS = ("omnibus", "hc_rank", "spearman")
OUTCOMES = {
    "rejected": "rejected",
    "warned": "warned",
    "misled": "rejected, not warned",
    "cured": "rejected after the cure",
}
Draw = Callable[[Generator], Floats]


def unshared_blocks(rng: Generator) -> Floats:
    """Blocks of 10 whose edges fall anywhere, independently in the two columns."""
    return np.array([np.roll(c, rng.integers(10)) for c in make.blocks(N, rng, 10, 0.8)])


SETTINGS: list[tuple[str, str, tuple[str, ...], Draw]] = [
    ("level", "autoregressions, 0.8", ("shift",), lambda r: make.series(N, r, 0.8)),
    ("level", "the same, whole numbers", ("shift",), lambda r: make.series(N, r, 0.8).round()),
    ("level", "blocks of 10, edges not shared", ("shift",), unshared_blocks),
    ("level", "blocks of 10, edges shared", ("shift",), lambda r: make.blocks(N, r, 10, 0.8)),
    ("level", "errors from allele frequencies", ("signs",), lambda r: make.allele_errors(N, r)),
    ("level", "log errors with sd 1", ("signs",), lambda r: make.lognormal_errors(N, r, 1)),
    ("level", "the same, rounded", ("signs",), lambda r: make.lognormal_errors(N, r, 1).round(1)),
    ("power", "ε = 0.2, ρ = 0.4", ("shift", "signs"), lambda r: make.mixture(N, r, 0.2, 0.4)),
    ("power", "ε = 0.03, ρ = 0.999", ("shift", "signs"), lambda r: make.mixture(N, r, 0.03, 0.999)),
    ("power", "3 hits of 3.5", ("shift", "signs"), lambda r: make.scattered_hits(N, r, 3, 0, 3.5)),
    ("power", "20 hits of 2", ("shift", "signs"), lambda r: make.scattered_hits(N, r, 20, 0, 2)),
]


def shifted(rng: Generator, spread: float, shift: float) -> Floats:
    return make.lognormal_errors(N, rng, spread) + shift


def relative_changes(rng: Generator) -> Floats:
    """Ratios less 1, with shared errors. Their median is 0, but they are skewed."""
    return np.expm1(0.3 * make.lognormal_errors(N, rng, 1).clip(-99, 99))


def less_medians(z: Floats) -> Floats:
    return z - np.median(z, axis=1, keepdims=True)


# Each has a draw, and the cure that the warning gives for it.
OFF_CENTRE: dict[str, tuple[Draw, Callable[[Floats], Floats]]] = {
    "shifted by 1": (lambda r: shifted(r, 0, 1), less_medians),
    "shared errors, not shifted": (lambda r: shifted(r, 1, 0), less_medians),
    "shared errors, shifted by 0.1": (lambda r: shifted(r, 1, 0.1), less_medians),
    "shared errors, shifted by 1": (lambda r: shifted(r, 1, 1), less_medians),
    "shared errors, ratios less 1": (relative_changes, np.log1p),
}


def rejects(
    procedure: Procedure, sample: Sample, null: str, size: int, shuffled: Floats, rng: Generator
) -> bool:
    """Whether the p-value from `size` resamples is at most LEVEL. Stops once it cannot be."""
    score, scores = np.array([procedure.score(sample)]), np.empty(0)
    for start in range(0, size, 4):
        more = min(4, size - start)
        if null == "shift":
            scores = np.r_[scores, rotated_scores(procedure, sample, start, more)]
        elif null == "signs":
            scores = np.r_[scores, flipped_scores(procedure, sample, more, rng)]
        else:
            scores = np.r_[scores, rng.choice(shuffled, more)]
        if round(resampled_pvalues(score, scores)[0] * (1 + scores.size)) > LEVEL * (1 + size):
            return False
    return True


def measure(seed: int, effort: float) -> pd.DataFrame:
    rows = []
    for test in TESTS:
        procedure, rng = Procedure(test, "greater"), stream(seed, "nulls", test)
        # One large set of permutations serves all samples: a rank test's law depends on n alone.
        shuffled = null_scores(procedure, N, max(100, round(10_000 * effort)), rng, centred=False)
        for kind, name, nulls, draw in SETTINGS:
            count = max(2, round(SAMPLES * effort * (2.5 if kind == "level" else 0.5)))
            data = stream(seed, "nulls", "data", name)
            samples = [Sample(*draw(data), tie_seed=i) for i in range(count)]
            for null in ("permutation", *nulls):
                rejected = [
                    rejects(procedure, s, null, RESAMPLES[kind], shuffled, rng) for s in samples
                ]
                rows.append((kind, name, null, test, count, np.mean(rejected)))
    found = pd.DataFrame(rows, columns=["kind", "data", "null", "test", "samples", "rejected"])
    return pd.concat([found, off_centre_levels(seed, effort)], ignore_index=True)


def off_centre_levels(seed: int, effort: float) -> pd.DataFrame:
    """Measure the signs null's level on columns as they are, when unwarned, and after the cure."""
    procedure, count, rows = Procedure(TESTS[0], "greater"), max(2, round(1000 * effort)), []
    for name, (draw, cure) in OFF_CENTRE.items():
        rng, outcomes = stream(seed, "nulls", "off centre", name), []
        for i in range(count):
            z = draw(rng)
            rejected, cured = (
                rejects(
                    procedure,
                    Sample(*each, tie_seed=i),
                    "signs",
                    RESAMPLES["level"],
                    np.empty(0),
                    rng,
                )
                for each in (z, cure(z))
            )
            warned = bool(off_centre_warnings(z[1], for_command=False))
            outcomes.append((rejected, warned, rejected and not warned, cured))
        rates = dict(zip(OUTCOMES, np.mean(outcomes, axis=0), strict=True))
        row = {"kind": "off centre", "data": name, "null": "signs", "test": TESTS[0]}
        rows.append(row | {"samples": count} | rates)
    return pd.DataFrame(rows)


def tables(found: pd.DataFrame) -> list[Table]:
    captions = {
        "level": "How often two independent studies are rejected",
        "power": "Power on independent rows of one scale, where every null is valid",
    }
    made = []
    for kind in captions:
        part = found[found["kind"] == kind]
        count, cells = part["samples"].iloc[0], part.groupby(["data", "null"], sort=False)
        error = np.sqrt((LEVEL * (1 - LEVEL) if kind == "level" else 0.25) / count)
        caption = (
            f"{captions[kind]}, at level {LEVEL} and n = {N:,}: {count:,} samples, each with "
            f"{RESAMPLES[kind]} resamples. The standard error is "
            f"{error:.3f} at {LEVEL if kind == 'level' else 0.5}."
        )
        rows = [[*key, *(f"{v:.3f}" for v in cell["rejected"])] for key, cell in cells]
        made.append(Table(caption, ["data", "null", *TESTS], rows))
    return [*made, _off_centre_table(found[found["kind"] == "off centre"])]


def _off_centre_table(found: pd.DataFrame) -> Table:
    caption = (
        f"Independent columns under the signs null: how often {TESTS[0]} rejects at level {LEVEL}, "
        "and how often off_centre is warned of. The cure is to subtract the medians, or to take "
        f"the ratios' logs. Each row has {found['samples'].iloc[0]:,} samples of n = {N:,}."
    )
    rows = [[r["data"], *(f"{r[key]:.3f}" for key in OUTCOMES)] for r in found.to_dict("records")]
    return Table(caption, ["data", *OUTCOMES.values()], rows)
