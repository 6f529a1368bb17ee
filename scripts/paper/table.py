"""Write one table of the config."""

from pathlib import Path

from sparsedep.files import write_text
from sparsedep.render import kinds, labels, latex, markup
from sparsedep.render.blocks import Block
from sparsedep.study.outputs import Output
from sparsedep.study.summaries import Results


def main(
    entry: Output,
    name: str,
    power: list[Path],
    pvalues: list[Path],
    tex: Path,
    md: Path,
    html: Path,
) -> None:
    tables, run = kinds.build(Results(entry, power, pvalues)), labels.runs(entry.runs)
    page: list[Block] = [*tables] if entry.look.get("stamp", True) else [*tables, run]
    write_text(tex, latex.comment(run) + latex.floats(tables, name, entry.look))
    write_text(md, markup.as_markdown(page))
    write_text(html, markup.as_html(name, page))
