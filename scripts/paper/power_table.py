"""Turn an experiment's p-values into power."""

from pathlib import Path

from sparsedep.study import result_tables


def main(level: float, pvalues: Path, output: Path) -> None:
    result_tables.write(output, result_tables.power(result_tables.read(pvalues), level))
