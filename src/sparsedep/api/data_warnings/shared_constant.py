"""The warning `shared_constant`: the same rows hold a filler, such as p = 1, in both columns."""

import math
import shlex
from dataclasses import dataclass

import numpy as np

from sparsedep.api.data_warnings.subsets import rank_correlation, spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning
from sparsedep.sample import Floats

LEAST_VALUES = 10  # a column with fewer distinct values holds categories, all of them repeated


@dataclass(frozen=True)
class Filler:
    """A value of x and a value of y, and the number of rows that hold both."""

    x: float
    y: float
    rows: int


def find_filler(x: Floats, y: Floats) -> Filler | None:
    """Find a value of x and one of y that stand out by their repeats, and fall in the same rows.

    The candidates are the commonest values, the highest, the lowest, and zero.
    """
    n, some = x.size, (spaced_rows(x), spaced_rows(y))
    tallies = [np.unique(column, return_counts=True) for column in some]
    if min(values.size for values, _ in tallies) < LEAST_VALUES:
        return None
    modes = tuple(values[counts.argmax()] for values, counts in tallies)
    low, high = (x.min(), y.min()), (x.max(), y.max())
    could_be_pvalues = min(low) >= 0 and max(high) <= 1
    for a, b in dict.fromkeys([modes, high, low, (0.0, 0.0)]):
        held = x == a, y == b
        rows = np.flatnonzero(held[0] & held[1])
        in_x, in_y = map(np.count_nonzero, held)
        chance = in_x * in_y / n
        # Four standard deviations, and three rows more for the Poisson tail of a small count.
        if rows.size < 3 + chance + 4 * math.sqrt(chance * (1 - in_x / n) * (1 - in_y / n)):
            continue
        if could_be_pvalues and (a, b) == low and rows.size < n / 20:
            continue  # the smallest p-values, at their floor, and few enough to be hits
        if could_be_pvalues and a == b == 1 and all(map(_is_adjusted, some)):
            continue
        repeats = np.array([_repeats_beside(a, *tallies[0]), _repeats_beside(b, *tallies[1])])
        if np.any([in_x, in_y] < 3 * repeats * n / some[0].size):
            continue  # rounding ties every value, and a filler is three times as common as those
        if not (_is_round(a) and _is_round(b)) and _is_linked_group(rows, n, *some):
            continue
        # Columns that are cut off at a limit also meet there, but no more than their rest agrees.
        # Both measures are 0 under independence, and a filler's is near 1.
        rest = (some[0] != a) & (some[1] != b)
        agreement = abs(rank_correlation(some[0][rest], some[1][rest]))
        if (rows.size - chance) / (min(in_x, in_y) - chance) > min(0.5, 0.05 + 3 * agreement):
            return Filler(float(a) + 0.0, float(b) + 0.0, rows.size)  # adding 0 turns −0 into 0
    return None


def shared_constant_warning(filler: Filler, names: tuple[str, str] | None) -> DataWarning:
    """Word the warning with both readings, as only the user can know which is true."""
    options = ""
    if names:
        # Dropping only the rows that hold both would make the rest negatively dependent.
        tests = dict.fromkeys([f"{names[0]}!={filler.x:.15g}", f"{names[1]}!={filler.y:.15g}"])
        options = f" ({' '.join(f'--where {shlex.quote(each)}' for each in tests)})"
    message = (
        f"{filler.rows:,} rows hold {filler.x:g} in x and {filler.y:g} in y, and that alone makes "
        "the columns dependent. If it is a filler that stands for 'not tested', drop the rows that "
        f"hold it in either column{options}. If it is a real result, such as an adjusted p-value "
        "of 1 or a count of 0, keep the rows: the result stands, and dropping them could hide it."
    )
    return DataWarning("shared_constant", message)


def _is_adjusted(pvalues: Floats) -> bool:
    """Whether most are capped at 1 and the rest are small, as after Bonferroni's correction.

    Were the 1s fillers among raw p-values, about half of the rest would be above 0.5.
    """
    rest = pvalues[pvalues < 1]
    return bool(rest.size < pvalues.size / 2 and np.sum(rest > 0.5) < rest.size / 4)


def _repeats_beside(value: float, values: Floats, counts: np.ndarray) -> float:
    """Return how often, on average, the two values on each side of `value` are repeated."""
    near = np.r_[counts[values < value][-2:], counts[values > value][:2]]
    return near.mean() - 1


def _is_round(value: float) -> bool:
    """Whether a person might have chosen it: a whole number, or one of one digit such as 0.5."""
    return float(value).is_integer() or float(f"{value:.1g}") == value


def _is_linked_group(rows: np.ndarray, n: int, x: Floats, y: Floats) -> bool:
    """Whether these identical rows look like perfectly linked SNPs.

    Those lie close together, here within four times their number, or are one of many such groups.
    """
    if rows[-1] - rows[0] < 4 * rows.size < n:
        return True
    order = np.lexsort((x, y))
    x, y = x[order], y[order]
    copies = np.sum((x[1:] == x[:-1]) & (y[1:] == y[:-1]))
    return bool(copies / x.size > 2 * rows.size / n)  # the other groups hold more rows than this
