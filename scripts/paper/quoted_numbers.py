"""Write the power tables as a LaTeX command, for the numbers in a manuscript."""

from pathlib import Path

from sparsedep.files import write_text
from sparsedep.render import kinds, numbers
from sparsedep.study import CURRENT, result_tables
from sparsedep.study.outputs import Output
from sparsedep.study.summaries import Results


def main(
    run: str,
    level: float,
    draws: dict[str, dict[str, int]],
    power: list[Path],
    pvalues: list[Path],
    entries: dict[str, Output],
    shown: dict[str, dict[str, list[Path]]],
    macros: Path,
    output: Path,
) -> None:
    """A saved run may have had another level and other intervals, so its power is counted anew."""
    tables = {}
    for name, file, source in zip(draws, power, pvalues, strict=True):
        if run == CURRENT:
            tables[name] = result_tables.read(file)
        else:
            tables[name] = result_tables.power(result_tables.read(source), level, draws[name])
    for name, entry in entries.items():
        tables[f"tab:{name}"] = kinds.numbers(Results(entry, **shown[name]))
    write_text(output, numbers.definitions(tables, run, macros.read_text(encoding="utf-8")))
