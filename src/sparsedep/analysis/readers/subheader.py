"""Find the subheader: the rows between the header and the data, such as units or tickers."""

import re
from collections.abc import Sequence

from sparsedep.analysis.readers.number_forms import SPREADSHEET_ERROR, is_missing, looks_numeric

Row = list[str]

# Data loggers and survey tools write two such rows. A long run of them is data written in words.
_MOST_ROWS = 5
_RULE = re.compile(r"[\s+|:]*([-=_─━]{2}|:-)[-=_─━┼╋\s+|:]*")


def is_rule(row: Row) -> bool:
    """Tell whether the row is only a drawn line, such as ----+---- or |:--|--:|."""
    return _RULE.fullmatch("|".join(row)) is not None


def gct_metadata_rows(top: Sequence[Row]) -> int:
    """Return how many rows of metadata a GCT 1.3 file declares, and 0 for any other file.

    Those rows often hold numbers, such as doses, so only the declaration tells them from data.
    """
    fields = " ".join(cell for row in top[:2] for cell in row).split()
    is_gct = len(fields) == 5 and fields[0] == "#1.3" and all(map(str.isdecimal, fields[1:]))
    return int(fields[4]) if is_gct else 0


def subheader_length(rows: Sequence[Row], numeric: Sequence[int]) -> int:
    """Count how many of the rows below a header describe its columns and are not data.

    Such a row holds no number at all, and has words or a rule where the data have numbers.
    `numeric` are the positions of the columns that are to be tested.
    """
    first = next((i for i, row in enumerate(rows) if any(map(_is_value, row))), 0)
    if not 0 < first <= _MOST_ROWS:
        return 0
    positions = {*numeric, *(i for i, cell in enumerate(rows[first]) if _is_value(cell))}
    words = [tuple(row[i] for i in positions if i < len(row)) for row in rows[:first]]
    worded = [i for i in range(first) if is_rule(rows[i]) or not all(map(is_missing, words[i]))]
    # A word that recurs, such as "undetected", is a value, and the user must hear of it.
    if not worded or len({words[i] for i in worded}) < len(worded):
        return 0
    length = worded[-1] + 1
    return length + 1 if length < first and index_name(rows[length]) else length


def index_name(row: Row) -> str:
    """Return the first column's name, if the row holds only that, and otherwise "".

    pandas writes such a row below a header of several levels, as in yfinance's `Date,,`.
    """
    alone = len(row) > 1 and not any(map(str.strip, row[1:]))
    return row[0].strip() if alone and not re.search(r"\d", row[0]) else ""


def _is_value(cell: str) -> bool:
    """Tell a value, even one in a form that is not read, such as (12.5) or <LOD, from a label."""
    if is_missing(cell):
        return False
    has_letters = any(map(str.isalpha, cell))
    return (
        looks_numeric(cell)
        or (not has_letters and re.search(r"\d", cell) is not None)
        or re.match(r"\s*([<>≤≥]|\W?\d*[.,]\d)", cell) is not None
        or SPREADSHEET_ERROR.fullmatch(cell.strip()) is not None
    )
