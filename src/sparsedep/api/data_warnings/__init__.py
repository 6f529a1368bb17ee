"""Signs, in the two columns alone, that the chosen null does not fit the data."""

import math
import shlex
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike

from sparsedep.sample import Floats

RUNS, RUN = 16, 512  # a long column is thinned to this many runs of this many neighbours


@dataclass(frozen=True)
class DataWarning:
    """Why the result may mislead. The message names the cause and the cure."""

    kind: str
    message: str


def column_warnings(
    x: ArrayLike,
    y: ArrayLike,
    null: str,
    names: tuple[str, str] | None = None,
    *,
    alternative: str = "greater",
    tail: str = "both",
    naming_rows: bool = False,
    scores: tuple[str, str] | None = None,
    universe: bool = False,
) -> list[DataWarning]:
    """For columns that a test has accepted. A cause that `null` cures draws no warning.

    Given the columns' `names` in their files, the cures are options of the command.
    """
    signs, shift = (f"--null {each}" if names else f'null="{each}"' for each in ("signs", "shift"))
    found = _different_indexes(x, y)
    x, y = np.asarray(x, float), np.asarray(y, float)
    if x.size < 20:
        return found
    if filler := _filler(x, y):
        a, b, count = filler
        if not (null == "signs" and b == 0):
            # Dropping only the rows that hold both would make the rest negatively dependent.
            tests = (f"{name}!={v:.15g}" for name, v in zip(names or "xy", (a, b), strict=True))
            cure = " ".join(f"--where {shlex.quote(each)}" for each in dict.fromkeys(tests))
            message = (
                f"{count:,} rows hold {a:g} in x and {b:g} in y, and that alone makes the columns "
                "dependent. If it stands for 'not tested' or 'not seen', drop the rows that hold "
                f"it in either column{f' ({cure})' if names else ''}."
            )
            found.append(DataWarning("shared_constant", message))
        rest = (x != a) & (y != b)  # or a block of fillers would pass for the causes below
        x, y = x[rest], y[rest]
    if null != "signs" and _shared_scale(x, y):
        message = (
            "The sizes of x and y are related, whether or not their signs agree, as when two "
            "studies share their standard errors. That alone can make p-values small. Test "
            f"z-scores, or use {signs}."
        )
        found.append(DataWarning("shared_scale", message))
    linked, recoded = _links(_thinned(x), _thinned(y))
    if recoded or (linked and null != "shift"):
        # Rotation would part the signs that the two columns share, so it cannot serve for those.
        cure = "test p-values or absolute values with" if recoded else "use"
        message = (
            "Neighbouring rows are alike in both columns, as linked SNPs or a time series are. "
            f"That alone can make p-values small. Keep one row of each group, or {cure} {shift}."
        )
        found.append(DataWarning("linked_rows", message))
    return found


def _different_indexes(x: object, y: object) -> list[DataWarning]:
    first, second = getattr(x, "index", None), getattr(y, "index", None)
    equals = getattr(first, "equals", None)  # a list has an `index` too
    if not (equals and hasattr(second, "equals")) or equals(second):
        return []
    message = (
        "x and y are Series with different indexes, and are paired by position. To pair them "
        'by label, first do x, y = x.align(y, join="inner").'
    )
    return [DataWarning("indexes", message)]


def _thinned(values: Floats) -> Floats:
    if values.size <= RUNS * RUN:
        return values
    starts = np.linspace(0, values.size - RUN, RUNS).astype(int)
    return values[(starts[:, None] + np.arange(RUN)).ravel()]


