"""Write the verdicts and the record of a run as LaTeX commands, for the replication report."""

from pathlib import Path
from typing import Any

from sparsedep.extensions import replication
from sparsedep.files import write_text
from sparsedep.study import records
from sparsedep.study.outputs import Output
from sparsedep.study.summaries import Results


def main(
    entry: Output,
    saved: dict[str, Any],
    power: list[Path],
    pvalues: list[Path],
    larger: Path,
    output: Path,
) -> None:
    """`saved` is the record of a saved run's p-values, and is empty for the current run."""
    record = saved or records.read(pvalues[0])
    facts = replication.facts(Results(entry, power, pvalues), record)
    write_text(output, facts + larger.read_text(encoding="utf-8"))
