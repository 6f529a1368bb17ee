"""Notice rows that are paired by their position, though columns of ids pair them otherwise.

That happens in a join on the row numbers that R and pandas write, and in a file of two lists.
"""

import shlex
from collections.abc import Sequence

import numpy as np

from sparsedep.analysis.joins.join import Match, match_ids
from sparsedep.analysis.joins.other_columns import OtherColumns
from sparsedep.analysis.readers.table import FileColumns
from sparsedep.api.data_warnings import DataWarning

# Real numeric ids disagree with gene symbols in a few rows, where a symbol has moved to another
# gene. Sorting or filtering a numbered table moves far more. Both shares are round numbers.
MOVED_SHARE = 0.02
TELLING_SHARE = 0.1  # of the pairs, which the other ids must match to be believed


def has_numbered_rows(table: FileColumns, ids: Sequence[str]) -> bool:
    """Whether the file's row names are its row numbers, in any order, as a sort keeps them."""
    most = len(ids) + table.where.dropped
    return table.by_row_names and all(
        key.isdecimal() and len(key) < 10 and int(key) <= most for key in ids
    )


def mispaired(others: Sequence[OtherColumns], match: Match) -> list[DataWarning]:
    """Warn if the join may be on row numbers, and the best other ids pair the rows differently.

    Numeric ids, such as Entrez's, look like row numbers. But they agree with the other ids.
    """
    first, second = others
    if not (first.by_row_number and second.by_row_number and (other := first.best_join(second))):
        return []
    left, right = other.rows
    partner = np.full(1 + max(left.max(initial=0), match.rows[0].max(initial=0)), -1)
    partner[match.rows[0]] = match.rows[1]
    moved = np.count_nonzero(partner[left] != right)
    if moved <= MOVED_SHARE * len(left) or len(left) < TELLING_SHARE * len(match.rows[0]):
        return []
    message = (
        f"The files were joined on row numbers, but other ids pair {moved:,} of {len(left):,} rows "
        f"differently. {other.advice}."
    )
    return [DataWarning("row_numbers", message)]


def side_by_side(others: OtherColumns) -> list[DataWarning]:
    """Warn if x and y have columns of ids of their own, which hold the same ids in two orders."""
    if not (own := others.own_ids()):
        return []
    (first, second), columns = zip(*own, strict=True)
    left, right = match_ids(columns).rows
    moved = np.count_nonzero(left != right)
    if moved <= MOVED_SHARE * len(left) or len(left) < TELLING_SHARE * len(columns[0]):
        return []
    cure = f"give the file twice, with --on {shlex.quote(first)} --on2 {shlex.quote(second)}"
    if first == second or not (first and second):
        cure = "give them different names, and join the file to itself with --on and --on2"
    message = (
        f"The columns {first!r} and {second!r} share {len(left):,} ids, of which {moved:,} stand "
        "in different rows. If x and y belong to two lists that stand side by side, the rows pair "
        f"the wrong things, and sorted lists always look dependent. Then {cure}."
    )
    return [DataWarning("side_by_side", message)]
