"""Draw one figure of the config."""

from pathlib import Path

from sparsedep.files import write_text
from sparsedep.plugins import loading, lookup
from sparsedep.render import canvas, labels, markup
from sparsedep.render.blocks import Image
from sparsedep.study.outputs import Output
from sparsedep.study.summaries import Results


def main(
    entry: Output,
    name: str,
    power: list[Path],
    pvalues: list[Path],
    png: Path,
    pdf: Path,
    html: Path,
) -> None:
    results, kind = Results(entry, power, pvalues), lookup.kinds("figures")[entry.kind]
    with canvas.journal_style():
        figure = loading.load(kind).draw(results)
        canvas.stamp(figure, labels.scale(results))
        canvas.save(figure, png)
        canvas.save(figure, pdf)
    write_text(html, markup.as_html(name, [Image(png.read_bytes()), entry.caption]))
