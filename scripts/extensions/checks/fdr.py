"""The false discovery rate of `shared_rows` and the share of true rows found, beside rivals.

The rule that uses ranks alone is set beside other such rules. The rule that uses calibrated scores
is set beside AdaFilter and an oracle. Its settings were fixed before it was tuned, on other ones.
The rules that cannot allow for correlated noise are checked for their warning of it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from checks import _inputs as make
from checks._planted import Planted
from numpy.random import Generator
from scipy.special import ndtri, stdtr

from sparsedep.api import effect_mixture, rank_rule
from sparsedep.api.row_rates import corners_of, listed_noise, row_rates
from sparsedep.api.score_bins import Bins
from sparsedep.api.scores import declared_scores
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats
from sparsedep.streams import stream

Marks = dict[str, np.ndarray]  # the rows that each rule names
# The setting's name, its number of truly shared rows, the marks, and whether each rule warned.
Outcome = tuple[str, int, Marks, dict[str, bool]]

PARTS = ("ranks", "scores", "noise", "warnings", "student")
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
SHARED_SAMPLES = 0.2  # a correlation of the noise in every row, which no rank rule allows for

SCORED_SAMPLES = 32
SCORED_HITS = [
    (20, 0, 4),
    (20, 200, 4),
    (200, 0, 2.5),
    (200, 200, 3),
    (200, 1000, 4),
    (200, 2000, 3),
    (2000, 0, 2.5),
    (2000, 2000, 3),
    (0, 0, 0),
    (0, 50, 4),
    (0, 1000, 3),
]
EVEN_SIZES = tuple(np.linspace(1, 6, 8))
NORMAL_SIZES = tuple(3 * ndtri(0.5 + (np.arange(8) + 0.5) / 16))  # quantiles of |N(0, 3²)|
USUAL = Planted(200, 200, (3,))


def hits_name(shared: float, own: float, size: float) -> str:
    return f"{shared:,} shared, {own:,} own, effect {size}" if size else "noise"


CALIBRATED = {hits_name(*each): Planted(*each[:2], each[2:]) for each in SCORED_HITS} | {
    "500 shared, 500 own, unrelated effects from 1 to 6": Planted(
        500, 500, EVEN_SIZES, same_size=False
    ),
    "1,000 shared, 1,000 own, effects like N(0, 3²)": Planted(1000, 1000, NORMAL_SIZES),
    "300 shared, 600 own, effect 5 in x and 2.5 in y": Planted(300, 600, (5,), y_factor=0.5),
    "200 shared, 200 own, effect 3, all positive": replace(USUAL, signs=(1,)),
    "n = 2,000: 40 shared, 100 own, effect 3.5": Planted(40, 100, (3.5,), n=2000),
    "n = 2,000: 0 shared, 100 own, effect 3.5": Planted(0, 100, (3.5,), n=2000),
    "n = 10⁶: 2,000 shared, 10,000 own, effect 4": Planted(2000, 10_000, (4,), n=10**6),
}
SPOILED = {
    "200 shared, 1,000 own, effect 4, p to 4 decimals": Planted(200, 1000, (4,), decimals=4),
    "200 shared, 200 own, effect 3, null 10% too wide": replace(USUAL, width=1.1),
}

NOISY_SAMPLES, WARNING_SAMPLES = 20, 16
LISTED_FROM = 2  # the size of z from which a row is in its study's list
BASES = CALIBRATED | {"0 shared, 200 own, effect 3.5": Planted(0, 200, (3.5,))}
CORRELATED = {
    f"{name}; r = {r}": replace(BASES[name], correlation=r)
    for name, correlations in {
        "200 shared, 200 own, effect 3": (-0.5, 0.2, 0.5, 0.8),
        "200 shared, 1,000 own, effect 4": (0.2, 0.5),
        "2,000 shared, 2,000 own, effect 3": (0.5,),
        "0 shared, 200 own, effect 3.5": (-0.5, 0.5, 0.8),
        "noise": (0.3,),
        "500 shared, 500 own, unrelated effects from 1 to 6": (0.5,),
        "1,000 shared, 1,000 own, effects like N(0, 3²)": (-0.3, 0.5),
        "300 shared, 600 own, effect 5 in x and 2.5 in y": (0.5,),
        "200 shared, 200 own, effect 3, all positive": (0.3,),
        "n = 2,000: 40 shared, 100 own, effect 3.5": (0.1, 0.5),
        "n = 2,000: 0 shared, 100 own, effect 3.5": (0.5,),
        "n = 10⁶: 2,000 shared, 10,000 own, effect 4": (0.5,),
    }.items()
    for r in correlations
}
WIDE = {
    f"{'n = 2,000: ' * (n < N)}{hits_name(shared, own, size)}; r = {r}, width {width}": Planted(
        shared, own, (size,), n=n, width=width, correlation=r
    )
    for n, shared, own, size, r, width in [
        (N, 200, 200, 3, 0, 1),
        (N, 200, 200, 3, 0, 1.3),
        (N, 200, 1000, 5, 0.5, 1.5),
        (N, 2000, 2000, 4, 0, 1.5),
        (N, 0, 200, 5, 0.3, 1.5),
        (2000, 40, 100, 5, 0.3, 1.3),
    ]
}
# The degrees of freedom of t statistics, and the law of their numerators.
STUDENT = [
    (df, replace(USUAL, sizes=(size,), correlation=r))
    for df in (5, 10, 30)
    for size in (4, 6)
    for r in (0, 0.5)
]


def by_ranks(x: Floats, y: Floats, tail: str) -> np.ndarray:
    return rank_rule.qvalues(x, y, corners_of(tail, "greater")) <= FDR


def by_scores(x: Floats, y: Floats, kind: str, fit_width: bool = False) -> np.ndarray:
    scores = declared_scores(x, y, kind, noise=(None, None if fit_width else (1, 1)))
    if not scores.signed:  # the fit of their noise only serves a warning
        return by_plain_noise(x, y, kind, signed=False)
    return row_rates(x, y, "both", "greater", scores).qvalues <= FDR


def by_plain_noise(x: Floats, y: Floats, kind: str, signed: bool) -> np.ndarray:
    """The rule from scores, with its noise taken to be independent and of width 1."""
    bins = Bins.of(x, kind, signed), Bins.of(y, kind, signed)
    return effect_mixture.rates(*bins, 0, corners_of("both", "greater"))[0] <= FDR


def by_warning_rules(z: Floats) -> tuple[Marks, dict[str, bool]]:
    """Run the rules that cannot allow for correlated noise, and say which of them warn."""
    (x, y), (p, q), (a, b) = z, make.pvalues(z), np.where(np.abs(z) > LISTED_FROM, z, 0)
    rates = {
        "p-values": row_rates(p, q, "low", "greater", declared_scores(p, q, "p")),
        "ranks of p": row_rates(p, q, "low", "greater"),
        "ranks of z": row_rates(x, y, "both", "greater"),
        "lists of z": row_rates(a, b, "both", "greater", noise=listed_noise(a, b, None, "both")),
    }
    marks = {rule: each.qvalues <= FDR for rule, each in rates.items()}
    return marks, {rule: bool(each.warnings) for rule, each in rates.items()}


def by_overlap(x: Floats, y: Floats) -> Marks:
    """The rows in both top k, for the largest k whose chance overlap is at most FDR × theirs, C."""
    depth = np.zeros(N, int)
    for column in (x, y):
        order = np.argsort(-column)
        depth[order] = np.maximum(depth[order], np.arange(1, N + 1))
    k = np.arange(1, N // 2)
    c = np.bincount(depth, minlength=N).cumsum()[k]
    chance = {"outside": (k - c + 1) ** 2 / (N - 2 * k + c), "ssa": k**2 / N}
    return {rule: depth <= k[v <= FDR * c.clip(1)].max(initial=0) for rule, v in chance.items()}


def by_adafilter(p: Floats) -> np.ndarray:
    """AdaFilter BH for two studies (Wang, Gui, Su, Sabatti and Owen, Ann. Statist. 2022).

    With F a row's smaller p-value and S its larger one, it names the rows with S ≤ γ, for the
    largest γ among the S at which γ #{F ≤ γ} / #{S ≤ γ} is at most the rate.
    """
    smaller, larger = p.min(axis=0), p.max(axis=0)
    # The ratio of the counts is at least 1, so no γ above the rate can pass.
    filters, gammas = np.sort(smaller[smaller <= FDR]), np.sort(larger[larger <= FDR])
    kept, named = (np.searchsorted(each, gammas, side="right") for each in (filters, gammas))
    return larger <= gammas[gammas * kept <= FDR * named].max(initial=-1)


def by_oracle(law: Planted, z: Floats, signed: bool) -> np.ndarray:
    """Name rows in the order of their true chance of being false, while its mean is at most FDR."""
    rows = np.flatnonzero(np.abs(z).max(axis=0) > 1.5)  # no setting lets it name any other row
    chances = law.false_chances(z[:, rows], signed)
    order = np.argsort(chances)
    marks = np.zeros(law.n, bool)
    marks[rows[order]] = chances[order].cumsum() <= FDR * np.arange(1, rows.size + 1)
    return marks


def draw(rng: Generator, setting: tuple[float, ...]) -> tuple[Floats, int]:
    """The columns, and how many rows at their start are truly shared."""
    match setting:
        case (shared, own, size):
            return make.hits(N, rng, int(shared), int(own), size), int(shared)
        case (epsilon, rho):
            k = round(epsilon * N)
            return np.c_[make.mixture(k, rng, 1, rho), make.noise(N - k, rng)], k
    return make.mixture(N, rng, 1, setting[0]), 0


def rank_samples(seed: int, effort: float) -> Iterator[Outcome]:
    names: dict[tuple[float, ...], str] = {each: hits_name(*each) for each in HITS}
    names |= {s: f"the paper's, ε = {s[0]}, ρ = {s[1]}" for s in MIXTURES}
    names[SHARED_SAMPLES,] = f"noise with correlation {SHARED_SAMPLES} (not allowed for)"
    for setting, name in names.items():
        rng = stream(seed, "fdr", name)
        # With few true rows a sample's false share is mostly 0 or 1, so it takes more samples.
        few = len(setting) == 3 and setting[0] <= 5
        for _ in range(max(2, round(SAMPLES * effort * (5 if few else 1)))):
            z, true = draw(rng, setting)
            x, y = np.abs(z)
            named = {"shared_rows": by_ranks(x, y, "high")} | by_overlap(x, y)
            yield name, true, named | {"shared_rows, signed": by_ranks(z[0], z[1], "both")}, {}


def drawn(
    laws: dict[str, Planted], samples: float, seed: int, part: str, few: float
) -> Iterator[tuple[str, Planted, Floats]]:
    """Draw this many samples from each law, or `few` times as many if few rows are shared."""
    for name, law in laws.items():
        # The fewer rows are shared, the more a sample's false share varies.
        count = samples * (0.1 if law.n > N else few if law.shared <= 40 else 1)
        if law.n > N and count < 1:  # too costly for a quick run
            continue
        rng = stream(seed, "fdr", part, name)
        for _ in range(max(2, round(count))):
            yield name, law, law.draw(rng)


def scored_samples(seed: int, effort: float) -> Iterator[Outcome]:
    for name, law, z in drawn(CALIBRATED | SPOILED, SCORED_SAMPLES * effort, seed, "scores", 2.5):
        p = make.pvalues(z) if law.decimals is None else make.pvalues(z).round(law.decimals)
        named = {
            "ranks": by_ranks(p[0], p[1], "low"),
            "AdaFilter": by_adafilter(p),
            "scores": by_scores(p[0], p[1], "p"),
        }
        if name in CALIBRATED:
            named["oracle"] = by_oracle(law, z, signed=False)
        if law.decimals is None:
            named["scores, signed"] = by_scores(z[0], z[1], "z")
        if name in CALIBRATED:
            named["oracle, signed"] = by_oracle(law, z, signed=True)
        yield name, law.shared, named, {}


def some(laws: dict[str, Planted], effort: float) -> dict[str, Planted]:
    """Keep a few of these costly settings in a quick run, which only shows that the code works."""
    return dict(list(laws.items())[:: 1 if effort >= 0.1 else 10])


def noisy_samples(seed: int, effort: float) -> Iterator[Outcome]:
    laws = some(CORRELATED | WIDE, effort)
    for name, law, z in drawn(laws, NOISY_SAMPLES * effort, seed, "noise", 2):
        named = {
            "not fitted": by_plain_noise(z[0], z[1], "z", signed=True),
            "fitted": by_scores(z[0], z[1], "z", fit_width=name in WIDE),
            "oracle": by_oracle(law, z, signed=True),
        }
        yield name, law.shared, named, {}


def warned_samples(seed: int, effort: float) -> Iterator[Outcome]:
    laws = some(CALIBRATED | CORRELATED, effort)
    for name, law, z in drawn(laws, WARNING_SAMPLES * effort, seed, "warnings", 1):
        yield name, law.shared, *by_warning_rules(z)


def student_samples(seed: int, effort: float) -> Iterator[Outcome]:
    for df, law in STUDENT[:: 1 if effort >= 0.1 else 12]:
        name = f"{df} degrees of freedom, effect {law.sizes[0]}; r = {law.correlation}"
        rng = stream(seed, "fdr", "student", name)
        for _ in range(max(2, round(NOISY_SAMPLES * effort))):
            t = law.draw(rng) / np.sqrt(rng.chisquare(df, (2, law.n)) / df)
            x, y = np.sign(t) * -np.log10(2 * stdtr(df, -np.abs(t)))
            named = {
                "t as z, width fitted": by_scores(t[0], t[1], "z", fit_width=True),
                "p with signs": by_scores(x, y, "signed-log10p"),
                "ranks of t": by_ranks(t[0], t[1], "both"),
            }
            yield name, law.shared, named, {}


def measure(seed: int, effort: float) -> pd.DataFrame:
    """Return each rule's false discovery rate, and the share of true rows found, by setting."""
    rows = []
    parts = rank_samples, scored_samples, noisy_samples, warned_samples, student_samples
    for part, samples in zip(PARTS, parts, strict=True):
        for name, true, named, warned in samples(seed, effort):
            for rule, marks in named.items():
                false = marks[true:].sum() / max(1, marks.sum())
                found = marks[:true].mean() if true else np.nan
                rows.append((part, name, rule, false, found, float(warned.get(rule, np.nan))))
    each = pd.DataFrame(rows, columns=["part", "data", "rule", "false", "found", "warned"])
    return each.groupby(["part", "data", "rule"], sort=False, as_index=False).agg(
        samples=("false", "size"),
        fdr=("false", "mean"),
        fdr_error=("false", "sem"),
        found=("found", "mean"),
        warned=("warned", "mean"),
    )


