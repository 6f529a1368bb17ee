"""The paper's calibration: a test's scores on the sample with y shuffled."""

import numpy as np

from sparsedep.kernels.shuffling import permutation
from sparsedep.procedure import Procedure
from sparsedep.sample import Floats, Sample


def permuted_scores(
    procedure: Procedure, sample: Sample, size: int, rng: np.random.Generator
) -> Floats:
    if hasattr(procedure.method, "null_sample"):  # a shuffled y has uniformly permuted ranks
        return procedure.null_scores(sample.n, size, rng, centred=False)
    shuffled = (sample.y.take(permutation(sample.n, rng)) for _ in range(size))
    return np.array([procedure.score(Sample(sample.x, y)) for y in shuffled])
