r"""The file numbers.tex, whose command \result quotes the power tables in a manuscript."""

import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sparsedep.render import labels
from sparsedep.render.latex import comment
from sparsedep.render.latex_text import escaped
from sparsedep.study.result_tables import wrong_margins
from sparsedep.study.summaries import MARK

ROUNDED = ("power", "difference", "lower", "upper")
MOST_DIGITS = 4


def definitions(tables: Mapping[str, pd.DataFrame], run: str, macros: str) -> str:
    r"""Write the `macros` that define \result, and then every row of each experiment's table."""
    rows = (line for name, table in tables.items() for line in _rows(name, table))
    return "".join(
        [
            comment(f"Written by sparsedep, which replaces it on each run. {labels.runs([run])}"),
            macros,
            "\\ExplSyntaxOn\n",
            *rows,
            "\\ExplSyntaxOff\n",
            f"\\def\\sparsedepresultrun{{{escaped(run)}}}%\n",
        ]
    )


def _rows(experiment: str, table: pd.DataFrame) -> Iterator[str]:
    """Write each test's rows. What they share is written once, as TeX has little memory."""
    for test, rows in table.groupby("test", sort=False):
        shared = [c for c in rows if c not in ROUNDED and rows[c].nunique(dropna=False) == 1]
        (first,) = rows[shared].head(1).to_dict("records")
        yield f"\\sparsedep_rows:nnnn {{{experiment}}} {{{test}}}\n{_row(first)} {{\n"
        yield from map(_row, rows.drop(columns=shared).to_dict("records"), wrong_margins(rows))
        yield "}\n"


def _row(row: Mapping[str, Any], wrong: bool = False) -> str:
    """Give the values by which a row is found, and the texts by which it is shown."""
    known = {c: getattr(v, "item", lambda v=v: v)() for c, v in row.items() if v == v}  # not NaN
    mark = rf"\textsuperscript{{{escaped(MARK)}}}" if wrong else ""
    keys = "".join(f"{{{k}}}{{{_key(v)}}}" for k, v in known.items() if k not in ROUNDED)
    texts = "".join(f"{{{k}}}{{{_text(k, v, mark)}}}" for k, v in known.items())
    return f"{{{{{keys}}}\n{{{texts}}}}}\n"


def _key(value: Any) -> str:
    """Spell a value as the macros spell what the user typed."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return np.format_float_positional(float(value), 16, fractional=False, trim="-")
    if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", value):  # the macros read any such text as a number
        return _key(float(value))
    return re.sub(r"[\\{}%#~^\x00-\x1f]", "?", value)  # TeX could not read these back


def _signed(value: float, digits: int) -> str:
    text = labels.fixed(value, digits)
    return rf"\ensuremath{{{text}}}" if text.startswith("-") else text


def _text(column: str, value: Any, mark: str) -> str:
    """Give a list of texts: one for each number of decimal places, or else the only one."""
    if column in ROUNDED:
        return "".join(f"{{{_signed(value, k)}{mark}}}" for k in range(1, MOST_DIGITS + 1))
    if value in (math.inf, -math.inf):
        return rf"{{\ensuremath{{{'-' * (value < 0)}\infty}}}}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = escaped(str(value).lower() if isinstance(value, bool) else value)
        # Among expl3's definitions, a space is written ~, and the usual _ and : are letters.
        return "{" + text.replace("_", r"\sb ").replace(" ", "~") + "}"
    if column in ("epsilon", "rho", "one_minus_rho") and 0 < value < 1:
        # These are often powers of n. Three digits are enough, but ρ must not be rounded to 1.
        value = round(value, 2 - math.floor(math.log10(min(value, 1 - value))))
    return rf"{{\ensuremath{{{_key(value)}}}}}" if value < 0 else f"{{{_key(value)}}}"
