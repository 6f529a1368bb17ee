"""The γ at which a test has half power, which a figure and a table both show."""

import numpy as np
import pandas as pd

from sparsedep.mixture import is_dense
from sparsedep.sample import Floats
from sparsedep.study.summaries import Estimate, bootstrap


def half_power(rejected: pd.DataFrame) -> Estimate:
    """Estimate the γ at which one panel's power passes 1/2. It is infinite if off the grid.

    `rejected` has a row for each replicate, and a column for each cell of the panel.
    """
    beta, gamma = rejected.columns[0][0], rejected.columns.get_level_values("gamma").to_numpy()
    order = np.argsort(gamma)[:: -1 if is_dense(beta) else 1]  # from hard to easy
    gamma, easier = gamma[order], -np.inf if is_dense(beta) else np.inf

    def crossing(power: Floats) -> Floats:
        above = np.flatnonzero(power >= 0.5)
        if above.size == 0 or above[0] == 0:
            return np.array(-easier if above.size else easier)
        pair = slice(above[0] - 1, above[0] + 1)
        return np.array(np.interp(0.5, power[pair], gamma[pair]))

    return bootstrap(rejected.iloc[:, order], lambda p: np.apply_along_axis(crossing, -1, p))
