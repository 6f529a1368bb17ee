"""Write one test's p-values on one panel of the paper's model, for a batch of replicates."""

from collections.abc import Iterator
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.plugins import catalog
from sparsedep.sample import Sample
from sparsedep.study import model_file, pvalues, replicates, samples
from sparsedep.study.experiment import span
from sparsedep.study.job import run
from sparsedep.study.tasks import Panel


def main(panel: Panel, output: Path, *inputs: Path) -> None:
    stored = 2 if catalog.traits(panel.tests[0].name).is_rank_test else 1  # data, and ranks
    batch, mixtures = span(output.stem), list(model_file.mixtures(panel.cells, panel.n))

    def of(replicate: int) -> Iterator[Sample]:
        arrays = (replicates.read(file, replicate - batch.start) for file in inputs[:stored])
        return samples.of_paper(panel, mixtures, replicate, *arrays)

    found = pvalues.compute(panel, batch, of, inputs[stored:])
    write_text(output, pvalues.as_text(panel, batch, found))


if __name__ == "__main__":
    run(main)
