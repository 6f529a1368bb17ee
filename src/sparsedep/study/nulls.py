"""Draws from the null laws that the replicates share."""

from collections.abc import Iterator

import numpy as np

from sparsedep.calibration.choice import PvalueSource
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores, numerical_scores
from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study.model_file import mixtures
from sparsedep.study.tasks import BLOCK, NullLaw


def simulate(law: NullLaw, draws: range) -> Iterator[Floats]:
    """Draw these null scores for each cell, or just once if the test ignores the mixture.

    Each block of draws has its own stream, so how the draws are cut into jobs does not matter.
    """
    test, n = law.test, law.n
    for values, mixture in zip(law.cells.values, mixtures(law.cells, n), strict=True):
        procedure = Procedure(test.name, test.alternative, mixture, test.tail)
        block, scores = 40 * BLOCK if test.source == PvalueSource.NUMERICAL else BLOCK, []
        for start in draws[::block]:
            rng = stream(law.seed, "null", test.name, n, *(values or (None, None)), start)
            size = min(block, draws.stop - start)
            if test.source == PvalueSource.NUMERICAL:
                scores.append(numerical_scores(procedure, n, size, rng))
            else:
                scores.append(null_scores(procedure, n, size, rng, test.centred))
        yield np.concatenate(scores).astype(np.float64)
