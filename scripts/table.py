"""Write one table of the config."""

from importlib import import_module
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.render import latex, markup
from sparsedep.study.job import Spec, run
from sparsedep.study.summaries import Results


def main(spec: Spec, tex: Path, markdown: Path, html: Path) -> None:
    tables = list(import_module(spec["modules"][0]).build(Results(spec)))
    write_text(tex, latex.floats(tables))
    write_text(markdown, markup.as_markdown(tables))
    write_text(html, markup.as_html(tex.stem, tables))


if __name__ == "__main__":
    run(main)
