"""Draw one figure of the config."""

from pathlib import Path

from sparsedep.files import write_text
from sparsedep.plugins import lookup
from sparsedep.render import canvas, labels, markup
from sparsedep.render.blocks import Image
from sparsedep.study.job import run
from sparsedep.study.summaries import Results
from sparsedep.study.tasks import Output


def main(entry: Output, png: Path, pdf: Path, html: Path, *tables: Path) -> None:
    results = Results(entry, tables)
    with canvas.journal_style():
        figure = lookup.load(lookup.kinds("figures")[entry.kind]).draw(results)
        canvas.stamp(figure, labels.scale(results))
        canvas.save(figure, png)
        canvas.save(figure, pdf)
    write_text(html, markup.as_html(png.stem, [Image(png.read_bytes()), entry.caption]))


if __name__ == "__main__":
    run(main)
