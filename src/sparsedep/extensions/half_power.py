"""The value of a parameter at which a test has half power, which a figure and a table both show."""

import numpy as np
import pandas as pd

from sparsedep.mixture import is_dense
from sparsedep.render import series
from sparsedep.sample import Floats
from sparsedep.study.intervals import Estimate
from sparsedep.study.summaries import Results


def layout(results: Results) -> tuple[Results, str, list[tuple[dict[str, object], pd.DataFrame]]]:
    """Give the results with their runs apart, the name of `x`, and each other setting's rows."""
    x, factors = series.axes_of(results)
    factors = [factor for factor in factors if factor != "n"]
    results = series.apart(results, factors)
    return results, x, series.groups(results, results.power.dropna(subset=x), factors)


def half_power(results: Results, curve: pd.DataFrame, x: str = "gamma") -> Estimate:
    """Estimate from a curve's decisions the `x` at which its power passes 1/2.

    Power is taken to be linear between two cells. The result is infinite if it is off the grid.
    """
    if series.has_boundary(curve, x):
        falls = is_dense(curve.beta.iloc[0])
    else:
        first, *_, last = [*results.by_cell(curve, x)] * 2
        falls = last < first
    order = slice(None, None, -1 if falls else 1)  # from hard to easy
    places, easier = np.unique(curve[x].astype(float))[order], -np.inf if falls else np.inf

    def crossing(power: Floats) -> Floats:
        above = np.flatnonzero(power >= 0.5)
        if above.size == 0 or above[0] == 0:
            return np.array(-easier if above.size else easier)
        pair = slice(above[0] - 1, above[0] + 1)
        return np.array(np.interp(0.5, power[pair], places[pair]))

    return results.estimate(curve, lambda p: np.apply_along_axis(crossing, -1, p[..., order]), [x])
