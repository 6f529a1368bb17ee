"""The warning `trend`: both columns drift, wander or cycle, as unrelated series can.

Rotation does not mend that. It joins a series' end to its start, and it moves a cycle out of step.
"""

from typing import NamedTuple

import numpy as np

from sparsedep.api.data_warnings.subsets import centred_ranks, spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning, option
from sparsedep.sample import Floats

# The means of so many stretches of rows are fitted by so many slow waves.
STRETCHES, WAVES = 40, 4
# The waves must pass this F ratio, or else neighbouring stretches must have this correlation.
# Unrelated stretches do so about 0.3% of the time, and those of a random walk nearly always.
LEAST_F, LEAST_CORRELATION = 5, 0.5
# A cycle's power is this many times the median of the frequencies beside it, which by chance is
# so about once in 10⁶. It is sought in the first rows of a long column.
PEAK, BESIDE, CYCLE_ROWS = 30, 20, 2**16


class Trend(NamedTuple):
    """The share of each column's variance that a trend explains, and a cycle's rows."""

    x_share: float
    y_share: float
    period: float | None = None


def find_trend(x: Floats, y: Floats) -> Trend | None:
    """Find a trend in both columns that could move their correlation by a standard error."""
    x, y = _clipped(x), _clipped(y)
    if not (x.var() > 0 and y.var() > 0):
        return None
    found = Trend(_slow_share(x), _slow_share(y)), _cycle(x[:CYCLE_ROWS], y[:CYCLE_ROWS])
    return next((each for each in found if each.x_share * each.y_share * x.size > 1), None)


def trend_warning(trend: Trend, for_command: bool) -> DataWarning:
    """Word the warning. What a cure leaves may still be linked, and so needs the shift null."""
    what = "drift or wander along the rows"
    cure = "Test their changes from row to row, or those of their logs if they grow by percents"
    if trend.period:
        what = f"repeat a cycle of about {trend.period:.3g} rows"
        cure = "Subtract from each value its column's mean at that point of the cycle"
    message = (
        f"Both columns {what}, which accounts for {trend.x_share:.0%} of the variance of x and "
        f"{trend.y_share:.0%} of that of y. Unrelated series then often look dependent, under any "
        f"null. {cure}, and only then give {option('null', 'shift', for_command)}. If the rows are "
        "independent, and the table was merely sorted by something that goes with x and y, no harm "
        "is done."
    )
    return DataWarning("trend", message)


def _clipped(column: Floats) -> Floats:
    """Keep a few hits, or an infinite value, from passing for a wave."""
    low, high = np.quantile(spaced_rows(column), [0.02, 0.98], method="nearest").clip(-1e50, 1e50)
    return column.clip(low, high)


def _slow_share(values: Floats) -> float:
    """Return 0 unless the stretches' means change too smoothly for chance."""
    stretches = min(STRETCHES, values.size // 2)
    starts = np.arange(stretches) * values.size // stretches
    means = np.add.reduceat(values, starts) / np.diff(starts, append=values.size)
    angles = np.pi * np.outer(np.arange(1, WAVES + 1), np.arange(stretches) + 0.5) / stretches
    # The test is on ranks, so that hits that are listed together are no trend.
    ranks = centred_ranks(means)
    slow, slow_means = (2 * np.mean(np.cos(angles) * v, axis=1) ** 2 for v in (ranks, means))
    drifts = slow.mean() > LEAST_F * (ranks.var() - slow.sum()) / (stretches - 1 - WAVES)
    wanders = ranks[1:] @ ranks[:-1] > LEAST_CORRELATION * (ranks @ ranks)
    return float(min(1, slow_means.sum() / values.var())) if drifts or wanders else 0.0


def _cycle(x: Floats, y: Floats) -> Trend:
    """Return the strongest frequency that both columns have, if it stands out in each."""
    power = np.abs(np.fft.rfft([x - x.mean(), y - y.mean()])) ** 2
    k = 3 + int(power[:, 3:].prod(axis=0).argmax())  # fewer than three turns are no cycle
    # Each side is taken apart, as the power of linked rows falls steeply with the frequency.
    sides = power[:, max(1, k - BESIDE) : k], power[:, k + 1 : k + 1 + BESIDE]
    usual = np.max([np.median(side, axis=1) for side in sides if side.size], axis=0)
    if not np.all(power[:, k] > PEAK * usual):
        return Trend(0, 0)
    x_share, y_share = power[:, k - 1 : k + 2].sum(axis=1) / power.sum(axis=1)
    return Trend(x_share, y_share, x.size / k)
