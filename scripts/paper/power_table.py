"""Turn an experiment's p-values into power."""

from pathlib import Path

from sparsedep.study import provenance, result_tables


def main(level: float, pvalues: Path, output: Path) -> dict[str, object]:
    result_tables.write(output, result_tables.power(result_tables.read(pvalues), level))
    return provenance.environment() | {"level": level}
