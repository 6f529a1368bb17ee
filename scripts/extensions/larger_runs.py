"""Write what the replication report quotes of our larger runs."""

from pathlib import Path

from checks import v_lrt

from sparsedep.extensions import larger_runs
from sparsedep.files import write_text
from sparsedep.render.blocks import Table
from sparsedep.study import records, result_tables
from sparsedep.study.outputs import Output
from sparsedep.study.summaries import Results


def main(
    entries: dict[str, Output], tables: dict[str, dict[str, list[Path]]], direct: Path, output: Path
) -> None:
    runs = {name: Results(entry, **tables[name]) for name, entry in entries.items()}
    (found,) = v_lrt.tables(result_tables.read(direct))
    if not isinstance(found, Table):
        raise ValueError(found)
    commit = records.read(tables["settle"]["pvalues"][0])["commit"] or "unknown"
    write_text(output, larger_runs.definitions(runs, found, commit))
