"""Signs, in the two columns alone, that a test's result may mislead. Each kind has its own file."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from sparsedep.api.data_warnings.cut_lists import cut_columns, cut_table
from sparsedep.api.data_warnings.equal_values import SAME_COLUMN, equal_values_warnings
from sparsedep.api.data_warnings.findings import Evidence
from sparsedep.api.data_warnings.misaligned import misaligned_warnings
from sparsedep.api.data_warnings.off_centre import off_centre_warnings
from sparsedep.api.data_warnings.opposite_scales import Named, opposite_scales_warnings
from sparsedep.api.data_warnings.other_direction import other_direction_warnings
from sparsedep.api.data_warnings.row_order import RowOrder, order_warnings
from sparsedep.api.data_warnings.shared_constant import find_filler, shared_constant_warning
from sparsedep.api.data_warnings.shared_scale import has_shared_scale, shared_scale_warning
from sparsedep.api.data_warnings.warning import DataWarning
from sparsedep.api.data_warnings.wrong_tail import (
    apparent_tail,
    both_ends_warning,
    far_evidence_warnings,
)
from sparsedep.sample import Floats

__all__ = ["DataWarning", "FromFiles", "RowOrder", "column_warnings"]

LEAST_ROWS = 20  # fewer cannot show any of the patterns beyond chance


@dataclass(frozen=True)
class FromFiles:
    """What files tell about two columns, beyond their values. The arrays go row by row."""

    named: Named = (None, None)
    signs: tuple[np.ndarray, np.ndarray] | None = None  # those of --sign
    order: Callable[[], RowOrder] = RowOrder
    second_rows: np.ndarray | None = None  # each pair's place in the second file
    listing: str = "numpy.flatnonzero(x == y)"  # code that lists the rows where x equals y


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
    files: FromFiles = FromFiles(),
) -> list[DataWarning]:
    """Return the warnings for two columns that a test has accepted, as the user gave them.

    `null`, `alternative`, `tail` and `scores` are the user's choices, and a cause that they cure
    draws no warning. `naming_rows` says that shared rows will be named, and `universe` that the
    rows missing from cut lists are allowed for. Given the columns' `names` in their files, the
    cures are worded as options of the command, and otherwise as Python arguments.
    """
    found, for_command = _different_indexes(x, y), names is not None
    x, y = np.asarray(x, float), np.asarray(y, float)
    if scores:  # to these checks, every signed score is like a z-score
        scores = scores[0].replace("signed-log10p", "z"), scores[1].replace("signed-log10p", "z")

    same = np.array_equal(x, y)
    kept: np.ndarray | slice = slice(None)
    if x.size >= LEAST_ROWS:
        found += [SAME_COLUMN] if same and for_command else []
        found += [] if universe else cut_columns(x, y, scores or (None, None), for_command)
        if filler := find_filler(x, y):
            if not (null == "signs" and filler.y == (0,)):  # a flip leaves zeros where they are
                found.append(shared_constant_warning(filler, names))
            # The fillers would pass for the causes below.
            kept = ~(np.isin(x, filler.x) | np.isin(y, filler.y))
            x, y = x[kept], y[kept]
    opposite = []
    if not (scores or files.signs):
        opposite = opposite_scales_warnings(x, y, files.named, alternative, tail, for_command)
    found += opposite
    if x.size < LEAST_ROWS:
        return found
    if not same:
        found += equal_values_warnings(x, y, files.listing)
    if files.signs:
        x, y = map(_signed, (x, y), (each[kept] for each in files.signs), scores or "zz")
        scores = "z", "z"

    def order() -> RowOrder:
        known = files.order()
        return known._replace(keys=[key[kept] for key in known.keys])

    links, inflation = order_warnings(x, y, null, order, for_command)
    linked = bool(links) or null == "shift"
    found += links
    if opposite or any(each.kind == "trend" for each in links):
        return found  # these would pass for the causes below
    cut = universe or any(each.kind == "cut_lists" for each in found)
    if not cut and (filtered := cut_table(x, y, linked)):
        return found + filtered  # the empty corner would pass for a direction or a tail

    settled = scores is not None and set(scores) != {"z"}
    if scores and settled:  # such scores say where the hits are, and so which direction is meant
        evidence = Evidence(*map(_hits_high, (x, y), scores))
        alternative, tail = "greater", "high"
        apparent: str | None = tail
    else:
        evidence, apparent = Evidence(x, y), apparent_tail(x, y)
    # The centre of a column of p-values means nothing, so they cannot show a scale about it.
    scaled = not apparent and has_shared_scale(evidence.grid)
    if null == "signs":
        found += off_centre_warnings(y, for_command)
    elif scaled:
        signed = x.min() < 0 < x.max() and y.min() < 0 < y.max()
        centred = signed and not off_centre_warnings(y, for_command)
        found.append(shared_scale_warning(centred, for_command))

    dependent_noise = scaled or linked
    if not settled:
        found += other_direction_warnings(evidence, alternative, dependent_noise, for_command)
    away = far_evidence_warnings(
        evidence.grid, alternative, tail, apparent, dependent_noise, for_command
    )
    if naming_rows and tail == "both" and apparent:
        away.append(both_ends_warning(apparent, for_command))
    if away:
        found.append(DataWarning("wrong_tail", " ".join(each.message for each in away)))
    second_rows = None if files.second_rows is None else files.second_rows[kept]
    return found + misaligned_warnings(evidence, alternative, inflation, second_rows)


def _signed(values: Floats, signs: np.ndarray, score: str) -> Floats:
    """Give each row's evidence the sign that another column holds for it."""
    sizes = -np.log10(np.maximum(values, 1e-320)) if score == "p" else np.abs(values)
    return np.where(signs, np.copysign(sizes, signs), 0.0)


def _hits_high(values: Floats, score: str) -> Floats:
    """Turn scores so that the hits are high. Beside a p-value, a z-score counts by its size."""
    return -values if score == "p" else np.abs(values)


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
