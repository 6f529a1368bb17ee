"""Draw one figure of the config."""

from importlib import import_module
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.render import canvas, markup
from sparsedep.render.blocks import Image
from sparsedep.study.job import Spec, run
from sparsedep.study.summaries import Results


def main(spec: Spec, png: Path, pdf: Path, html: Path) -> None:
    with canvas.journal_style():
        figure = import_module(spec["modules"][0]).draw(Results(spec))
        canvas.save(figure, png)
        canvas.save(figure, pdf)
    page = markup.as_html(png.stem, [Image(png.read_bytes()), spec.get("caption", "")])
    write_text(html, page)


if __name__ == "__main__":
    run(main)
