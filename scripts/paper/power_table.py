"""Turn an experiment's p-values into power."""

from pathlib import Path

from sparsedep.study import provenance, result_tables


def main(level: float, draws: dict[str, int], pvalues: Path, output: Path) -> dict[str, object]:
    result_tables.write(output, result_tables.power(result_tables.read(pvalues), level, draws))
    return provenance.environment() | {"level": level}
