"""Collect an experiment's p-values in one table."""

from pathlib import Path
from typing import Any

from sparsedep.study import result_tables


def main(columns: dict[str, dict[str, Any]], batches: dict[str, list[Path]], output: Path) -> None:
    """Both mappings have an entry for each setting of the experiment."""
    result_tables.write(output, result_tables.collect(columns, batches))
