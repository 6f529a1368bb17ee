"""Draw a model's samples for a batch of replicates, and write their p-values."""

from functools import partial
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.study import pvalues, samples
from sparsedep.study.tasks import Task


def main(
    tasks: list[Task],
    batch: range,
    origin: dict[str, str],
    nulls: dict[str, list[Path]],
    output: Path,
) -> None:
    """The tasks differ only in their tests, and so share their samples."""
    found = pvalues.compute(tasks, batch, partial(samples.of_replicate, tasks[0]), nulls, origin)
    write_text(output, pvalues.as_text(tasks, batch, found))
