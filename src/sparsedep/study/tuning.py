"""The search behind the adaptive tests' priors, on sizes, β and streams that no figure uses."""

import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import logsumexp

from sparsedep.kernels.averaging import Prior, mixtures, separation
from sparsedep.kernels.ranks import normal_scores
from sparsedep.methods import adaptive, adaptive_rank
from sparsedep.mixture import Mixture, is_dense
from sparsedep.model import draw_pairs
from sparsedep.procedure import Procedure
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream

SIZES = (30_000, 200_000)
BETAS = (0.15, 0.25, 0.35, 0.55, 0.63, 0.7, 0.77, 0.85)
SEPARATIONS = (2.0, 3.0, 4.0)  # as for a normal shift: oracle power near 0.6, 0.9 and 0.99
STRENGTHS = (2.0, 2.5, 3.0, 3.5, 4.0)
DENSE = (0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)
TILTS = (-1.0, -0.5, 0.0, 0.25, 0.5, 1.0)
REPLICATES, DRAWS, LEVEL = 500, 4000, 0.05
GRIDS = {"adaptive": adaptive.grid, "adaptive_rank": adaptive_rank.grid}
RIVALS = ("spearman", "hc_rank")


def search() -> pd.DataFrame:
    """Each prior's worst and mean shortfall from the oracle, and the `loss` that ranks them.

    The loss is mean + worst shortfall for `adaptive`. For `adaptive_rank`, where β < 3/4, it is
    the mean shortfall + the worst `deficit` from the better of `spearman` and `hc_rank`.
    A worst case is noisy, so the lowest mean within 0.01 of the least loss is `chosen`.
    """
    cells = pd.DataFrame([row for n in SIZES for row in _powers(n)])
    cells = cells[(cells.test == "adaptive") | (cells.beta < 0.75)]
    cells = cells.assign(shortfall=cells.oracle - cells.power, deficit=cells.rival - cells.power)
    table = cells.groupby(["test", "strength", "dense", "tilt"], as_index=False).agg(
        worst=("shortfall", "max"), mean=("shortfall", "mean"), deficit=("deficit", "max")
    )
    table["loss"] = table["mean"] + table.worst.where(table.test == "adaptive", table.deficit)
    close = table[table.loss <= table.groupby("test").loss.transform("min") + 0.01]
    table["chosen"] = table.index.isin(close.groupby("test")["mean"].idxmin())
    return table.sort_values(["test", "loss"])


def _powers(n: int) -> Iterator[dict]:
    priors = [Prior(*values) for values in itertools.product(STRENGTHS, DENSE, TILTS)]
    null = _simulate(n, Mixture(0, 0.5), DRAWS)
    critical = {
        (test, prior): np.quantile(_average(null, test, prior, n), 1 - LEVEL)
        for test, prior in itertools.product(GRIDS, priors)
    }
    for beta, shift in itertools.product(BETAS, SEPARATIONS):
        if (mixture := _mixture(n, beta, shift)) is None:
            continue
        found = _simulate(n, mixture, REPLICATES)
        oracle_null = Procedure("lrt", "greater", mixture).null_scores(
            n, 10 * DRAWS, stream(0, "tuning", n, beta, shift), centred=False
        )
        laws = {"lrt": oracle_null} | {name: null[name] for name in RIVALS}
        power = {k: np.mean(found[k] > np.quantile(law, 1 - LEVEL)) for k, law in laws.items()}
        shared = {"beta": beta, "oracle": power["lrt"], "rival": max(power[k] for k in RIVALS)}
        for (test, prior), threshold in critical.items():
            rejected = _average(found, test, prior, n) > threshold
            yield {"test": test, **vars(prior), **shared, "power": rejected.mean()}


def _mixture(n: int, beta: float, shift: float) -> Mixture | None:
    """The mixture at this β that is as easy to detect as a normal shift of this size."""
    cells = adaptive.grid(n)

    def excess(gamma: float) -> float:
        mixture = Mixture.from_exponents(n, beta, gamma)
        ratios = 1 + mixture.epsilon * (cells.ratios(np.array([mixture.gap])) - 1)
        return separation(cells, ratios)[0] - shift

    ends = (1e-4, 0.5) if is_dense(beta) else (1e-2, 2.3)
    if excess(ends[0]) * excess(ends[1]) > 0:
        return None
    return Mixture.from_exponents(n, beta, brentq(excess, *ends))


def _simulate(n: int, mixture: Mixture, size: int) -> dict:
    """For `size` samples, the fixed tests' statistics and every averaged log-likelihood ratio."""
    rng = stream(0, "tuning", n, mixture.epsilon, mixture.gap)
    fixed = [Procedure(name, "greater", mixture) for name in ("lrt", *RIVALS)]
    found: dict = {}
    for _ in range(size):
        sample = Sample(*draw_pairs(n, mixture, rng=rng))
        for procedure in fixed:
            found.setdefault(procedure.name, []).append(procedure.score(sample))
        for test, seen in (("adaptive", sample), ("adaptive_rank", normal_scores(sample))):
            found.setdefault(test, []).append(GRIDS[test](n).count(seen))
    result: dict = {key: np.array(values) for key, values in found.items()}
    for test, strength in itertools.product(GRIDS, STRENGTHS):
        result[test, strength] = result[test] @ mixtures(GRIDS[test](n), strength)[1].T
    return result


def _average(found: dict, test: str, prior: Prior, n: int) -> Floats:
    z = mixtures(GRIDS[test](n), prior.strength)[0]
    return logsumexp(found[test, prior.strength], b=prior.weights(z), axis=1)
