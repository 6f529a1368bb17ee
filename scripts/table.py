"""Write one table of the config."""

from pathlib import Path

from sparsedep.files import write_text
from sparsedep.plugins import lookup
from sparsedep.render import latex, markup
from sparsedep.study.job import run
from sparsedep.study.summaries import Results
from sparsedep.study.tasks import Output


def main(entry: Output, tex: Path, markdown: Path, html: Path, *sources: Path) -> None:
    kind = lookup.load(lookup.kinds("tables")[entry.kind])
    tables = list(kind.build(Results(entry, sources)))
    write_text(tex, latex.floats(tables, tex.stem))
    write_text(markdown, markup.as_markdown(tables))
    write_text(html, markup.as_html(tex.stem, tables))


if __name__ == "__main__":
    run(main)
