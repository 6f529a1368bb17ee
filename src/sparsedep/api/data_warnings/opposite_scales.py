"""The warning `opposite_scales`: x and y write the same evidence in ways that do not agree.

A p-value runs against a −log p. A signed statistic has hits at both ends, and one without a sign
has them all at one end. To reverse a column mends the first fault, but not the second.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from sparsedep.api.data_warnings.rank_grid import RankGrid, is_strong
from sparsedep.api.data_warnings.subsets import rank_correlation, spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning, option
from sparsedep.sample import Floats

Named = Sequence[str | None]  # for x and for y, the scale that its name suggests


def opposite_scales_warnings(
    x: Floats, y: Floats, named: Named, alternative: str, tail: str, for_command: bool
) -> list[DataWarning]:
    """Warn if the columns' names, their shapes or the evidence show such a pair of scales."""
    if not x.size or (x.min() < 0 and y.min() < 0):
        return []
    if min(x.min(), y.min()) < 0:
        message = _signed_against_unsigned(x, y, named, alternative, tail, for_command)
    else:
        message = _p_against_log(x, y, named, for_command) if alternative != "less" else None
    return [DataWarning("opposite_scales", message)] if message else []


def _p_against_log(x: Floats, y: Floats, named: Named, for_command: bool) -> str | None:
    """The least numbers of rows, 15 and 100, keep false alarms on other columns near 1%."""
    if (x.max() <= 1) == (y.max() <= 1) and not any(named):
        return None
    # A few values fit many shapes, so they count only where the columns do run against each other.
    few = x.size < 1000 and rank_correlation(x, y) * math.sqrt(x.size - 1) < -1.645
    scales = [
        _shaped_scale(values, 15 if few else 100) if name in (None, "effect") else name
        for name, values in zip(named, (x, y), strict=True)
    ]
    if set(scales) != {"p-value", "-log p"}:
        return None
    message = (
        f"x looks like a {scales[0]} and y like a {scales[1]}, so they run in opposite directions, "
        "and agreement shows as negative dependence. To test for agreement, give "
        f"{option('alternative', 'less', for_command)} with a rank test."
    )
    declared = "p log10p" if scales[0] == "p-value" else "log10p p"
    scores = f" Or, if both are raw and the log is to base 10, give --scores {declared}."
    return message + scores * for_command


def _signed_against_unsigned(
    x: Floats, y: Floats, named: Named, alternative: str, tail: str, for_command: bool
) -> str | None:
    side = int(x.min() < 0)  # that of the unsigned column
    signed, unsigned = (x, y) if side else (y, x)
    if signed.size < 20 or not 0.1 < np.mean(signed < 0) / np.mean(signed != 0) < 0.9:
        return None
    shape = _shaped_scale(unsigned, 100)
    is_p = named[side] == "p-value" or (shape == "p-value" and not named[side])
    if named[side]:
        is_statistic = named[side] in ("p-value", "-log p", "statistic")
    else:  # many measurements are uniform, so that shape counts only beside a z-score
        is_statistic = _fits(np.abs(signed) if is_p else unsigned, 100, _statistics())
    looks_so = is_statistic and tail == "both"
    if not (looks_so or (alternative == "greater" and _hits_fold(signed, unsigned, is_p))):
        return None
    a, b = "xy" if side else "yx"
    if is_p and for_command:
        cure = f"give --scores {'z p' if side else 'p z'}, which tests the size of {a}"
    else:
        tested = f"1 - {b}" if is_p else b
        cure = (
            f"test the absolute values of {a} against {tested}, with "
            f"{option('tail', 'high', for_command)}"
        )
    return (
        f"{a} has signs, but {b} is never negative, like a p-value, a χ² or an F statistic. "
        f"Such a column has its hits at one end, whichever way they go, and {a} has them at both. "
        f"Reversing a column does not mend that. If {b} is such a statistic, {cure}. If it is a "
        "measurement, "
        f"give {option('alternative', 'two-sided', for_command)} to see dependence of either sign."
    )


def _hits_fold(signed: Floats, unsigned: Floats, is_p: bool) -> bool:
    """Whether the unsigned column's hits meet the signed one's against the direction asked for.

    Negative dependence in all the rows would fill the opposite corner as well, and would leave
    none of those hits at the signed column's other end.
    """
    grid, end = RankGrid(signed, unsigned), -1 if is_p else 1
    corners = (-end, end), (end, end), (end, -end)
    against, along, opposite = (grid.strongest_overlap(*corner).evidence for corner in corners)
    tries = math.log(max(1, grid.cut_pairs / 4))
    folds = against > 4 * opposite or is_strong(tries - along, False)
    return folds and is_strong(tries - against, False)


def _shaped_scale(values: Floats, rows: int) -> str | None:
    """Recognise p-values, or their negative logarithms, if at least `rows` of them are large."""
    if values.max() <= 1:
        return "p-value" if _fits(values, rows, [np.asarray]) else None
    return "-log p" if _fits(values, rows, [lambda v: 10.0**-v, lambda v: np.exp(-v)]) else None


def _statistics() -> list[Callable[[Floats], Floats]]:
    """Return the functions that give the p-value of a −log₁₀ p, of a |z|, and of the usual χ²."""
    from scipy.special import chdtrc, ndtr

    squares = [partial(chdtrc, freedom) for freedom in range(1, 7)]
    return [lambda v: 10.0**-v, lambda v: 2 * ndtr(-v), *squares]


def _fits(values: Floats, rows: int, laws: Sequence[Callable[[Floats], Floats]]) -> bool:
    """Whether some law gives p-values that are uniform above 0.1, whatever the true effects."""
    for p in (law(spaced_rows(values)) for law in laws):
        top = (np.sort(p[p > 0.1]) - 0.1) / 0.9
        if top.size >= rows:
            distance = np.abs(top - (np.arange(top.size) + 0.5) / top.size).max()
            # Kolmogorov's 5% point, with some room for the p-values of weak effects.
            if distance < 1.36 / math.sqrt(top.size) + 0.02:
                return True
    return False
