"""Draw a model's samples for a batch of replicates, and write their p-values."""

from collections.abc import Iterator
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.sample import Sample
from sparsedep.study import model_file, pvalues, replicates, samples
from sparsedep.study.tasks import Panel


def main(panel: Panel, batch: range, nulls: dict[str, list[Path]], output: Path) -> None:
    mixtures = model_file.mixtures(panel.cells, panel.n)

    def samples_of(replicate: int) -> Iterator[Sample]:
        if panel.cells.model != "paper":
            return samples.of_model(panel, replicate)
        latent = replicates.draw(panel.seed, panel.n, replicate)
        return samples.of_paper(panel, mixtures, replicate, latent)

    found = pvalues.compute(panel, batch, samples_of, nulls)
    write_text(output, pvalues.as_text(panel, batch, found))
