"""Draws from the null laws that the replicates share."""

import sys
from collections.abc import Iterator

import numpy as np

from sparsedep.calibration.choice import PvalueSource
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores, numerical_scores
from sparsedep.sample import Floats
from sparsedep.streams import stream
from sparsedep.study.model_file import mixtures
from sparsedep.study.tasks import BLOCK, NullLaw

TRIAL_N = 1000  # rows in the samples on which a numerical law is tried
TRIAL_SAMPLES = 2000
SIZE_ERROR = 0.03  # five standard errors of the size that the trial finds at level 0.05


def simulate(law: NullLaw, draws: range) -> Iterator[Floats]:
    """Draw these null scores for each cell, or just once if the test ignores the mixture.

    Each block of draws has its own stream, so how the draws are cut into jobs does not matter.
    """
    test, n = law.test, law.n
    for values, mixture in zip(law.cells.values, mixtures(law.cells, n), strict=True):
        procedure = Procedure(test.name, test.alternative, mixture, test.tail)
        numerical = test.source == PvalueSource.NUMERICAL
        if numerical and not numerical_law_fits(procedure):
            numerical = False
            print(
                f"note: the numerical_null of {test.name} does not fit its statistic, so its null "
                "law is drawn from whole samples instead, which is slower. Change numerical_null "
                "to match, or delete NUMERICAL_FROM.",
                file=sys.stderr,
            )
        block, scores = 40 * BLOCK if numerical else BLOCK, []
        for start in draws[::block]:
            rng = stream(law.seed, "null", test.name, n, *(values or (None, None)), start)
            size = min(block, draws.stop - start)
            if numerical:
                scores.append(numerical_scores(procedure, n, size, rng))
            else:
                scores.append(null_scores(procedure, n, size, rng, test.centred))
        yield np.concatenate(scores).astype(np.float64)


def numerical_law_fits(procedure: Procedure) -> bool:
    """Try a test's numerical law on small null samples, since an edited statistic may not fit it.

    This finds only a gross misfit. An oracle is not tried, as its mixture belongs to another n.
    Nor is a law that is meant for larger samples only.
    """
    if procedure.traits.oracle or (procedure.traits.numerical_from or 0) > TRIAL_N:
        return True
    rng = stream(0, "trial", procedure.name)  # whatever the study's seed, the answer is the same
    real = null_scores(procedure, TRIAL_N, TRIAL_SAMPLES, rng, centred=False)
    law = numerical_scores(procedure, TRIAL_N, 2 * TRIAL_SAMPLES, rng)
    found, expected = (np.mean(resampled_pvalues(each, law) <= 0.05) for each in (real, law))
    return bool(abs(found - expected) < SIZE_ERROR)