def _filler(x: Floats, y: Floats) -> tuple[float, float, int] | None:
    """A value of x and one of y that stand out as atoms and fall in the same rows; their count."""
    n, step = x.size, -(-x.size // (RUNS * RUN))
    some = x[::step], y[::step]
    tallies = [np.unique(column, return_counts=True) for column in some]
    if min(values.size for values, _ in tallies) < 10:  # categories, not a filler among numbers
        return None
    modes = tuple(values[counts.argmax()] for values, counts in tallies)
    low, high = (x.min(), y.min()), (x.max(), y.max())
    for a, b in dict.fromkeys([modes, high, low, (0.0, 0.0)]):
        held = x == a, y == b
        both, in_x, in_y = map(np.count_nonzero, (held[0] & held[1], *held))
        chance = in_x * in_y / n
        if both < 3 + chance + 4 * math.sqrt(chance * (1 - in_x / n) * (1 - in_y / n)):
            continue
        if (a, b) == low and min(low) >= 0 and max(high) <= 1 and both < n / 20:
            continue  # the smallest p-values, at their floor: hits, and no filler
        beside = _beside(a, *tallies[0]), _beside(b, *tallies[1])
        if in_x < 3 * step * beside[0] or in_y < 3 * step * beside[1]:
            continue  # rounding ties every value
        # Columns that are cut off at a limit also meet there, but no more than their rest agrees.
        rest = (some[0] != a) & (some[1] != b)
        agreement = abs(_correlation(*(_ranks(column[rest]) for column in some)))
        if (both - chance) / (min(in_x, in_y) - chance) > min(0.5, 0.05 + 3 * agreement):
            return float(a) + 0.0, float(b) + 0.0, int(both)
    return None


def _beside(value: float, values: Floats, counts: np.ndarray) -> float:
    """How often the values next to `value` are repeated."""
    near = np.r_[counts[values < value][-2:], counts[values > value][:2]]
    return near.mean() - 1


def _shared_scale(x: Floats, y: Floats) -> bool:
    """Whether sizes are related about as much where the signs differ as where they agree.

    Dependence of either sign relates the sizes in only one of these two groups of rows.
    """
    n = x.size
    if n < 20 or not (x.min() < 0 < x.max() and y.min() < 0 < y.max()):
        return False
    up, down = (x > 0, y > 0), (x < 0, y < 0)
    a, b = _size_scores(x), _size_scores(y)
    differing = _evidence(a, b, (up[0] & down[1]) | (down[0] & up[1]))
    if differing < 2:
        return False
    weaker, stronger = sorted([differing, _evidence(a, b, (up[0] & up[1]) | (down[0] & down[1]))])
    signs = abs(_correlation(*(column.astype(np.float32) for column in up))) * math.sqrt(n)
    return weaker > 2 and stronger < 2 + 2 * weaker and signs < max(2.8, weaker / 2)


def _size_scores(values: Floats) -> np.ndarray:
    """−log of the share of larger sizes, zeros aside. Sizes are binned by their leading bits."""
    bins = np.abs(values).view(np.int64)
    bins >>= 46
    zeros = (low := bins.min()) == 0
    bins -= low
    counts = np.bincount(bins)
    larger = values.size - counts.cumsum() + counts / 2
    return np.log((values.size - zeros * counts[0]) / larger).astype(np.float32).take(bins)


def _evidence(a: np.ndarray, b: np.ndarray, group: np.ndarray) -> float:
    """A z-score for related sizes in `group`: across all its rows, or in the top ten of both."""
    from scipy.special import gammainc, ndtri

    rows = np.flatnonzero(group)
    if rows.size < 10:
        return 0.0
    a, b = a.take(rows), b.take(rows)
    least = np.minimum(a, b)
    top = np.sort(least[least > math.log(rows.size / 100) / 2])[:-11:-1].astype(float)
    chances = gammainc(np.arange(1, top.size + 1), rows.size * np.exp(-2 * top))
    # The ten chances are so alike that they count as three.
    few = -ndtri(min(0.5, 3 * chances.min(initial=1)))
    return max(few, _correlation(a, b) * math.sqrt(rows.size))


def is_sorted(values: Floats) -> bool:
    """By value or by size. A few rows may fall in order by chance, so it takes nine steps."""
    steps = ((np.sum(v[1:] > v[:-1]), np.sum(v[1:] < v[:-1])) for v in (values, np.abs(values)))
    return any(min(both) == 0 and max(both) >= 9 for both in steps)


def _links(x: Floats, y: Floats) -> tuple[bool, bool]:
    """Whether neighbours are alike in both columns, enough to add a fifth to a test's variance;
    and whether they are so but for a sign that is arbitrary in each row, as an effect allele is.
    """
    n = x.size
    if n < 20 or is_sorted(x) or is_sorted(y):
        return False, False
    r, s = _ranks(x) - n / 2, _ranks(y) - n / 2
    a, b, size_a, size_b, product = _autocorrelations(np.array([r, s, abs(r), abs(s), r * s]))

    def alike(lags: Floats) -> bool:
        return any(lags[:k].mean() > max(0.06, 2.5 / math.sqrt(k * n)) for k in (1, 4))

    # Links multiply the variance of a correlation by 1 + 2 Σ a·b (Bartlett).
    linked = any(alike(u) and alike(v) and u @ v > 0.1 for u, v in ((a, b), (size_a, size_b)))
    signed = x.min() < 0 < x.max() and y.min() < 0 < y.max()
    return linked, signed and alike(size_a) and alike(size_b) and product[0] > 0.1 + 3 * a[0] * b[0]


def _autocorrelations(series: Floats) -> Floats:
    """Of each row, from lag 1, less the slow trend that sorting by some other column leaves."""
    n = series.shape[1]
    trends = legvander((np.arange(n) + 0.5) * 2 / n - 1, min(8, 2 + n // 200))
    rest = series - np.linalg.solve(trends.T @ trends, trends.T @ series.T).T @ trends.T
    # What a nearly sorted column leaves is smooth, but too small to count.
    total = np.vecdot(rest, rest) + 0.005 * n * series.var(axis=1) + 1e-9
    lags = range(1, max(5, min(50, n // 10)))
    return np.array([np.vecdot(rest[:, lag:], rest[:, :-lag]) / total for lag in lags]).T


def _ranks(values: Floats) -> Floats:
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (counts.cumsum() - counts / 2)[places]


def _correlation(a: np.ndarray, b: np.ndarray) -> float:
    if a.size < 3:
        return 0.0
    a, b = a - a.mean(), b - b.mean()
    return float(a @ b) / (math.sqrt(float(a @ a) * float(b @ b)) or math.inf)
