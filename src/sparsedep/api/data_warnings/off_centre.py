"""The warning `off_centre`: the signs null is used on a y that is not symmetric about 0."""

import math

import numpy as np

from sparsedep.api.data_warnings.subsets import spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning, option
from sparsedep.sample import Floats

# A shift shows in the signs of all the rows, and a skew only in those of the largest.
LARGEST_SHARES = (1 / 2, 1 / 6, 1 / 20)
SIGN_TEST_Z = 3.0  # the four two-sided sign tests together pass it by chance at most 1% of the time
# The signs must also be further from even than 53 to 47, or a long column would be warned of for
# shifts that, in simulations, left the level as it was.
LEAST_IMBALANCE = 0.06


def off_centre_warnings(y: Floats, for_command: bool) -> list[DataWarning]:
    """Warn if y's signs are uneven, among all its rows or among the largest.

    Only y is flipped, so x may have any shape.
    """
    if not y.min() < 0 < y.max():
        return []  # the null itself refuses such a column
    limits = np.quantile(np.abs(spaced_rows(y)), 1 - np.array(LARGEST_SHARES), method="lower")
    for limit in (0, *limits):
        up, down = np.count_nonzero(y > limit), np.count_nonzero(y < -limit)
        rows = up + down
        if abs(up - down) > max(SIGN_TEST_Z * math.sqrt(rows), LEAST_IMBALANCE * rows):
            which = f"{rows:,} largest" if limit else "nonzero"
            message = (
                f"{option('null', 'signs', for_command)} assumes that y is symmetric about 0, but "
                f"{up / rows:.0%} of its {which} values are positive, so p-values can be too "
                "small. Subtract its median if it is shifted, or take logs if it is skewed like a "
                "ratio. If x is symmetric about 0, swapping the columns will do. Or test z-scores "
                "under the default null."
            )
            return [DataWarning("off_centre", message)]
    return []
