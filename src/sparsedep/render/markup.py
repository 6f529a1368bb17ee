"""Pages as Markdown and as HTML."""

import base64
import html
import re
from collections.abc import Sequence

from sparsedep.render.blocks import Block, Heading, Image, Table
from sparsedep.render.text import pieces

STYLE = (
    "body{font:15px/1.5 sans-serif;max-width:62em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;border-block:2px solid;margin-bottom:2em}"
    "th{border-bottom:1px solid}td,th{padding:.2em .7em;text-align:right}"
    "td:first-child,th:first-child{text-align:left}img{max-width:min(100%,48em)}"
)


def as_markdown(blocks: Sequence[Block]) -> str:
    """Write a page as Markdown, in which all text stays text. Images are left out."""
    parts = []
    for block in blocks:
        match block:
            case Heading(depth, text):
                parts.append(f"{'#' * depth} {_escaped(text)}")
            case Table(_, header, rows):
                lines = [f"| {' | '.join(map(_escaped, row))} |" for row in (header, *rows)]
                lines.insert(1, "|:--" + "|--:" * (len(header) - 1) + "|")
                parts += [_escaped(block.legend), "\n".join(lines)]
            case str():
                parts.append(_escaped(block))
    return "\n\n".join(filter(None, parts)) + "\n"


def as_html(title: str, blocks: Sequence[Block]) -> str:
    """Write a page as one HTML file, which holds its own images and styles."""
    parts = [
        '<!doctype html><meta charset="utf-8">',
        _tag("title", title),
        f"<style>{STYLE}</style>",
    ]
    for block in blocks:
        match block:
            case Heading(depth, text):
                parts.append(_tag(f"h{depth}", text))
            case Table(_, header, rows):
                parts += [_tag("p", block.legend), "<table>", _row("th", header)]
                parts += [*(_row("td", row) for row in rows), "</table>"]
            case Image(png):
                parts.append(
                    f'<img alt="" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
                )
            case str():
                parts.append(_tag("p", block))
    return "\n".join(parts) + "\n"


def _escaped(text: str) -> str:
    """Mathematics is left for the viewer to set, unless it could end a cell or start a tag."""
    return "".join(
        part
        if mathematics and not re.search(r"[|<`]|\]\(", part)
        else re.sub(r"[\\`*_|<$&~]|(?<=\])\(", r"\\\g<0>", part)
        for part, mathematics in pieces(text)
    )


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html.escape(text)}</{name}>"


def _row(cell: str, values: list[str]) -> str:
    return f"<tr>{''.join(_tag(cell, value) for value in values)}</tr>"
