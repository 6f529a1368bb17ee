"""The γ at which a test has half power, which a figure and a table both show."""

import numpy as np
import pandas as pd

from sparsedep.mixture import is_dense
from sparsedep.sample import Floats
from sparsedep.study.intervals import Estimate
from sparsedep.study.summaries import Results


def half_power(results: Results, panel: pd.DataFrame) -> Estimate:
    """Estimate from a panel's decisions the γ at which its power passes 1/2.

    That is infinite if it is off the grid.
    """
    dense = is_dense(panel.beta.iloc[0])
    order = slice(None, None, -1 if dense else 1)  # from hard to easy
    gamma, easier = np.unique(panel.gamma)[order], -np.inf if dense else np.inf

    def crossing(power: Floats) -> Floats:
        above = np.flatnonzero(power >= 0.5)
        if above.size == 0 or above[0] == 0:
            return np.array(-easier if above.size else easier)
        pair = slice(above[0] - 1, above[0] + 1)
        return np.array(np.interp(0.5, power[pair], gamma[pair]))

    return results.estimate(panel, lambda p: np.apply_along_axis(crossing, -1, p[..., order]))
