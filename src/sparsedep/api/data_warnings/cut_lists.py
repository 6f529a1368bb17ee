"""The warning `cut_lists`: the unremarkable rows were removed, by the very columns being tested.

Lists of significant rows lose their signal, which was the overlap of the lists. A table of the rows
that are significant in either column gains a negative dependence that the studies do not have.
"""

import math

import numpy as np

from sparsedep.api.data_warnings.linked_rows import MOST_COPIES
from sparsedep.api.data_warnings.subsets import rank_correlation, spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning
from sparsedep.sample import Floats

Scores = tuple[str | None, str | None]

# If values thin out away from 0, the k after the smallest all fall within twice it once in 2ᵏ.
ROWS_BESIDE_GAP = 14
# A fixed corner that should hold this many rows is empty once in e¹⁵, or 3 million, which leaves
# room for the search among thousands of corners.
ROWS_IN_CORNER = 15


def cut_table(x: Floats, y: Floats, linked: bool) -> list[DataWarning]:
    """Warn if every row stands out in x or in y, though each column has unremarkable values.

    Rows that are `linked` leave corners empty by chance, so a far larger one is then needed.
    """
    least_rows = ROWS_IN_CORNER * (MOST_COPIES if linked else 1)
    x, y = spaced_rows(x), spaced_rows(y)
    views = [(_strengths(x), _strengths(y))]
    if _could_be_ratios(x) and _could_be_ratios(y):
        views.append((np.abs(np.log(x)), np.abs(np.log(y))))
    if not any(_lacks_weak_corner(*view, least_rows) for view in views):
        return []
    message = (
        "No row is unremarkable in both x and y, as when a table keeps only the rows that are "
        "significant in either study. That alone makes the columns dependent, and can hide real "
        "agreement. Use the table as it was before that filter."
    )
    return [DataWarning("cut_lists", message)]


def cut_columns(x: Floats, y: Floats, scores: Scores, for_command: bool) -> list[DataWarning]:
    """Warn if x or y, each taken alone, holds no unremarkable value. Their lengths may differ.

    Each of `scores` is "p", "log10p", "z" for any effect whose null value is 0, or None if unknown.
    Knowing it reveals cuts that the values alone do not, such as a list of positive effects.
    """
    gaps = zip("xy", map(_gap, (x, y), scores), strict=True)
    found = [f"{name} has no value {gap}" for name, gap in gaps if gap]
    if not found:
        return []
    message = (
        f"{' and '.join(found)}, as in a list of significant rows only. The evidence is then in "
        "which rows the lists share, and testing only those rows loses it. Use the full tables."
    )
    if for_command:
        message += (
            " Or, for two files that were each cut on their own values, give --universe N, the "
            "number of rows that were tested."
        )
    return [DataWarning("cut_lists", message)]


def _gap(values: Floats, score: str | None) -> str | None:
    """Describe the range of unremarkable values that the column lacks, if it lacks one."""
    if values.size < ROWS_BESIDE_GAP:
        return None
    low, high = values.min(), values.max()
    if score in (None, "p") and low >= 0 and _are_small_pvalues(values, high, score == "p"):
        return f"above {high:.3g}"
    if score in ("z", "log10p") or (score is None and low < 0 < high):
        if least := _empty_radius(values):
            return f"between {-least:.3g} and {least:.3g}" if low < 0 else f"below {least:.3g}"
    elif score is None and _could_be_ratios(values) and (least := _empty_radius(np.log(values))):
        return f"between {math.exp(-least):.3g} and {math.exp(least):.3g}"
    return None


def _are_small_pvalues(values: Floats, high: float, known: bool) -> bool:
    """Whether the column holds p-values that all pass some level of significance."""
    if high > 0.1:  # the most lenient level in common use
        return False
    if known:
        return True
    # Unlike rates or standard errors, small p-values span four orders of magnitude, or else they
    # crowd up to a customary level and stop there.
    lower, upper = np.quantile(values, [0.1, 0.9])
    crowded = (
        high <= level and np.sum(values > 0.9 * level) >= max(3, values.size / 100)
        for level in (0.01, 0.05)
    )
    return bool(0 < lower < upper / 10_000 or (lower < high / 4 and any(crowded)))


def _empty_radius(values: Floats) -> float:
    """Return the least size, if many distinct sizes lie within twice it, and otherwise 0."""
    sizes = np.abs(values)
    least = float(sizes.min())
    near = sizes[sizes / 2 < least]
    return least if np.unique(near).size > ROWS_BESIDE_GAP else 0.0


def _could_be_ratios(values: Floats) -> bool:
    return bool(0 < values.min() < 1 < values.max())


def _strengths(values: Floats) -> Floats:
    """Turn a column so that significant rows are high: p-values are negated, the rest are sizes."""
    return -values if values.min() >= 0 and values.max() <= 1 else np.abs(values)


def _lacks_weak_corner(x: Floats, y: Floats, least_rows: int) -> bool:
    """Whether the rows form an L about an empty corner, where x and y would both be low."""
    order = np.argsort(x)
    x, y = x[order], y[order]
    # Each row sets a corner: all rows up to it in x, and the values of y below all of theirs.
    floors = np.minimum.accumulate(y)
    last_of_ties = np.flatnonzero(x[:-1] < x[1:])
    areas = (last_of_ties + 1) * np.searchsorted(np.sort(y), floors[last_of_ties])
    if areas.max(initial=0) / x.size < least_rows:
        return False
    corner = last_of_ties[areas.argmax()]
    # Strong negative dependence empties a corner too, but it also slopes the arms of the L.
    # Three standard errors allow for chance, and 0.1 for a mild dependence between the studies.
    return all(
        abs(rank_correlation(x[arm], y[arm])) < 0.1 + 3 / math.sqrt(arm.sum())
        for arm in (x <= x[corner], y < floors[corner])
    )
