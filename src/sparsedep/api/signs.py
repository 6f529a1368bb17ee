"""A test's scores with the signs of y flipped at random, which keeps each row's sizes.

The p-value is exact if, given x and |y|, the signs of y are independent and even. So y must be
symmetric about 0, and the warning `off_centre` says when it plainly is not.
"""

import numpy as np

from sparsedep.api.row_ranks import row_ranks, with_ranks
from sparsedep.calibration.procedure import Procedure
from sparsedep.kernels.ranks import has_ties
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream


def flipped_scores(
    procedure: Procedure, sample: Sample, size: int, rng: np.random.Generator
) -> Floats:
    """Return the test's scores on `size` copies of the sample, each with new signs for y.

    A column of one sign raises ValueError. The rows are sorted once, by |y|: after a flip, the
    order of y is the negative rows from the largest, and then the positive from the smallest.
    """
    by_size, r, tied = sample.once(_by_size)
    sizes = np.abs(sample.y)

    def flipped(up: np.ndarray) -> Sample:
        above = up.take(by_size)
        ranks = np.concatenate([r.compress(~above)[::-1], r.compress(above)])
        return with_ranks(sample, sizes * (2.0 * up - 1), ranks, tied)

    signs = (rng.integers(2, size=sample.n, dtype=bool) for _ in range(size))
    return np.array([procedure.score(flipped(up)) for up in signs])


def _by_size(sample: Sample) -> tuple[np.ndarray, np.ndarray, bool]:
    """Return the rows by increasing |y|, their ranks in x, and whether a flip can leave ties."""
    for name, column in (("x", sample.x), ("y", sample.y)):
        if not column.min() < 0 < column.max():
            raise ValueError(
                f"the signs null needs signed effects, such as betas or log odds ratios, but "
                f"{name} has no {'negative' if column.min() >= 0 else 'positive'} value"
            )
    x_ranks, by_y = sample.once(row_ranks)
    y = sample.y[by_y]
    # Breaking ties at random is adding a tiny symmetric noise to y. It flips with y.
    noise = stream(sample.tie_seed, "noise").uniform(-1, 1, sample.n)
    noise = noise[np.lexsort((noise, y))]
    outward = np.where(y == 0, np.abs(noise), np.sign(y) * noise)
    by_size = by_y[np.lexsort((outward, np.abs(y)))]
    sizes = np.abs(sample.y[by_size])
    return by_size, x_ranks[by_size], has_ties(sample) or bool(np.any(sizes[1:] == sizes[:-1]))
