"""The tests, for one's own pairs."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sparsedep.api import validation
from sparsedep.api.choices import NULLS, for_one_sample
from sparsedep.api.data_warnings import column_warnings
from sparsedep.api.draws import SMALLEST, Draws, Progress
from sparsedep.api.noise_fit import fit_noise
from sparsedep.api.scores import checked_kinds, declared_scores
from sparsedep.calibration.choice import PvalueSource
from sparsedep.calibration.procedure import Function, Procedure
from sparsedep.calibration.shortcuts import misfit
from sparsedep.plugins import catalog
from sparsedep.plugins.lookup import METHODS
from sparsedep.sample import Sample

UNUSED = "{} has a known null law, so the number of resamples was not used."
MOST_SHIFTS_OR_SIGNS = 9999  # by default; each such draw ranks the data anew, so it is slow


@dataclass(frozen=True)
class DependenceResult:
    """The outcome of `dependence_test`.

    `calibration` says how the p-value was found: from a "known" or a "numerical" null law, by
    "permutation", "shift" or "signs", or from a "bound" on the law's tail. `n_resamples` is the
    number of draws used, or None.

    `pvalue_is_bound` says that the law's own p-value is at most `pvalue`. That is so for a bound on
    the tail, and for a p-value too small for a float, which is given as 1e-300. It is never so for
    a p-value from draws: even their least value, 1/(1 + B), can lie below the exact one.

    `epsilon` and `rho` are the adaptive tests' best fit, as a description. `notes` say how ties
    were treated, and what in the data calls for care. `description` says what drives the result,
    for a test that can tell.
    """

    statistic: float
    pvalue: float
    n_resamples: int | None = None
    epsilon: float | None = None
    rho: float | None = None
    notes: tuple[str, ...] = ()
    description: str | None = None
    calibration: str = PvalueSource.KNOWN.value
    pvalue_is_bound: bool = False


def statistic(
    x: ArrayLike,
    y: ArrayLike,
    method: str | Function = "hc_rank",
    *,
    alternative: str = "greater",
    epsilon: float | None = None,
    rho: float | None = None,
    rng: Any = 0,
    tail: str = "both",
) -> float:
    """The statistic of one test, without its p-value. See `dependence_test` for the arguments.

    >>> round(statistic([1, 2, 3, 4], [1, 3, 2, 4], method="pearson"), 12)
    0.8
    """
    sample = make_sample(x, y, rng)
    return _procedure(sample, method, alternative, epsilon, rho, tail).statistic(sample)


def dependence_test(
    x: ArrayLike,
    y: ArrayLike,
    method: str | Function = "hc_rank",
    *,
    alternative: str = "greater",
    n_resamples: int | None = None,
    rng: Any = None,
    epsilon: float | None = None,
    rho: float | None = None,
    tail: str = "both",
    null: str = "permutation",
    scores: str | Sequence[str] | None = None,
) -> DependenceResult:
    """Test whether a share of the pairs (x, y) is dependent.

    Parameters
    ----------
    x, y
        Columns of equal length, with no NaN. The rows must be independent of each other.
    method
        The name of a test; docs/tool/options.md lists them. Or a function of (x, y) that returns
        a statistic whose large values speak for positive dependence.
    alternative
        "greater" for positive dependence, "less" for negative, or "two-sided".
    n_resamples
        A number B of real resamples. The p-value is then (1 + k)/(1 + B), where k of them reach
        the observed statistic. By default the test takes the shortcuts of docs/tool/p-values.md.
        Unused, with a note, if the null law is known.
    rng
        A seed or a NumPy generator, for the draws and for breaking ties.
    epsilon, rho
        The mixture that a likelihood ratio tests against.
    tail
        Which end of the columns holds the shared hits: "high", "low" or "both".
    null
        What is resampled: "permutation", "shift" or "signs".
    scores
        What the columns hold, as for `shared_rows`. That settles the tail, and turns columns of
        different kinds the same way. A note then says if signed scores have correlated noise.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=30)
    >>> dependence_test(x, 2 * x, method="hc_rank", n_resamples=99, rng=1).pvalue
    0.01
    """
    columns, declared, end = validation.checked_columns(x, y), None, tail
    if scores is not None:
        validation.check_choice("tail", tail, catalog.TAILS)
        declared = declared_scores(*columns, checked_kinds(scores), tail, alternative)
        if isinstance(method, str) and catalog.traits(method).tailed:
            end = declared.tail
    result = run_test(
        make_sample(*(declared.tested(*columns) if declared else columns), rng),
        method,
        alternative=alternative,
        n_resamples=n_resamples,
        epsilon=epsilon,
        rho=rho,
        tail=end,
        null=null,
    )
    kinds = declared.plain_kinds if declared else None
    for warning in column_warnings(x, y, null, alternative=alternative, tail=tail, scores=kinds):
        warnings.warn(warning.message, stacklevel=2)
    test = Procedure(method)
    for note in result.notes:  # a rank test's notes only say how it found its p-value
        assumed = not test.traits.is_rank_test and note != UNUSED.format(test.name)
        if assumed or (not n_resamples and note == misfit(test)):
            warnings.warn(note, stacklevel=2)
    noise = fit_noise(*columns, declared) if declared and declared.signed else None
    if noise and (words := noise.description(alternative, result.pvalue)):
        return replace(result, notes=(*result.notes, words))
    return result


def make_sample(x: ArrayLike, y: ArrayLike, rng: Any) -> Sample:
    """Check the columns, and join them with a seed from `rng` that decides ties and draws.

    Tests that get the same sample share its ranks.
    """
    columns = validation.checked_columns(x, y)
    return Sample(*columns, tie_seed=int(np.random.default_rng(rng).integers(2**63)))


def run_test(
    sample: Sample,
    method: str | Function,
    *,
    alternative: str = "greater",
    n_resamples: int | None = None,
    epsilon: float | None = None,
    rho: float | None = None,
    tail: str = "both",
    null: str = "permutation",
    default_resamples: int | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> DependenceResult:
    """Run one test on a sample, as `dependence_test` does, but issue no Python warning.

    `default_resamples` replaces the test's own limit on draws. They are shared among `workers`
    threads, and `progress(done, total)` is called as they finish.
    """
    test = _procedure(sample, method, alternative, epsilon, rho, tail)
    validation.check_choice("null", null, NULLS)
    asked, file = validation.checked_resamples(n_resamples), test.file
    notes = validation.margin_notes(sample, test) + (file.notes(sample) if file.notes else [])
    notes += METHODS.note_if_replaced(test.name) if test.traits.path else []
    if null == PvalueSource.PERMUTATION and test.law_holds(sample):
        if asked:
            notes.append(UNUSED.format(test.name))
        value, pvalue = test.exact(sample)
        return DependenceResult(
            value, max(pvalue, SMALLEST), notes=tuple(notes), pvalue_is_bound=pvalue < SMALLEST
        )

    score = test.score(sample)
    if score == np.inf and not test.traits.is_rank_test:
        notes.append(
            f"{test.name} is infinite because x = {'y' if alternative == 'greater' else '±y'} "
            "exactly in some rows, so the p-value says only how often shuffled rows match too; "
            "prefer a rank test."
        )
    source = for_one_sample(test.traits, sample.n, null, bool(asked))
    if test.traits.is_rank_test and not asked and (note := misfit(test)):
        source = PvalueSource(null)
        notes.append(note)
    usual = test.traits.resamples
    if null != PvalueSource.PERMUTATION:
        usual = min(usual, MOST_SHIFTS_OR_SIGNS)
    total = asked or default_resamples or usual
    draws = Draws(test, sample, source, total, workers, progress)
    pvalue, source, used = draws.pvalue(score, shortcuts=not asked)
    value = test.statistic(sample) if test.traits.exact else score
    epsilon, rho, words = _description(test, sample)
    return DependenceResult(
        statistic=value,
        pvalue=pvalue,
        n_resamples=used,
        epsilon=epsilon,
        rho=rho,
        notes=tuple(notes),
        description=words,
        calibration=source.value,
        pvalue_is_bound=source is PvalueSource.BOUND,
    )


def _procedure(
    sample: Sample, method: Any, alternative: str, epsilon: Any, rho: Any, tail: str
) -> Procedure:
    """Check the arguments against each other and the sample, and bind the test to them."""
    if not (callable(method) or (isinstance(method, str) and catalog.traits(method).public)):
        validation.check_choice("method", method, catalog.names())
    validation.check_choice("alternative", alternative, catalog.ALTERNATIVES)
    validation.check_choice("tail", tail, catalog.TAILS)
    test = Procedure(method)
    if tail != "both" and not test.traits.tailed:
        raise ValueError(f"{test.name} takes no tail; only the tests for shared hits do")
    validation.check_suits(sample, test)
    return Procedure(method, alternative, validation.checked_mixture(test, epsilon, rho), tail)


def _description(
    procedure: Procedure, sample: Sample
) -> tuple[float | None, float | None, str | None]:
    """Give the best-fitting ε and ρ and the description, each None if the test offers none."""
    test, sides = procedure.file, procedure.sides(sample)
    if not (test.best_fit or test.describe):
        return None, None, None
    side = max(sides, key=procedure.evaluate) if len(sides) > 1 else sides[0]
    words = test.describe(side) if test.describe else None
    if not test.best_fit:
        return None, None, words
    epsilon, rho = test.best_fit(side)
    return epsilon, rho if side is sample else 0.0 - rho, words
