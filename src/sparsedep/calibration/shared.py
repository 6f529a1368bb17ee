"""Null laws that need no sample, so that many samples can share them."""

import numpy as np
from numpy.random import Generator

from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shortcuts import misfit
from sparsedep.sample import Floats, Sample


def null_scores(procedure: Procedure, n: int, size: int, rng: Generator, centred: bool) -> Floats:
    """Draw `size` scores of independent standard normal columns, margin-centred if `centred`."""
    file = procedure.file
    if procedure.alternative != "two-sided":  # the shortcuts draw one side only
        if procedure.term:
            return procedure.term.null_totals(n, size, rng, centred)
        if file.null_statistic and not misfit(procedure):
            return np.array([file.null_statistic(n, rng) for _ in range(size)])
    samples = ((file.null_sample or _normal_sample)(n, rng) for _ in range(size))
    return np.array([procedure.score(s) - (centred and centring(procedure, s)) for s in samples])


def numerical_scores(procedure: Procedure, n: int, size: int, rng: Generator) -> Floats:
    """Draw null scores from the test's numerical law, in a time that does not grow with n."""
    return procedure.file.numerical_null(n, size, rng, procedure.alternative == "two-sided")


def centring(procedure: Procedure, sample: Sample) -> float:
    """Give what the margins alone add to a likelihood ratio's score, and zero for other tests."""
    return procedure.term.projection(sample) if procedure.term else 0.0


def _normal_sample(n: int, rng: Generator) -> Sample:
    return Sample(*rng.standard_normal((2, n)))
