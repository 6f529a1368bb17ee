"""Give the tested columns the signs of other columns, for --sign."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.readers.selection import Part
from sparsedep.analysis.readers.table import FileColumns
from sparsedep.api.scores import as_z, check_range
from sparsedep.kernels.ranks import mid_ranks
from sparsedep.sample import Floats

CLEAR = 2  # standard errors. A column must pass on both sides of 1, which chance seldom allows.
STRONG = 1.96  # the z-score of a small p-value


def with_signs(table: FileColumns, part: Part, kinds: Sequence[str]) -> FileColumns:
    """Put its signs beside each tested column, whose `kinds` of score are given.

    They then follow its rows through the join. The values decide how a column of signs is read.
    """
    columns, notes = [*table.columns], [*table.notes]
    for k, (name, effects) in enumerate(zip(part.signs, table.sign_columns, strict=True)):
        about, scores = f"the column {name!r} of --sign", columns[k].values
        if np.isnan(effects.values).all():
            raise ValueError(f"{table.label}: {about} holds no number")
        # Words such as "up" are read as infinite effects, which need no other to be negative.
        finite = effects.values[np.isfinite(effects.values)]
        is_ratio = not (effects.values < 0).any() and bool(finite.any())
        if is_ratio:
            check_range(scores, kinds[k], part.numbers[k])
            if not _are_ratios(effects.values, np.abs(as_z(scores, kinds[k]))):
                raise ValueError(
                    f"{table.label}: {about} is never negative, and the small p-values do not "
                    "clearly lie far from 1 on both sides, as they would for ratios. Name a signed "
                    "effect or a column of + and -, or leave out --sign to test the sizes alone"
                )
            notes.append(f"In {table.label}, {about} was read as ratios: below 1 is negative.")
        columns[k] = columns[k].with_signs(_sides(effects, int(is_ratio)))
    return replace(table, columns=columns, notes=notes)


def _are_ratios(values: Floats, z: Floats) -> bool:
    """Tell whether the evidence keeps away from 1 on both sides. That of sizes keeps away from 0.

    In a whole table it grows with the distance from 1. In a list of hits that may not show, but
    few rows are near 1, where a column of sizes would have at least its even share.
    """
    growth, gaps = [], []
    for side in (values < 1, values > 1):
        rows = np.flatnonzero(side & ~np.isnan(z))[:: 1 + side.sum() // 50_000]
        with np.errstate(divide="ignore"):
            distance = np.abs(np.log(values[rows]))
        a, b = (mid_ranks(each) - (rows.size - 1) / 2 for each in (distance, z[rows]))
        growth.append(a @ b * np.sqrt(max(0, rows.size - 1) / (a @ a * (b @ b) or 1)))
        strong = distance[z[rows] > STRONG]
        near, even = strong.size and np.sum(strong < np.median(strong) / 3), strong.size / 6
        gaps.append(near < even - CLEAR * np.sqrt(even * 5 / 6))
    return bool(min(growth) > (-CLEAR if all(gaps) else CLEAR))


def _sides(effects: Column, centre: int) -> Floats:
    """Return the side of the centre on which each effect lies, and NaN if that is unknown."""
    signs = np.sign(effects.values - centre)
    if effects.beyond is None:
        return signs
    # A value of >10 is positive, but one of <10 may have either sign.
    beyond = np.where(effects.beyond * signs < 0, np.nan, effects.beyond)
    return np.where(effects.beyond, beyond, signs)
