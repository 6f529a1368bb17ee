"""The shared rows as a table, for programs and spreadsheets alike."""

import csv
import re
from pathlib import Path

import numpy as np

from sparsedep.analysis.analysis import Analysis
from sparsedep.files import atomic
from sparsedep.sample import Floats

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?"
    "|oct(ober)?|nov(ember)?|dec(ember)?"
)
_CONVERTED = re.compile(
    rf"""[=+\-@'\t\r].*  # a formula
    | (?![1-9]\d{{0,10}}$|0$) [$(]? \.? \d [\d\s.,:/%)+\-e]*  # 007, 1E5, 1:12345, but not 7157
    | (\d+[\s\-/]?)? ({_MONTH}) [\s\-/]? \d* (?<=\d) | \d+[\s\-/]?({_MONTH})  # SEPT2, 1-Mar
    | true | false""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)


def as_cell(text: str) -> str:
    """Put an apostrophe before the text if a spreadsheet would take it for anything else.

    >>> print(*map(as_cell, ["TP53", "7157", "SEPT2", "007", "=1+1"]))
    TP53 7157 'SEPT2 '007 '=1+1
    """
    return f"'{text}" if _CONVERTED.fullmatch(text.lstrip(" ")) else text


def save_rows(analysis: Analysis, path: str | Path, plain_ids: bool = False) -> list[str]:
    """Write the named rows, strongest first, and return any notes for the reader of the file.

    Cells are separated by commas if the file's name ends in .csv, and otherwise by tabs. With
    `plain_ids`, the ids are written as they were read, whatever a spreadsheet would make of them.
    """
    pairs, rates = analysis.pairs, analysis.naming.rates
    assert pairs.ids is not None
    order, r, s = strongest_first(analysis)
    rows = rates.rows[order]
    ids = [pairs.ids[row] for row in rows]
    as_text = str if plain_ids else as_cell
    cells = list(map(as_text, ids))
    table: dict[str, list[str] | list[int]] = {
        "x": [pairs.x.written(row) for row in rows],
        "y": [pairs.y.written(row) for row in rows],
        "x_rank": r[order].tolist(),
        "y_rank": s[order].tolist(),
        "q": [f"{q:.4g}" for q in rates.qvalues[rows]],
    }
    if rates.chances is not None:
        table["chance_false"] = [f"{chance:.4g}" for chance in rates.chances[rows]]
    table["direction"] = rates.directions[order].tolist()
    with (
        atomic(Path(path).resolve()) as partial,
        partial.open("w", encoding="utf-8", errors="surrogateescape", newline="") as file,
    ):
        separator = "," if Path(path).suffix.lower() == ".csv" else "\t"
        writer = csv.writer(file, delimiter=separator, lineterminator="\n")
        writer.writerow([as_text(pairs.id_name), *table])
        writer.writerows(zip(cells, *table.values(), strict=True))
    if pairs.id_name == "line":
        return [f"{path} names the rows by line number. If a column holds ids, give it with --on."]
    changed = [cell for cell, given in zip(cells, ids, strict=True) if cell != given]
    if not changed:
        return []
    return [
        f"Some ids were altered in {path} ({len(changed):,}, such as {changed[0]}). The apostrophe "
        "keeps a spreadsheet from changing them, but a join on the ids would lose those rows. "
        "--plain-ids writes them as they are."
    ]


def strongest_first(analysis: Analysis) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the order that sorts the named rows by strength, and their ranks in x and in y."""
    rates, rows = analysis.naming.rates, analysis.naming.rows
    r, s = _ranks(analysis.sample.x, rows), _ranks(analysis.sample.y, rows)
    chances = np.zeros(rows.size) if rates.chances is None else rates.chances[rows]
    return np.lexsort((r + s, np.maximum(r, s), chances, rates.qvalues[rows])), r, s


def _ranks(values: Floats, rows: np.ndarray) -> np.ndarray:
    """Rank these rows from 1 at the nearer end of the column. Tied values share the best rank."""
    ordered = np.sort(values)
    below, up_to = (np.searchsorted(ordered, values[rows], side) for side in ("left", "right"))
    return 1 + np.minimum(below, values.size - up_to)
