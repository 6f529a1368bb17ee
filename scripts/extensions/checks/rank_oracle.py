"""The error of each approximation in `lrt_rank`, and in its and `chain_rank`'s null laws."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import gammaln, logsumexp

from sparsedep import Mixture, draw_pairs
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores, numerical_scores
from sparsedep.extensions.kernels import chains
from sparsedep.kernels.ranks import ranks
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream

WIDE = 7  # the reference keeps the points within this many standard deviations of the diagonal
PARTS = ["Band", "Weights", "Length", "Total"]
LEVELS = (0.5, 0.05, 0.01)


def log_chain_sums(r: np.ndarray, s: np.ndarray, n: int, epsilon: float) -> Floats:
    """Compute log A_k for k = 0, 1, … by the formula, until further terms of L are negligible."""
    r, s = np.r_[-1, r, n], np.r_[-1, s, n]
    a, b = r[:, None] - r - 1, s[:, None] - s - 1
    log_factorial, rising = gammaln(np.arange(2 * n + 1) + 1), (a >= 0) & (b >= 0)
    a, b = np.where(rising, a, 0), np.where(rising, b, 0)
    log_ways = log_factorial[a + b] - log_factorial[a] - log_factorial[b]
    steps = rising * np.exp(log_ways - (a + b) * np.log(2))
    sums: list[float] = []
    ending, scale, largest = steps[:, 0], 0.0, -np.inf
    while ending[-1] > 0:
        sums.append(np.log(ending[-1]) + scale)
        term = float(sums[-1] + chains.log_factor(n, epsilon, len(sums) - 1))
        if term < (largest := max(largest, term)) - 25:
            break
        ending, scale = steps @ (ending / ending.max()), scale + np.log(ending.max())
    return np.array(sums)


def errors(r: np.ndarray, epsilon: float) -> dict[str, float]:
    """Return the reference's log L, and the error that each approximation adds to it."""
    n, s, points = r.size, np.arange(r.size), chains.near_diagonal(r)
    u = (r + s + 1) / (2 * n)
    wide = np.abs(r - s) <= 2 + WIDE * np.sqrt(2 * n * u * (1 - u))
    full, banded = log_chain_sums(r[wide], s[wide], n, epsilon), log_chain_sums(*points, n, epsilon)
    reference, in_band = (
        logsumexp(sums + chains.log_factor(n, epsilon, np.arange(sums.size)))
        for sums in (full, banded)
    )
    rate = chains.rate(n, epsilon)
    at_rate = logsumexp(banded + np.log(rate) * np.arange(banded.size))
    weights = chains.log_sums(points, n, np.array([rate]))[0] - at_rate
    total = chains.log_ratio(r, epsilon) - reference
    band = in_band - reference
    parts = dict(zip(PARTS, (band, weights, total - band - weights, total), strict=True))
    return parts | {"log L": reference}


def measure(seed: int, effort: float) -> pd.DataFrame:
    """Measure the errors of log L on simulated samples, and the tails of the two null laws."""
    return pd.DataFrame([*_errors(seed, effort), *_laws(seed, effort)])


def _errors(seed: int, effort: float) -> Iterator[dict[str, object]]:
    for n, samples in ((300, 100), (1000, 50), (10_000, 10), (100_000, 3)):
        for beta in (0.35, 0.6, 0.75) if n <= 10_000 else (0.6, 0.75):
            for data, share in (("null", 0), ("mixture", n**-beta)):
                rng = stream(seed, "rank oracle", n, beta, data)
                for _ in range(max(int(samples * effort), 1 if n == 300 else 0)):
                    r = ranks(Sample(*draw_pairs(n, Mixture(share, 1), rng=rng)))
                    yield {"n": n, "beta": beta, "data": data, **errors(r, n**-beta)}


def _laws(seed: int, effort: float) -> Iterator[dict[str, object]]:
    for test, n, draws in (("lrt_rank", 10**5, 5000), ("chain_rank", 10**6, 4000)):
        procedure = Procedure(test, "greater", Mixture(n**-0.75, 1))
        rng, size = stream(seed, "rank oracle", test), max(int(draws * effort), 10)
        permuted = null_scores(procedure, n, size, rng, centred=False)
        drawn = numerical_scores(procedure, n, 2 * size, rng)
        tails = {f"tail {a}": np.mean(permuted > np.quantile(drawn, 1 - a)) for a in LEVELS}
        mean = {"mean": np.exp(permuted).mean(), "error": np.exp(permuted).std() / size**0.5}
        yield {"n": n, "test": test, "draws": size, **tails, **mean}


def tables(found: pd.DataFrame) -> list[Table]:
    """Lay out one table for the errors of log L, and one for the null laws."""
    groups = found[found.test.isna()].groupby(["n", "beta", "data"], sort=False)
    return [
        Table(
            "The largest absolute error in lrt_rank's log L, at ε = n^−β, against the formula on "
            f"all points within {WIDE} standard deviations of the diagonal. Band: keeping those "
            f"within {chains.BAND}, which can only lower L. Weights: the normal density for long "
            "gaps, and forgetting old points. Length: taking the factor that depends on a chain's "
            "length at the mean length.",
            ["n", "β", "Data", "Samples", "Median log L", *PARTS],
            [
                [f"{n:,}", f"{beta:g}", data, f"{len(rows)}", f"{rows['log L'].median():.1f}"]
                + [f"{rows[part].abs().max():.4f}" for part in PARTS]
                for (n, beta, data), rows in groups
            ],
        ),
        Table(
            "The share of real permutations beyond the upper points of twice as many draws of the "
            "numerical null law, and their mean likelihood ratio, each with its standard error. "
            "lrt_rank has β = 3/4. The mean is 1 in theory, but chain_rank's rests partly on "
            "values too rare to be drawn, so it can fall short.",
            ["Test", "n", "Permutations", *(f"{a:.0%}" for a in LEVELS), "Mean ratio"],
            [
                [row.test, f"{row.n:,}", f"{row.draws:,.0f}"]
                + [
                    f"{row[f'tail {a}']:.3f} ± {(1.5 * a * (1 - a) / row.draws) ** 0.5:.3f}"
                    for a in LEVELS
                ]
                + [f"{row['mean']:.2f} ± {row.error:.2f}"]
                for _, row in found[found.test.notna()].iterrows()
            ],
        ),
    ]
