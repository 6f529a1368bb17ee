"""The paper's calibration: a test's scores on the sample with y shuffled."""

from copy import deepcopy
from itertools import count

import numpy as np

from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import null_scores
from sparsedep.kernels.ranks import take
from sparsedep.kernels.shuffling import permutation
from sparsedep.sample import Floats, Sample


def permuted_scores(
    procedure: Procedure, sample: Sample, size: int, rng: np.random.Generator
) -> Floats:
    """Give the test's scores on `size` random permutations of the sample's y."""
    if procedure.traits.ranked:  # a shuffled y has uniformly permuted ranks
        return null_scores(procedure, sample.n, size, rng, centred=False)
    shuffled = (take(sample.y, permutation(sample.n, rng), np.empty(sample.n)) for _ in range(size))
    # Each permutation breaks its ties anew, or few distinct tables would give few distinct scores.
    # The seeds come from a copy of the generator, so that they do not change the permutations.
    seeds = count(int(deepcopy(rng).integers(2**62)))
    return np.array([procedure.score(Sample(sample.x, y, tie_seed=next(seeds))) for y in shuffled])
