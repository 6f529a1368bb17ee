"""Signs, in the two columns alone, that a test's result may mislead. Each kind has its own file."""

import numpy as np
from numpy.typing import ArrayLike

from sparsedep.api.data_warnings.cut_lists import cut_columns, cut_table
from sparsedep.api.data_warnings.linked_rows import linked_rows_warnings
from sparsedep.api.data_warnings.off_centre import off_centre_warnings
from sparsedep.api.data_warnings.other_direction import other_direction_warnings
from sparsedep.api.data_warnings.rank_grid import RankGrid
from sparsedep.api.data_warnings.shared_constant import find_filler, shared_constant_warning
from sparsedep.api.data_warnings.shared_scale import has_shared_scale, shared_scale_warning
from sparsedep.api.data_warnings.warning import DataWarning
from sparsedep.api.data_warnings.wrong_tail import (
    apparent_tail,
    both_ends_warning,
    far_evidence_warnings,
)
from sparsedep.sample import Floats

__all__ = ["LEAST_ROWS", "DataWarning", "column_warnings"]

LEAST_ROWS = 20  # fewer cannot show any of the patterns beyond chance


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
    """Return the warnings for two columns that a test has accepted, as the user gave them.

    `null`, `alternative`, `tail` and `scores` are the user's choices, and a cause that they cure
    draws no warning. `naming_rows` says that shared rows will be named, and `universe` that the
    rows missing from cut lists are allowed for. Given the columns' `names` in their files, the
    cures are worded as options of the command, and otherwise as Python arguments.
    """
    found, for_command = _different_indexes(x, y), names is not None
    x, y = np.asarray(x, float), np.asarray(y, float)
    if x.size < LEAST_ROWS:
        return found
    cut = [] if universe else cut_columns(x, y, scores or (None, None), for_command)
    found += cut
    if filler := find_filler(x, y):
        if not (null == "signs" and filler.y == 0):  # a flip leaves zeros where they are
            found.append(shared_constant_warning(filler, names))
        rest = (x != filler.x) & (y != filler.y)  # or the fillers would pass for the causes below
        x, y = x[rest], y[rest]
        if x.size < LEAST_ROWS:
            return found
    links = linked_rows_warnings(x, y, null, for_command)
    linked = bool(links) or null == "shift"
    found += links
    if not (universe or cut) and (filtered := cut_table(x, y, linked)):
        return found + filtered  # the empty corner would pass for a direction or a tail

    settled = scores is not None and set(scores) != {"z"}
    if scores and settled:  # such scores say where the hits are, and so which direction is meant
        grid = RankGrid(*map(_hits_high, (x, y), scores))
        alternative, tail = "greater", "high"
        apparent: str | None = tail
    else:
        grid, apparent = RankGrid(x, y), apparent_tail(x, y)
    # The centre of a column of p-values means nothing, so they cannot show a scale about it.
    scaled = not apparent and has_shared_scale(grid)
    if null == "signs":
        found += off_centre_warnings(y, for_command)
    elif scaled:
        signed = x.min() < 0 < x.max() and y.min() < 0 < y.max()
        found.append(shared_scale_warning(signed, for_command))

    dependent_noise = scaled or linked
    if not settled:
        found += other_direction_warnings(x, y, grid, alternative, dependent_noise, for_command)
    away = far_evidence_warnings(grid, alternative, tail, apparent, dependent_noise, for_command)
    if naming_rows and tail == "both" and apparent:
        away.append(both_ends_warning(apparent, for_command))
    if away:
        found.append(DataWarning("wrong_tail", " ".join(each.message for each in away)))
    return found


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
