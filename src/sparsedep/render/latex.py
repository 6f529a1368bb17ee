"""Tables as LaTeX floats. They need only booktabs, and fit the article class's page."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from sparsedep.render.blocks import Table

PAGE_WIDTH = 345  # points
PADDING = 5
MAX_LINES = 40
LABEL_LINE, HEADER_LINE = 24, 14  # characters before a line breaks
SYMBOLS = {
    **{char: "\\" + char for char in "%&$#{}"},
    # From the typewriter font, which has a real glyph for each in every font encoding.
    **{char: rf"\texttt{{\char{ord(char)}}}" for char in '_^~\\"'},
    **{char: f"${char}$" for char in "<>|"},
    **dict(zip("−±×≤≥", ("$-$", r"$\pm$", r"$\times$", r"$\le$", r"$\ge$"), strict=True)),
    **{char: f"$^{{{digit}}}$" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "–": "--",
    "`": r"\`{}",
}


def floats(tables: Sequence[Table], name: str) -> str:
    """Write the tables as LaTeX floats, labelled tab:NAME, tab:NAME:2, and so on."""
    parts = enumerate((part for table in tables for part in _pages(table)), 1)
    return "\n".join(
        _float(part, f"tab:{name}:{k}" if k > 1 else f"tab:{name}") for k, part in parts
    )


def escaped(text: str) -> str:
    """Escape `text`, so that LaTeX prints it as typed."""
    pieces = re.sub("(?<=-)(?=-)", "\0", text)  # keeps -- from becoming a dash
    return "".join("{}" if char == "\0" else SYMBOLS.get(char) or _greek(char) for char in pieces)


def _greek(char: str) -> str:
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(char, ""))
    if not match:
        return char
    name = match[2].lower().replace("lamda", "lambda").replace("omicron", "o")
    if match[1] == "SMALL":
        return {"o": "$o$", "epsilon": r"$\varepsilon$"}.get(name, f"$\\{name}$")
    latin = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
    return latin.get(char, f"$\\{name.capitalize()}$")


def _pages(table: Table) -> Iterator[Table]:
    """Cut a table where it would be too wide or too long, and repeat its first column."""
    widths = [_column_width(table, k) for k in range(len(table.header))]
    groups = [[0]]
    for k in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[j] for j in [*groups[-1], k]) > PAGE_WIDTH + PADDING:
            groups.append([0])
        groups[-1].append(k)
    caption = table.caption
    tallest = max((len(_wrapped(c, LABEL_LINE)) for row in table.rows for c in row), default=1)
    length = max(1, MAX_LINES // tallest)
    for columns in groups:
        for start in range(0, len(table.rows), length):
            rows = [[row[k] for k in columns] for row in table.rows[start : start + length]]
            yield Table(caption, [table.header[k] for k in columns], rows)
            caption = "Continued from the table before."


def _column_width(table: Table, k: int) -> float:
    lines = _wrapped(table.header[k], HEADER_LINE)
    lines += [line for row in table.rows for line in _wrapped(row[k], LABEL_LINE)]
    return PADDING + max(sum(map(_character_width, line)) for line in lines)


def _character_width(char: str) -> float:
    """Estimate a character's width, in points at the tables' font size."""
    if char in " .,[]()il":
        return 2.5
    return 6.6 if char.isupper() or char in "−+%&mw" else 4.3


def _wrapped(text: str, length: int) -> list[str]:
    return textwrap.wrap(text, length) or [""]


def _row(cells: list[str], length: int) -> str:
    texts = []
    for k, cell in enumerate(cells):
        lines = ["{" + escaped(line) + "}" for line in _wrapped(cell, length)]
        stacked = rf"\begin{{tabular}}[b]{{@{{}}{'r' if k else 'l'}@{{}}}}" + r"\\".join(lines)
        texts.append(stacked + r"\end{tabular}" if len(lines) > 1 else lines[0])
    return " & ".join(texts) + r" \\"


def _float(table: Table, label: str) -> str:
    columns = len(table.header)
    spare = PAGE_WIDTH - sum(_column_width(table, k) for k in range(columns))
    padding = min(12, PADDING + max(0, 0.7 * spare / columns))
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{escaped(table.caption)}}}",
        rf"\label{{{label}}}",
        rf"\smallskip\footnotesize\setlength{{\tabcolsep}}{{{padding / 2:.1f}pt}}",
        rf"\begin{{tabular}}{{@{{}}l{'r' * (columns - 1)}@{{}}}}",
        r"\toprule",
        _row(table.header, HEADER_LINE),
        r"\midrule",
        *(_row(row, LABEL_LINE) for row in table.rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
