"""Write the order of each replicate's rows."""

from pathlib import Path

from sparsedep.kernels.ranks import orders
from sparsedep.study import replicates


def main(batch: range, data: Path, output: Path) -> None:
    sorted_rows = (orders(*replicates.read(data, k)) for k in range(len(batch)))
    replicates.write(output, len(batch), sorted_rows)
