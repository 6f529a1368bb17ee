"""Write a batch of replicates."""

from pathlib import Path

from sparsedep.study import replicates


def main(seed: int, n: int, batch: range, output: Path) -> None:
    replicates.write(output, len(batch), (replicates.draw(seed, n, k) for k in batch))
