"""The warning `shared_constant`: rows hold a filler, such as p = 1 or 99, in both columns."""

import math
import shlex
from dataclasses import dataclass
from itertools import pairwise, product, takewhile

import numpy as np

from sparsedep.api.data_warnings.subsets import rank_correlation, spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning
from sparsedep.sample import Floats

LEAST_VALUES = 10  # a column with fewer distinct values holds categories, all of them repeated
MOST_CODES = 5  # at each end of a column
LONGEST_SCALE = 11  # the answers on a rating scale from 0 to 10


@dataclass(frozen=True)
class Filler:
    """Some values of x and some of y, and the number of rows that hold one of them in both."""

    x: tuple[float, ...]
    y: tuple[float, ...]
    rows: int


def find_filler(x: Floats, y: Floats) -> Filler | None:
    """Find values that seem to stand for "no answer" or "not tested" in both columns."""
    (x_codes, x_far), (y_codes, y_far) = _codes(x), _codes(y)
    if x_codes and y_codes:
        held = np.isin(x, x_codes), np.isin(y, y_codes)
        # Codes that lie far out take the places of the hits, even if they are in different rows.
        if (x_far and y_far) or _meet_beyond_chance(*held):
            return Filler(x_codes, y_codes, int(np.sum(held[0] & held[1])))
    return _repeated_value(x, y)


def _codes(column: Floats) -> tuple[tuple[float, ...], bool]:
    """Find the few round and repeated values at a column's ends that stand apart from its rest.

    Also say whether they are far apart, which is further from the rest than the rest is wide.
    """
    if not (_is_round(column.min()) or _is_round(column.max())):
        return (), False
    values, counts = np.unique(column, return_counts=True)
    most = (len(list(takewhile(_is_round, end[:MOST_CODES]))) for end in (values, values[::-1]))
    found: list[tuple[int, tuple[float, ...], bool]] = [(0, (), False)]
    for low, high in product(*(range(1 + each) for each in most)):
        outer = [*range(low), *range(-high, 0)]
        rest = values[low : values.size - high]
        if rest.size < 2 or not len(outer) < counts[outer].sum() < column.size / 2:
            continue
        first, last = float(rest[0]), float(rest[-1])
        below, above = first - float(values[low - 1]), float(values[-high]) - last
        gaps = [below] * bool(low) + [above] * bool(high)
        steps = [b - a for a, b in pairwise(rest.tolist())] if rest.size <= LONGEST_SCALE else [0]
        far = min(gaps) >= max(last - first, 3 * max(steps))
        off_scale = rest.size > len(outer) and 0 < max(steps) == min(steps) < min(gaps)
        negative = not high and values[low - 1] < 0 <= first and (below > 1 or rest.size > 50)
        if far or off_scale or (negative and rest.size > 2 * low):
            found.append((len(outer), tuple((values[outer] + 0.0).tolist()), bool(far)))
    return max(found)[1:]


def _meet_beyond_chance(in_x: np.ndarray, in_y: np.ndarray) -> bool:
    """It takes four standard deviations, and three rows more for the tail of a small count."""
    a, b = (int(np.count_nonzero(held)) / held.size for held in (in_x, in_y))
    chance = a * b * in_x.size
    rows = int(np.count_nonzero(in_x & in_y))
    return rows >= 3 + chance + 4 * math.sqrt(chance * (1 - a) * (1 - b))


def _repeated_value(x: Floats, y: Floats) -> Filler | None:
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
        if not _meet_beyond_chance(*held):
            continue
        rows = np.flatnonzero(held[0] & held[1])
        in_x, in_y = map(np.count_nonzero, held)
        chance = in_x * in_y / n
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
            return Filler((float(a) + 0.0,), (float(b) + 0.0,), rows.size)  # −0 + 0 is 0
    return None


def shared_constant_warning(filler: Filler, names: tuple[str, str] | None) -> DataWarning:
    """Word the warning with both readings, as only the user can know which is true."""
    options = ""
    if names:
        # Dropping only the rows that hold both would make the rest negatively dependent.
        both = zip(names, (filler.x, filler.y), strict=True)
        tests = dict.fromkeys(f"{name}!={code:.15g}" for name, codes in both for code in codes)
        options = f" ({' '.join(f'--where {shlex.quote(each)}' for each in tests)})"
    in_x, in_y = (" or ".join(f"{code:.10g}" for code in codes) for codes in (filler.x, filler.y))
    message = (
        f"{filler.rows:,} rows hold {in_x} in x and {in_y} in y. Such values alone can make the "
        "columns dependent, or hide the hits. If they are fillers that stand for 'not tested' or "
        f"'no answer', drop the rows that hold one in either column{options}. If they are real "
        "results, such as an adjusted p-value of 1 or a count of 0, keep the rows: the result "
        "stands, and dropping them could hide it."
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
    """Whether a person might have chosen it: a whole number, 0.5, or one such as -99.9 or 88.88."""
    digits = f"{abs(value):g}".replace(".", "")
    repeats = digits.startswith(digits[0] * 3) and digits[0] != "0" and float(f"{value:g}") == value
    return repeats or float(value).is_integer() or float(f"{value:.1g}") == value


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
