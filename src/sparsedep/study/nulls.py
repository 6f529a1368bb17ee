"""Draws from the null laws that the replicates share."""

import warnings
from collections.abc import Iterator

import numpy as np

from sparsedep.calibration.choice import PvalueSource
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores, numerical_scores
from sparsedep.calibration.shortcuts import misfit
from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study.samples import DEBUG, described, explain, mixtures, parameters
from sparsedep.study.tasks import BLOCK, SIMULATED, NullLaw, Task


def simulate(law: NullLaw, draws: range) -> Iterator[Floats]:
    """Draw these null scores for each cell, or just once if the test ignores the mixture.

    Each block of draws has its own stream, so how the draws are cut into jobs does not matter.
    """
    n, numerical = law.n, source_used(law) == PvalueSource.NUMERICAL
    cells = parameters(law.cells) if law.cells.model else [{}]
    for values, mixture, cell in zip(law.cells.values, mixtures(law.cells, n), cells, strict=True):
        procedure = Procedure(law.test, law.alternative, mixture, law.tail, cell)
        block, scores = 40 * BLOCK if numerical else BLOCK, []
        for start in draws[::block]:
            rng = stream(law.seed, "null", law.test, n, *(values or (None, None)), start)
            size = min(block, draws.stop - start)
            try:
                if numerical:
                    scores.append(numerical_scores(procedure, n, size, rng))
                else:
                    scores.append(null_scores(procedure, n, size, rng, law.centred))
            except ValueError as error:
                where = f"on independent columns at {described({'n': n} | cell)}"
                explain(error, f"That was in a null draw of {law.test}, {where}. {DEBUG}")
                raise
        yield np.concatenate(scores).astype(np.float64)


def source_used(task: Task | NullLaw) -> str:
    """Give the planned source of the p-values, unless an edited statistic has left it behind."""
    if task.source in SIMULATED and (note := misfit(Procedure(task.test))):
        warnings.warn(note, stacklevel=1)
        return PvalueSource.SHARED.value
    return task.source
