"""Tables as LaTeX, fitted to a width. They need only booktabs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import chain, pairwise, product
from typing import Any

from sparsedep.render.blocks import Table
from sparsedep.render.latex_text import escaped, is_known
from sparsedep.render.text import inches, pieces, wrapped

PAGE_WIDTH = 345  # points: the text of the article class
COLUMN_WIDTH = 260  # a table that is wider spans both columns of a page that has two
GAP = 4  # the least space between columns
MAX_LINES = 46  # in one float
LONGEST = 105  # a word that is wider is cut
HEADER_BREAKS = (85, 55, 30)  # the widths at which headers break, if they must
# The widths of Computer Modern at 8 points, which is wider than most text fonts.
WIDTHS = {
    " \xa0.,:;'!|[]ijl": 2.8,
    "()ftrI": 3.4,
    "mw%&−+=±×<>≤≥≈—@#": 7.1,
    "MW": 8.8,
    "bdhnpuk": 4.8,
}


@dataclass(frozen=True)
class Part:
    """As much of a table as fits the width. Each cell is a list of lines."""

    rows: list[list[list[str]]]  # the header comes first
    keys: int = 1  # the columns that name a row, which are set flush left

    @cached_property
    def width(self) -> float:
        """The points that the columns take, without the gaps between them."""
        columns = zip(*self.rows, strict=True)
        return sum(max(map(_width, chain(*column))) for column in columns)

    @property
    def lines(self) -> int:
        """The height in lines of text, with two for the rules."""
        return 2 + sum(max(map(len, row)) for row in self.rows)

    def fits(self, width: float) -> bool:
        """Tell whether the columns and their gaps fit into so many points."""
        return self.width + GAP * (len(self.rows[0]) - 1) <= width


def floats(tables: Sequence[Table], name: str, look: Mapping[str, Any] | None = None) -> str:
    """Write the tables as floats labelled tab:NAME, tab:NAME:2 and so on, or as bare tabulars."""
    look = look or {}
    width = 72.27 * inches(look["width"]) if "width" in look else None
    if not look.get("float", True):
        return "\n\\par\\medskip\n".join(_bare(table, width) for table in tables) + "\n"
    found: list[str] = []
    environment = "table*" if width and width > COLUMN_WIDTH else "table"
    for table in tables:
        for page, parts in enumerate(_pages(_parts(table, width or PAGE_WIDTH))):
            caption = f"Continued from the table before. {table.note}" if page else table.legend
            lines = [
                rf"\begin{{{environment}}}[htbp]",
                r"\centering",
                rf"\caption{{{escaped(caption.strip())}}}",
                rf"\label{{tab:{name}:{len(found) + 1}}}" if found else rf"\label{{tab:{name}}}",
                r"\smallskip",
                "\n\\par\\medskip\n".join(_tabular(part, width) for part in parts),
                rf"\end{{{environment}}}",
            ]
            found.append("\n".join(lines) + "\n")
    return "\n".join(found)


def comment(text: str) -> str:
    """Write a text as a line of comment, or nothing if it is empty."""
    return f"% {' '.join(text.split())}\n" if text.strip() else ""


def _bare(table: Table, width: float | None) -> str:
    """Without a caption, the title and the note go into the tabular itself."""
    parts = _parts(table, width or PAGE_WIDTH)
    tabulars = (
        _tabular(part, width, table.title, table.note if part is parts[-1] else "")
        for part in parts
    )
    return comment(table.caption) + "\n\\par\\medskip\n".join(tabulars)


def _parts(table: Table, width: float) -> list[Part]:
    """Make as few parts as can be. For that a table is turned, or else its cells break sooner."""
    header, *rows = map(list, zip(table.header, *table.rows, strict=True))
    forms = [table, replace(table, header=header, rows=rows)] if table.turnable else [table]
    fitting = []
    for cell_break in range(max(int(width / 2), LONGEST), 40, -6):
        for header_break, form in product(HEADER_BREAKS, forms):
            parts = _split(form, width, cell_break, header_break)
            if all(part.fits(width) for part in parts):
                if len(parts) == 1:
                    return parts
                fitting.append(parts)
    if not fitting:
        raise ValueError(
            f"a table with the columns {', '.join(table.header)} does not fit "
            f"{width / 72.27 * 25.4:.0f} mm, even one column at a time; give it a larger width"
        )
    return min(fitting, key=len)


def _split(table: Table, width: float, cell_break: float, header_break: float) -> list[Part]:
    """Share the columns evenly among the fewest parts that fit, each with the naming columns."""
    rows = [[_cell_lines(cell, header_break) for cell in table.header]]
    rows += [[_cell_lines(cell, cell_break) for cell in row] for row in table.rows]
    keys, others = table.keys, len(table.header) - table.keys
    parts = [Part(rows, keys)]
    for count in range(2, others + 1):
        if all(part.fits(width) for part in parts):
            break
        cuts = [keys - (-others * k // count) for k in range(count + 1)]
        parts = [Part([row[:keys] + row[a:b] for row in rows], keys) for a, b in pairwise(cuts)]
    return parts


def _pages(parts: list[Part]) -> Iterator[list[Part]]:
    """Stack the parts in as few floats as hold them, and cut any that is longer than a page."""
    page: list[Part] = []
    for part in parts:
        header, *rows = part.rows
        cut = [Part([header], part.keys)]
        for row in rows:
            if Part([*cut[-1].rows, row]).lines > MAX_LINES and cut[-1].rows[1:]:
                cut.append(Part([header], part.keys))
            cut[-1].rows.append(row)
        for piece in cut:
            if page and sum(each.lines for each in [*page, piece]) > MAX_LINES:
                yield page
                page = []
            page.append(piece)
    yield page


@cache
def _cell_lines(text: str, width: float) -> list[str]:
    """Break a cell between words, but not inside an interval. Only a very long word is cut."""
    glued = re.sub(r"(?<=\d), (?=[−\d][\d.]*\])", ",\N{NO-BREAK SPACE}", text)
    return wrapped(glued, lambda line: _width(line) <= width, lambda word: _width(word) <= LONGEST)


@cache
def _width(text: str) -> float:
    """Estimate the width of a text in points, erring on the wide side."""
    total = 0.0
    for part, mathematics in pieces(text):
        for char in re.sub(r"\\[a-zA-Z]+", "+", part).strip("$") if mathematics else part:
            usual = 6.7 if char.isupper() else 4.3 if char.isascii() else 5.3
            known = next((w for chars, w in WIDTHS.items() if char in chars), usual)
            total += known if is_known(char) else 45  # it is printed as [U+4E2D]
    return total


def _tabular(part: Part, width: float | None, title: str = "", note: str = "") -> str:
    """Set a part. With a width it fills that, in 8-point type whatever the document's size."""
    header, *rows = part.rows
    columns, size = ("l" * part.keys).ljust(len(header), "r"), r"\footnotesize"
    gap = min(12, GAP + 0.7 * max(0, (PAGE_WIDTH - part.width) / len(header) - GAP))
    begin, end = rf"\begin{{tabular}}{{@{{}}{columns}@{{}}}}", r"\end{tabular}"
    if width:
        size, gap, end = r"\fontsize{8}{9.5}\selectfont", 2, r"\end{tabular*}"
        begin = rf"\begin{{tabular*}}{{{width:.2f}pt}}{{@{{\extracolsep{{\fill}}}}{columns}@{{}}}}"
    between = "\n\\addlinespace[2pt]\n" if any(c[1:] for row in rows for c in row) else "\n"
    across = width or part.width + gap * (len(header) - 1)

    def spanning(text: str) -> list[str]:
        # The box has no width, since a \multicolumn would stretch the last column alone.
        box = rf"\parbox[t]{{{across:.2f}pt}}{{\raggedright\strut {escaped(text)}\strut}}"
        return [rf"\makebox[0pt][l]{{{box}}} \\"] if text else []

    lines = [
        rf"{{{size}\setlength{{\tabcolsep}}{{{gap / 2:.1f}pt}}\noindent",
        begin,
        *spanning(title),
        r"\toprule",
        _row(header, columns, "b"),
        r"\midrule",
        between.join(_row(row, columns, "t") for row in rows),
        r"\bottomrule",
        *spanning(note),
        end + "}",
    ]
    return "\n".join(lines)


def _row(cells: list[list[str]], columns: str, alignment: str) -> str:
    texts = []
    for cell, side in zip(cells, columns, strict=True):
        lines = ["{" + escaped(line) + "}" for line in cell]
        stack = rf"\begin{{tabular}}[{alignment}]{{@{{}}{side}@{{}}}}" + r"\\".join(lines)
        texts.append(stack + r"\end{tabular}" if lines[1:] else lines[0])
    return " & ".join(texts) + r" \\"
