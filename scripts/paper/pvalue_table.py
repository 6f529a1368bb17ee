"""Collect an experiment's p-values in one table."""

import warnings
from pathlib import Path
from typing import Any

from sparsedep.study import provenance, result_tables


def main(
    experiment: dict[str, Any],
    columns: list[dict[str, Any]],
    batches: list[list[Path]],
    output: Path,
) -> dict[str, object]:
    """`columns` and `batches` have an entry for each setting. The result goes into the record."""
    table = result_tables.collect(columns, batches)
    if note := result_tables.margins_note(table):
        warnings.warn(f"in the experiment {experiment['name']}, {note}", stacklevel=1)
    result_tables.write(output, table)
    return provenance.environment() | {"experiment": experiment}
