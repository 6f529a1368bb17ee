"""How often each warning about the two columns fires: with its cause, and on clean inputs."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from checks import _inputs as make
from numpy.random import Generator
from scipy.special import ndtr

from sparsedep.api.data_warnings import column_warnings
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream

KINDS = (
    "shared_scale",
    "linked_rows",
    "trend",
    "shared_constant",
    "equal_values",
    "opposite_scales",
    "misaligned",
    "cut_lists",
    "other_direction",
    "wrong_tail",
)
SIZES, TEST = (1000, 5000), "omnibus"
INPUTS = {"cause": 100, "loss": 50, "common": 150, "awkward": 100}
MOST_FALSE_ALARMS = 0.03
Draw = Callable[[int, Generator], Floats]
Options = dict[str, Any]

# Independent studies, with something that makes a test reject them.
CAUSES: dict[str, dict[str, Draw]] = {
    "shared_scale": {
        "standard errors from allele frequencies": make.allele_errors,
        "log standard errors with sd 0.15": lambda n, r: make.lognormal_errors(n, r, 0.15),
        "log standard errors with sd 0.3": lambda n, r: make.lognormal_errors(n, r, 0.3),
        "log standard errors with sd 1": lambda n, r: make.lognormal_errors(n, r, 1),
        "the same, as odds ratios": lambda n, r: np.exp(make.lognormal_errors(n, r, 1) / 10),
        "the same, shifted by 5": lambda n, r: make.lognormal_errors(n, r, 1) + 5,
        "the same, absolute values": lambda n, r: abs(make.lognormal_errors(n, r, 1)),
        "20 rows with 10 times the error": lambda n, r: make.rare_errors(n, r, 20, 10),
    },
    "linked_rows": {
        "blocks of 10, correlation 0.9": lambda n, r: make.blocks(n, r, 10, 0.9),
        "blocks of 25, correlation 0.3": lambda n, r: make.blocks(n, r, 25, 0.3),
        "blocks of 10, arbitrary alleles": lambda n, r: make.recoded_blocks(n, r, 10, 0.8),
        "blocks of 10, p-values": lambda n, r: make.pvalues(make.blocks(n, r, 10, 0.8)),
        "perfect links, runs of 3": lambda n, r: make.perfectly_linked(n, r, 3),
        "autoregressions, 0.6": lambda n, r: make.series(n, r, 0.6),
        "20% of the rows are scattered copies": lambda n, r: make.copied(n, r, 0.2),
        "5% of the rows are scattered copies": lambda n, r: make.copied(n, r, 0.05),
    },
    "trend": {
        "random walks": lambda n, r: make.walks(make.noise(n, r)),
        "prices that drift upwards": lambda n, r: np.exp(make.walks(make.noise(n, r), 0.1) / 100),
        "running totals": lambda n, r: make.walks(r.poisson(3, (2, n)).astype(float)),
        "a cycle of 24 rows": lambda n, r: make.seasonal(make.noise(n, r), 24),
        "noise about a line that rises by 1 sd": lambda n, r: make.sloped(make.noise(n, r), 1),
    },
    "shared_constant": {
        "answers from 1 to 7, with 97 to 99": lambda n, r: make.with_codes(
            make.ratings(make.noise(n, r)), r, [97, 98, 99], 0.015
        ),
        "answers from 1 to 5, with 8 and 9": lambda n, r: make.with_codes(
            make.ratings(make.noise(n, r), 5), r, [8, 9], 0.02
        ),
        "amounts, with −1, −2 and −9": lambda n, r: make.with_codes(
            make.amounts(make.noise(n, r)), r, [-1, -2, -9], 0.015
        ),
        "z = −999 in 0.3% of rows": lambda n, r: make.with_codes(
            make.noise(n, r), r, [-999], 0.003
        ),
        "p = 1 in 30% of rows": lambda n, r: make.filled(r.random((2, n)), r, 1, 0.3),
        "p = 1 in 2% of rows": lambda n, r: make.filled(r.random((2, n)), r, 1, 0.02),
        "p = 1 in 15%, and 15% more of each": lambda n, r: make.filled(
            r.random((2, n)), r, 1, 0.15, 0.15
        ),
        "z = 0 in 20%, one decimal": lambda n, r: make.filled(make.noise(n, r).round(1), r, 0, 0.2),
    },
}

# Inputs whose signal is lost or misread under these options.
LOSSES: dict[str, dict[str, tuple[Draw, Options]]] = {
    "cut_lists": {
        "p < 0.05 in either, as p": (
            lambda n, r: make.pvalues(make.significant(n, r, in_both=False)),
            {"tail": "low"},
        ),
        "p < 0.05 in either, as z": (partial(make.significant, in_both=False), {}),
        "p < 0.05 in either, as fold changes": (
            lambda n, r: make.fold_changes(make.significant(n, r, in_both=False), r),
            {},
        ),
        "p < 0.05 in both, as p": (
            lambda n, r: make.pvalues(make.significant(n, r, in_both=True)),
            {"tail": "low"},
        ),
        "p < 0.05 in both, as fold changes": (
            lambda n, r: make.fold_changes(make.significant(n, r, in_both=True), r),
            {},
        ),
    },
    "equal_values": {
        "6 amounts pasted": (lambda n, r: make.pasted(make.amounts(make.noise(n, r)), r, 6), {}),
        "1% of z-scores pasted, 3 decimals": (
            lambda n, r: make.pasted(make.noise(n, r).round(3), r, n // 100),
            {},
        ),
        "10 rows pasted, ρ = 0.9 in the rest": (
            lambda n, r: make.pasted(make.mixture(n, r, 1, 0.9).round(5), r, 10),
            {},
        ),
    },
    "opposite_scales": {
        "z against χ², independent": (lambda n, r: make.unsigned(make.noise(n, r), r), {}),
        "z against χ² with 3 degrees of freedom": (
            lambda n, r: make.unsigned(make.studies(n, r, 20, 40, 4), r, 3),
            {},
        ),
        "z against an unknown statistic, hits down": (
            lambda n, r: make.unsigned(make.noise(n, r) - 4 * (r.random(n) < 30 / n), r, 2) * 3,
            {},
        ),
        "z against p": (
            lambda n, r: np.array([(z := make.studies(n, r, 30, 40, 4))[0], make.pvalues(z[1])]),
            {},
        ),
    },
    "misaligned": {
        "25 hits, by 1 row": (lambda n, r: make.moved(make.scattered_hits(n, r, 25, 0, 4), 1), {}),
        "ρ = 0.25 in all rows, by 8 rows": (
            lambda n, r: make.moved(make.mixture(n, r, 1, 0.25), -8),
            {},
        ),
        "ε = 0.1, ρ = 0.9999, by 2 rows": (
            lambda n, r: make.moved(make.mixture(n, r, 0.1, 0.9999), 2),
            {},
        ),
        "25 hits in autoregressions, by 5 rows": (
            lambda n, r: make.moved(make.series(n, r, 0.5) + 6 * (r.permutation(n) < 25), 5),
            {},
        ),
    },
    "other_direction": {
        "ρ = −0.2 in all rows": (lambda n, r: make.mixture(n, r, 1, -0.2), {}),
        "10 hits of opposite signs": (lambda n, r: make.hits(n, r, 10, 10, 4) * [[1], [-1]], {}),
        "10 hits, ln p against −log p": (
            lambda n, r: np.log(make.pvalues(make.hits(n, r, 10, 10, 4))) * [[1], [-0.43]],
            {},
        ),
        "ε = 0.05, ρ = −0.999": (lambda n, r: make.mixture(n, r, 0.05, -0.999), {}),
    },
    "wrong_tail": {
        "20 hits in −log p, low tail": (
            lambda n, r: -np.log10(make.pvalues(make.hits(n, r, 20, 20, 4))),
            {"tail": "low"},
        ),
        "p at or near 1 in 10%, low tail": (
            lambda n, r: make.near_one(r.random((2, n)), r, 0.1),
            {"tail": "low"},
        ),
        "p at or near 1 in 30%, both tails": (
            lambda n, r: make.near_one(r.random((2, n)), r, 0.3),
            {},
        ),
        "p-values named at both ends": (
            lambda n, r: make.pvalues(make.hits(n, r, 20, 20, 4)),
            {"naming_rows": True},
        ),
    },
}

# Clean inputs. Each truth, drawn as z-scores, is written in each form and tested at its right tail.
TRUTHS: dict[str, Draw] = {
    "independent": make.noise,
    "shared hits": lambda n, r: make.studies(n, r, 20, 40, 4),
    "widespread": lambda n, r: make.mixture(n, r, 1, 0.5),
}
FORMS: dict[str, tuple[Callable[[Floats, Generator], Floats], str]] = {
    "z": (lambda z, r: z, "both"),
    "t, 6 degrees of freedom": (lambda z, r: make.t_statistics(z, r, 6), "both"),
    "p": (lambda z, r: make.pvalues(z), "low"),
    "Bonferroni's p": (lambda z, r: make.adjusted(make.pvalues(z)), "low"),
    "−log p": (lambda z, r: -np.log10(make.pvalues(z)), "high"),
    "log fold changes": (make.fold_changes, "both"),
    "ratios": (lambda z, r: 2 ** make.fold_changes(z, r), "both"),
    "counts": (make.counts, "both"),
    "small counts": (lambda z, r: make.counts(z / 2 - 2, r), "both"),
    "ratings from 1 to 5": (lambda z, r: make.ratings(z, 5), "both"),
    "amounts in cents": (lambda z, r: make.amounts(z), "both"),
    "z, sorted by the sum of squares": (lambda z, r: make.sorted_by(z, np.sum(z**2, 0)), "both"),
    "p, sorted by the least": (lambda z, r: make.sorted_by(p := make.pvalues(z), p.min(0)), "low"),
}
# Clean inputs that resemble some cause. They are tested two-sided, as some are negative.
AWKWARD: dict[str, Draw] = {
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
    "ρ = −0.95 in all rows, as percentiles": lambda n, r: ndtr(make.mixture(n, r, 1, -0.95)),
    "ε = 0.1, one decimal": lambda n, r: make.mixture(n, r, 0.1, 0.99).round(1),
    "ρ = 0.6, whole numbers": lambda n, r: make.mixture(n, r, 1, 0.6).round(),
    "ρ = 0.9999, two decimals": lambda n, r: make.mixture(n, r, 1, 0.9999).round(2),
    "ρ = 0.99, whole amounts": lambda n, r: make.amounts(make.mixture(n, r, 1, 0.99), 0),
    "ρ = 0.9, ratings from 0 to 10": lambda n, r: make.ratings(make.mixture(n, r, 1, 0.9), 11) - 1,
    "ratings, sorted by x then y": lambda n, r: make.sorted_by(
        z := make.ratings(make.mixture(n, r, 1, 0.5)), 10 * z[0] + z[1]
    ),
    "ρ = −0.5, signed against positive": lambda n, r: np.array(
        [(z := make.mixture(n, r, 1, -0.5))[0], np.exp(z[1])]
    ),
    "only x a random walk": lambda n, r: np.array([(z := make.noise(n, r))[0].cumsum(), z[1]]),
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


def _in_form(form: str, truth: str, n: int, rng: Generator) -> Floats:
    return FORMS[form][0](TRUTHS[truth](n, rng), rng)


def settings() -> list[tuple[str, str, str, Draw, Options]]:
    """List every input as its part, its group in that part, its name, its draw and its options."""
    found: list[tuple[str, str, str, Draw, Options]] = []
    for kind, draws in CAUSES.items():
        found += [("cause", kind, name, draw, {}) for name, draw in draws.items()]
    for kind, cases in LOSSES.items():
        found += [("loss", kind, name, *case) for name, case in cases.items()]
    for form, (_, tail) in FORMS.items():
        options = {"tail": tail, "naming_rows": True}
        found += [("common", form, each, partial(_in_form, form, each), options) for each in TRUTHS]
    two_sided = {"alternative": "two-sided"}
    return found + [("awkward", "all", name, draw, two_sided) for name, draw in AWKWARD.items()]


def measure(seed: int, effort: float) -> pd.DataFrame:
    procedure, rows = Procedure(TEST, "greater"), []
    for n in SIZES:
        draws = max(20, round(2000 * effort))
        null = null_scores(procedure, n, draws, stream(seed, "warnings", n), centred=False)
        for part, group, name, draw, options in settings():
            inputs, rng = max(2, round(INPUTS[part] * effort)), stream(seed, group, name, n)
            samples = [Sample(*draw(n, rng)) for _ in range(inputs)]
            kinds = [
                {each.kind for each in column_warnings(s.x, s.y, "permutation", **options)}
                for s in samples
            ]
            row = {"part": part, "group": group, "input": name, "n": n, "inputs": inputs}
            row |= {kind: np.mean([kind in each for each in kinds]) for kind in KINDS}
            row["any"] = np.mean([bool(each) for each in kinds])
            if part == "cause":
                scores = np.array([procedure.score(sample) for sample in samples])
                rejected = resampled_pvalues(scores, null) <= 0.05
                silent = np.array([group not in each for each in kinds])
                row |= {"rejected": rejected.mean(), "misled": np.mean(rejected & silent)}
            rows.append(row)
    return pd.DataFrame(rows)


def tables(found: pd.DataFrame) -> list[Table]:
    parts = {part: found[found["part"] == part] for part in INPUTS}
    return [
        _causes(parts["cause"]),
        _losses(parts["loss"]),
        _common(parts["common"]),
        _awkward(parts["awkward"]),
    ]


def _causes(found: pd.DataFrame) -> Table:
    return Table(
        f"Independent studies with a cause: how often {TEST} rejects at 5% under the permutation "
        "null, how often the cause's warning fires, and how often it rejects with no such warning. "
        f"Each row has {found['inputs'].iloc[0]} inputs.",
        ["warning", "input", "n", "rejected", "warned", "rejected, not warned"],
        [
            [r["group"], r["input"], f"{r['n']:,}"]
            + [f"{r[key]:.2f}" for key in ("rejected", r["group"], "misled")]
            for r in found.to_dict("records")
        ],
    )


def _losses(found: pd.DataFrame) -> Table:
    rows = [
        [*key, *(f"{rate:.2f}" for rate in cell[key[0]])]
        for key, cell in found.groupby(["group", "input"], sort=False)
    ]
    return Table(
        "Inputs whose signal is lost or misread: how often the warning fires. Each figure is from "
        f"{found['inputs'].iloc[0]} inputs.",
        ["warning", "input", *(f"n = {n:,}" for n in SIZES)],
        rows,
    )


def _common(found: pd.DataFrame) -> Table:
    rows = []
    for form, part in found.groupby("group", sort=False):
        rates = [*part.groupby("input", sort=False)["any"].mean(), part["any"].mean()]
        verdict = "yes" if rates[-1] <= MOST_FALSE_ALARMS else "NO"
        rows.append([str(form), *(f"{rate:.3f}" for rate in rates), verdict])
    by_kind = ", ".join(f"{kind} {found[kind].mean():.4f}" for kind in KINDS)
    return Table(
        "Clean columns of each common form: how often any warning fires. Each truth has "
        f"{found['inputs'].iloc[0]} inputs at each of n = {' and '.join(f'{n:,}' for n in SIZES)}. "
        f"Over all of them, the rates by kind are: {by_kind}.",
        ["columns", *TRUTHS, "all", f"at most {MOST_FALSE_ALARMS:.0%}"],
        rows,
    )


def _awkward(found: pd.DataFrame) -> Table:
    rows = [
        [
            str(name),
            *(f"{rate:.3f}" for rate in cell["any"]),
            ", ".join(kind for kind in KINDS if cell[kind].any()),
        ]
        for name, cell in found.groupby("input", sort=False)
    ]
    return Table(
        "Clean inputs that resemble a cause: how often any warning fires. Each figure is from "
        f"{found['inputs'].iloc[0]} inputs.",
        ["input", *(f"n = {n:,}" for n in SIZES), "kinds seen"],
        rows,
    )
