"""The tests, for one's own pairs."""

import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sparsedep import catalog, validation
from sparsedep.kernels.ranks import ranks
from sparsedep.permutation import permuted_scores
from sparsedep.procedure import Procedure, resampled_pvalues
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class DependenceResult:
    """The outcome of `dependence_test`.

    `n_resamples` is None when the p-value comes from a known law. `epsilon` and `rho` are the
    adaptive tests' best fit, as a description. `notes` say how ties were treated, and what in the
    data calls for care.
    """

    statistic: float
    pvalue: float
    n_resamples: int | None = None
    epsilon: float | None = None
    rho: float | None = None
    notes: tuple[str, ...] = ()


def statistic(
    x: ArrayLike,
    y: ArrayLike,
    method: str = "hc_rank",
    *,
    alternative: str = "greater",
    epsilon: float | None = None,
    rho: float | None = None,
    rng: Any = 0,
) -> float:
    """The statistic of one test, without its p-value. See `dependence_test` for the arguments.

    >>> round(statistic([1, 2, 3, 4], [1, 3, 2, 4], method="pearson"), 12)
    0.8
    """
    procedure, sample = _prepare(x, y, method, alternative, epsilon, rho, rng)
    return procedure.statistic(sample)


def dependence_test(
    x: ArrayLike,
    y: ArrayLike,
    method: str = "hc_rank",
    *,
    alternative: str = "greater",
    n_resamples: int | None = None,
    rng: Any = None,
    epsilon: float | None = None,
    rho: float | None = None,
) -> DependenceResult:
    """Test whether a share of the pairs (x, y) is dependent.

    Parameters
    ----------
    x, y
        Columns of equal length, with no NaN. The rows must be independent of each other.
    method
        The name of a test; docs/api.md lists them.
    alternative
        "greater" for positive dependence, "less" for negative, or "two-sided".
    n_resamples
        The number B of permutations; by default the paper's. The p-value is (1 + k)/(1 + B),
        where k permutations reach the observed statistic. Unused if the null law is known.
    rng
        A seed or a NumPy generator, for the permutations and for breaking ties.
    epsilon, rho
        The mixture that a likelihood ratio tests against.

    Examples
    --------
    >>> dependence_test(range(30), range(30), method="hc_rank", n_resamples=99, rng=1).pvalue
    0.01
    """
    result = run_test(
        x,
        y,
        method,
        alternative=alternative,
        n_resamples=n_resamples,
        rng=rng,
        epsilon=epsilon,
        rho=rho,
    )
    if catalog.traits(method).margins != "any":  # a rank test's notes only describe its ties
        for note in result.notes:
            warnings.warn(note, stacklevel=2)
    return result


def run_test(
    x: ArrayLike,
    y: ArrayLike,
    method: str,
    *,
    alternative: str = "greater",
    n_resamples: int | None = None,
    rng: Any = None,
    epsilon: float | None = None,
    rho: float | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> DependenceResult:
    """`dependence_test` for the command line: threads, progress, and notes without warnings."""
    procedure, sample = _prepare(x, y, method, alternative, epsilon, rho, rng)
    size = validation.checked_resamples(method, n_resamples)
    hooks = vars(procedure.method)
    notes = validation.margin_notes(sample, method)
    notes += hooks["notes"](sample) if "notes" in hooks else []
    if procedure.traits.exact and ("law_holds" not in hooks or sample.once(hooks["law_holds"])):
        return DependenceResult(*procedure.exact(sample), notes=tuple(notes))

    score = procedure.score(sample)
    if score == np.inf:
        notes.append(
            f"{method} is infinite because x = {'y' if alternative == 'greater' else '±y'} exactly "
            "in some rows, so the p-value says only how often shuffled rows match too; "
            "prefer a rank test."
        )
    null = _permutations(procedure, sample, size, workers, progress)
    pvalue = float(resampled_pvalues(np.array([score]), null)[0])
    value = procedure.statistic(sample) if procedure.traits.exact else score
    epsilon, rho = _best_fit(procedure, sample) if "best_fit" in hooks else (None, None)
    return DependenceResult(value, pvalue, size, epsilon, rho, tuple(notes))


def ranks_for(x: ArrayLike, y: ArrayLike, rng: Any) -> np.ndarray:
    """The ranks of x in order of y, with ties broken as the rank tests do for this `rng`."""
    return ranks(_prepare(x, y, "hc_rank", "greater", None, None, rng)[1])


def _prepare(
    x: Any, y: Any, method: str, alternative: str, epsilon: Any, rho: Any, rng: Any
) -> tuple[Procedure, Sample]:
    if not (isinstance(method, str) and catalog.traits(method).public):
        validation.check_choice("method", method, catalog.names())
    validation.check_choice("alternative", alternative, catalog.ALTERNATIVES)
    columns = validation.checked_columns(x, y, method)
    mixture = validation.checked_mixture(method, epsilon, rho)
    seed = int(np.random.default_rng(rng).integers(2**63))
    return Procedure(method, alternative, mixture), Sample(*columns, tie_seed=seed)


def _permutations(
    procedure: Procedure, sample: Sample, total: int, workers: int, progress: Progress | None
) -> Floats:
    # Blocks depend on n alone and have their own streams, so the threads do not change the result.
    block = int(np.clip(10**7 // sample.n, 1, 1000))

    def run(start: int) -> Floats:
        rng = stream(sample.tie_seed, "permutations", start)
        return permuted_scores(procedure, sample, min(block, total - start), rng)

    starts, scores = range(0, total, block), []
    pool = ThreadPoolExecutor(workers)
    try:
        for start, part in zip(starts, pool.map(run, starts), strict=True):
            scores.append(part)
            if progress:
                progress(start + part.size, total)
    finally:
        pool.shutdown(cancel_futures=True)
    return np.concatenate(scores)


def _best_fit(procedure: Procedure, sample: Sample) -> tuple[float, float]:
    side = max(procedure.sides(sample), key=procedure.evaluate)
    epsilon, rho = procedure.method.best_fit(side)
    return epsilon, rho if side is sample else 0.0 - rho
