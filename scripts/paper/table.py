"""Write one table of the config."""

from pathlib import Path

from sparsedep.files import write_text
from sparsedep.plugins import loading, lookup
from sparsedep.render import latex, markup
from sparsedep.study.outputs import Output
from sparsedep.study.summaries import Results


def main(
    entry: Output,
    name: str,
    power: list[Path],
    pvalues: list[Path],
    tex: Path,
    markdown: Path,
    html: Path,
) -> None:
    kind = loading.load(lookup.kinds("tables")[entry.kind])
    tables = list(kind.build(Results(entry, power, pvalues)))
    write_text(tex, latex.floats(tables, name))
    write_text(markdown, markup.as_markdown(tables))
    write_text(html, markup.as_html(name, tables))