def tables(found: pd.DataFrame) -> list[Table]:
    """Lay out what `measure` returned."""
    found = found.assign(
        rate=[f"{a:.3f} ± {b:.3f}" for a, b in zip(found["fdr"], found["fdr_error"], strict=True)],
        share=[f"{value:.2f}" for value in found["found"]],
        warning=[f"{a:.2f} / {b:.2f}" for a, b in zip(found["fdr"], found["warned"], strict=True)],
    )
    ranks, scores, noise, warned, student = (found[found["part"] == part] for part in PARTS)
    return [
        _by_rule(
            f"From ranks: the false discovery rate ± standard error, at a nominal {FDR} and "
            f"n = {N:,}. Effects have random signs, and all but the last column see absolute "
            "values. The rivals name the C rows in both top k, and take their chance overlap to be "
            "k²/n (the rule of R's ssa) or (k − C + 1)²/(n − 2k + C) (outside).",
            ranks,
            "rate",
        ),
        _by_rule(
            "From ranks: the share of the truly shared rows named.",
            ranks.dropna(subset="found"),
            "share",
        ),
        _by_rule(
            f"From scores: the false discovery rate ± standard error, at a nominal {FDR}. Unless "
            f"stated, n = {N:,} and effects have random signs. The signed columns see z-scores, "
            "and the others two-sided p-values. 'ranks' is shared_rows without scores. The oracle "
            f"knows the law of the effects. In the last {len(SPOILED)} settings the scores are not "
            "what they claim to be.",
            scores,
            "rate",
        ),
        _by_rule(
            "From scores: the share of the truly shared rows named.",
            scores.dropna(subset="found"),
            "share",
        ),
        _gaps(scores, "calibrated settings", ["ranks", "AdaFilter", "scores", "scores, signed"]),
        _by_rule(
            "From signed z-scores whose noise has the correlation r: the false discovery rate ± "
            f"standard error, at a nominal {FDR}. Where a width is stated, the noise has that "
            "standard deviation, and it is fitted too. 'not fitted' takes r to be 0 and the width "
            "to be 1. The oracle knows both, and the law of the effects.",
            noise,
            "rate",
        ),
        _by_rule(
            "With correlated or wide noise: the share of the truly shared rows named.",
            noise.dropna(subset="found"),
            "share",
        ),
        _gaps(noise, "settings of correlated or wide noise", ["fitted"]),
        _by_rule(
            "The rules that cannot allow for correlated noise: the false discovery rate / the "
            "share of samples that draw the warning rows_unreliable. 'p-values' is the rule from "
            f"scores, and the others use ranks. A list holds the rows with |z| > {LISTED_FROM}.",
            warned,
            "warning",
        ),
        _warning_summary(warned),
        _by_rule(
            f"From t statistics: the false discovery rate ± standard error, at a nominal {FDR}. "
            f"There are {USUAL.shared} shared rows and {USUAL.own} own hits in {N:,}. The "
            "numerators' noise has the correlation r, and the denominators are independent.",
            student,
            "rate",
        ),
        _by_rule("From t statistics: the share of the truly shared rows named.", student, "share"),
    ]


