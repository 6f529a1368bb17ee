"""Draw one figure of the config."""

from pathlib import Path

from matplotlib.figure import Figure

from sparsedep.files import write_text
from sparsedep.render import canvas, kinds, labels, markup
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
    results, run = Results(entry, power, pvalues), labels.runs(entry.runs)
    stamp = [f"{labels.scale(results)}{run and '. '}{run}"] if entry.look.get("stamp", True) else []
    about = f"{entry.caption.strip()} {run}".strip()
    with canvas.journal_style(entry.look):
        figure = kinds.draw(results)
        if not isinstance(figure, Figure):
            raise ValueError(f"figures/{entry.kind}.py: draw must return a Matplotlib Figure")
        canvas.stamp(figure, "\n".join([*stamp, labels.caution(results)]).strip())
        canvas.save(figure, png, pdf, look=entry.look, about=about)
    write_text(html, markup.as_html(name, [Image(png.read_bytes()), about]))
