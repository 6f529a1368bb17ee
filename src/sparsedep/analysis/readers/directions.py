"""Read a column of --sign that holds + and -, or up and down, in place of numbers."""

from collections.abc import Sequence

import numpy as np

from sparsedep.analysis.readers.column import Column
from sparsedep.analysis.readers.number_forms import is_missing

# Each counts as an infinite effect, since it has a sign but no size.
SYMBOLS = {"+": np.inf, "-": -np.inf, "−": -np.inf, "0": 0.0, "?": np.nan}
WORDS = {"up": np.inf, "down": -np.inf, "0": 0.0}


def holds_directions(rows: Sequence[Sequence[str]], position: int) -> bool:
    """Tell whether the top rows of a file have a direction in this column."""
    cells = {row[position].strip().lower() for row in rows if position < len(row)}
    return bool(cells & {*SYMBOLS, *WORDS} - {"0"})


def directions(name: str, cells: Sequence[str]) -> Column:
    """Read the cells. They must be of one sort, since a dash among others means a missing value."""
    tidy = {cell: cell.strip().lower() for cell in dict.fromkeys(cells) if not is_missing(cell)}
    known = WORDS if {"up", "down"} & {*tidy.values()} else SYMBOLS
    for cell in (cell for cell in tidy if tidy[cell] not in known):
        raise ValueError(
            f"column {name!r} of --sign must hold only + and -, only up and down, or only numbers, "
            f"but it has {cell[:40]!r} among others; leave a cell empty if it has no direction"
        )
    values = np.array([known[tidy[cell]] if cell in tidy else np.nan for cell in cells])
    return Column(values, values)
