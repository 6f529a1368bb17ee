"""Write what a check found as tables."""

from importlib import import_module
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.render import markup
from sparsedep.study import result_tables


def main(name: str, found: Path, md: Path, html: Path, tsv: Path) -> None:
    measured = result_tables.read(found)
    tables = list(import_module(f"checks.{name}").tables(measured))
    write_text(md, markup.as_markdown(tables))
    write_text(html, markup.as_html(name, tables))
    write_text(tsv, found.read_text(encoding="utf-8"))
