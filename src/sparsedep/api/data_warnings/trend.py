"""The warning `trend`: both columns drift or wander, so any two such series would look related.

Rotation does not mend that, as it joins a series' end to its start. The changes from row to row do.
"""

import numpy as np

from sparsedep.api.data_warnings.subsets import mid_ranks, spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning, option
from sparsedep.sample import Floats

# The means of so many stretches of rows are fitted by so many slow waves.
STRETCHES, WAVES = 40, 4
# The waves must pass this F ratio, or else neighbouring stretches must have this correlation.
# Unrelated stretches do so about 0.3% of the time, and those of a random walk nearly always.
LEAST_F, LEAST_CORRELATION = 5, 0.5


def slow_shares(x: Floats, y: Floats) -> tuple[float, float] | None:
    """Return the share of each column's variance that is slow, if both have a trend that matters.

    It matters if the two trends, were they alike, would move a correlation by a standard error.
    """
    shares = _slow_share(x), _slow_share(y)
    return shares if shares[0] * shares[1] * x.size > 1 else None


def trend_warning(shares: tuple[float, float], for_command: bool) -> DataWarning:
    """Word the warning. The changes of a noisy series are linked, so they need the shift null."""
    message = (
        f"Both columns drift or wander along the rows, which accounts for {shares[0]:.0%} of the "
        f"variance of x and {shares[1]:.0%} of that of y. Unrelated series then often look "
        "dependent, under any null. Test their changes from one row to the next, or those of their "
        f"logs if they grow by percents, and give {option('null', 'shift', for_command)} only with "
        "those. If the rows are independent, and the table was merely sorted by something that "
        "goes with x and y, no harm is done."
    )
    return DataWarning("trend", message)


def _slow_share(column: Floats) -> float:
    """Return 0 unless the stretches' means change too smoothly for chance."""
    # Clipping keeps a few hits, or an infinite value, from passing for a wave.
    low, high = np.quantile(spaced_rows(column), [0.02, 0.98], method="nearest").clip(-1e100, 1e100)
    stretches = min(STRETCHES, column.size // 2)
    values = column.clip(low, high)
    if not (variance := values.var()) > 0:
        return 0.0
    means = np.array([each.mean() for each in np.array_split(values, stretches)])
    angles = np.pi * np.outer(np.arange(1, WAVES + 1), np.arange(stretches) + 0.5) / stretches
    # The test is on ranks, so that hits that are listed together are no trend.
    ranks = mid_ranks(means) - stretches / 2
    slow, slow_means = (2 * np.mean(np.cos(angles) * v, axis=1) ** 2 for v in (ranks, means))
    drifts = slow.mean() > LEAST_F * (ranks.var() - slow.sum()) / (stretches - 1 - WAVES)
    wanders = ranks[1:] @ ranks[:-1] > LEAST_CORRELATION * (ranks @ ranks)
    return float(min(1, slow_means.sum() / variance)) if drifts or wanders else 0.0
