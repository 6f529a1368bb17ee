"""Write one test's p-values on one panel of the paper's model, for a batch of replicates."""

from collections.abc import Iterator
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.sample import Sample
from sparsedep.study import pvalues, replicates, samples
from sparsedep.study.tasks import Task


def main(
    task: Task,
    batch: range,
    origin: dict[str, str],
    data: Path,
    ranks: Path | None,
    null: list[Path],
    output: Path,
) -> None:
    def samples_of(replicate: int) -> Iterator[Sample]:
        index = replicate - batch.start
        orders = replicates.read(ranks, index) if ranks else None
        return samples.of_replicate(task, replicate, replicates.read(data, index), orders)

    found = pvalues.compute([task], batch, samples_of, {task.test: null}, origin)
    write_text(output, pvalues.as_text([task], batch, found))
