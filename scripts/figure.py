"""Draw one figure of the config."""

from importlib import import_module
from pathlib import Path

from sparsedep.render import canvas
from sparsedep.study.job import Spec, run
from sparsedep.study.summaries import Results


def main(spec: Spec, *outputs: Path) -> None:
    with canvas.journal_style():
        figure = import_module(spec["modules"][0]).draw(Results(spec))
        for output in outputs:
            canvas.save(figure, output)


if __name__ == "__main__":
    run(main)
