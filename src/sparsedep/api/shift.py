"""A test's scores with y rotated against x, which keeps the links between neighbouring rows.

The p-value is exact if y's law is the same from any starting row of the circle, and nearly so
if y is stationary and its links are short beside n. Block edges that both columns share are
parted by a rotation, and leave the p-value somewhat too small.
"""

import numpy as np

from sparsedep.api.data_warnings.linked_rows import is_sorted
from sparsedep.api.row_ranks import row_ranks, with_ranks
from sparsedep.calibration.procedure import Procedure
from sparsedep.kernels.ranks import has_ties
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream


def rotated_scores(procedure: Procedure, sample: Sample, start: int, size: int) -> Floats:
    """Return the test's scores on `size` rotations of y, from the one numbered `start`.

    The n − 1 rotations are numbered in a random order that the sample's seed fixes, so successive
    calls never repeat one. Rows that are sorted by x or y raise ValueError.
    """
    steps = sample.once(_steps)[start : start + size]
    x_ranks, by_y = sample.once(row_ranks)

    def rotated(step: int) -> Sample:
        r = np.roll(x_ranks, -step).take(by_y)
        return with_ranks(sample, np.roll(sample.y, step), r, has_ties(sample))

    return np.array([procedure.score(rotated(step)) for step in steps])


def _steps(sample: Sample) -> np.ndarray:
    """Return every rotation's number of rows, in a random order."""
    for name, column in (("x", sample.x), ("y", sample.y)):
        if is_sorted(column):
            raise ValueError(
                f"the shift null needs the rows in their natural order, such as by position or "
                f"time, but they are sorted by {name}"
            )
    # Near steps are kept, though they keep some dependence: without them the level would not hold.
    return 1 + stream(sample.tie_seed, "rotations").permutation(sample.n - 1)
