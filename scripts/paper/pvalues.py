"""Write one test's p-values on one panel of the paper's model, for a batch of replicates."""

from collections.abc import Iterator
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.sample import Sample
from sparsedep.study import model_file, pvalues, replicates, samples
from sparsedep.study.tasks import Panel


def main(
    panel: Panel, batch: range, data: Path, ranks: Path | None, null: list[Path], output: Path
) -> None:
    (test,), mixtures = panel.tests, model_file.mixtures(panel.cells, panel.n)

    def samples_of(replicate: int) -> Iterator[Sample]:
        index = replicate - batch.start
        orders = replicates.read(ranks, index) if ranks else None
        return samples.of_paper(panel, mixtures, replicate, replicates.read(data, index), orders)

    found = pvalues.compute(panel, batch, samples_of, {test.name: null})
    write_text(output, pvalues.as_text(panel, batch, found))
