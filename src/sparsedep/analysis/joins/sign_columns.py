"""Give the tested columns the signs of other columns, for --sign."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sparsedep.analysis.joins.scales import has_no_sign, named_scale
from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.readers.selection import Part
from sparsedep.analysis.readers.table import FileColumns


def with_signs(table: FileColumns, part: Part) -> FileColumns:
    """Put its signs beside each tested column, so that they follow its rows through the join."""
    if not part.signs:
        return table
    sources = zip(table.columns, part.signs, table.sign_columns, strict=True)
    columns = [column.with_signs(_signs(table.label, name, by)) for column, name, by in sources]
    return replace(table, columns=columns)


def _signs(label: str, name: str, effects: Column) -> NDArray[np.float64]:
    """Return the side of 0 on which each effect lies, or of 1 for a ratio, and NaN if unknown."""
    present = effects.values[~np.isnan(effects.values)]
    scale = named_scale(name, present)
    if not present.size:
        raise ValueError(f"{label}: the column {name!r} of --sign holds no number")
    # A list of hits may well hold only effects that go up, but its name must then say so.
    if scale not in ("effect", "ratio") and (scale or has_no_sign(present)):
        raise ValueError(
            f"{label}: the column {name!r} of --sign is never negative, so it gives no direction. "
            "Name a signed effect, such as a beta or a log fold change, or an odds ratio"
        )
    signs = np.sign(effects.values - (scale == "ratio"))
    if effects.beyond is None:
        return signs
    # A value of >10 is positive, but one of <10 may have either sign.
    beyond = np.where(effects.beyond * signs < 0, np.nan, effects.beyond)
    return np.where(effects.beyond, beyond, signs)