def _by_rule(caption: str, rows: pd.DataFrame, column: str) -> Table:
    cells = rows.pivot(index="data", columns="rule", values=column)
    cells = cells.loc[rows["data"].unique(), rows["rule"].unique()].fillna("-")
    return Table(caption, ["data", *cells.columns], cells.reset_index().to_numpy().tolist())


def _gaps(scores: pd.DataFrame, settings: str, rules: list[str]) -> Table:
    shares = scores.pivot(index="data", columns="rule", values="found").dropna()
    body = []
    for rule in rules:
        oracle = "oracle, signed" if rule.endswith("signed") else "oracle"
        gaps = shares[oracle] - shares[rule]
        body.append([rule, f"{gaps.max():.3f}", f"{gaps.mean():.3f}"])
    return Table(
        "How far the share found lies behind that of the oracle that sees the same values, over "
        f"the {len(shares)} {settings} that have shared rows.",
        ["rule", "worst", "mean"],
        body,
    )


def _warning_summary(warned: pd.DataFrame) -> Table:
    body = []
    for rule, rows in warned.groupby("rule", sort=False):
        independent = rows["data"].isin(CALIBRATED)
        broken, quiet = rows[~independent & (rows["fdr"] > 2 * FDR)], rows[independent]
        hits, alarms = broken["warned"], quiet["warned"]
        shares = hits.mean(), hits.min(), alarms.mean(), alarms.max()
        body.append(
            [str(rule), str(len(broken)), *(f"{s:.3f}".replace("nan", "-") for s in shares)]
        )
    return Table(
        "The share of samples that draw the warning, over the settings whose correlated noise "
        f"raises the rule's rate above {2 * FDR} (broken), and over those with independent noise.",
        [
            "rule",
            "broken",
            "broken: mean",
            "broken: least",
            "independent: mean",
            "independent: most",
        ],
        body,
    )
