"""The warning `off_centre`: the signs null is used on a y that is not symmetric about 0."""

import math

import numpy as np

from sparsedep.api.data_warnings.subsets import spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning, option
from sparsedep.sample import Floats

SIGN_TEST_Z = 3.0  # two two-sided sign tests pass it by chance at most 0.54% of the time
# The signs must also be further from even than 53 to 47, as in a normal column shifted by 0.075.
# In simulations, smaller shifts left the level as it was.
LEAST_IMBALANCE = 0.06


def off_centre_warnings(y: Floats, for_command: bool) -> list[DataWarning]:
    """Warn if y's signs are uneven, among all its rows or among the larger half.

    The second finds a skewed column whose median is 0. Only y is flipped, so x may be anything.
    """
    if not y.min() < 0 < y.max():
        return []  # the null itself refuses such a column
    median_size = np.quantile(np.abs(spaced_rows(y)), 0.5, method="lower")
    for which, limit in (("nonzero", 0), ("larger", median_size)):
        up, down = np.count_nonzero(y > limit), np.count_nonzero(y < -limit)
        if abs(up - down) > max(SIGN_TEST_Z * math.sqrt(up + down), LEAST_IMBALANCE * (up + down)):
            message = (
                f"{option('null', 'signs', for_command)} assumes that y is symmetric about 0, but "
                f"{up / (up + down):.0%} of its {which} values are positive, so p-values can be "
                "too small. Subtract its median from y, or take logs if it is skewed like a ratio. "
                "If x is symmetric about 0, swapping the columns will do. Or test z-scores under "
                "the default null."
            )
            return [DataWarning("off_centre", message)]
    return []
