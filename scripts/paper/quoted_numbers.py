"""Write the power tables as a LaTeX command, for the numbers in a manuscript."""

from pathlib import Path

from sparsedep.files import write_text
from sparsedep.render import numbers
from sparsedep.study import result_tables


def main(
    run: str, level: float, power: list[Path], pvalues: list[Path], macros: Path, output: Path
) -> None:
    tables = {}
    for file, source in zip(power, pvalues, strict=True):
        tables[file.stem] = result_tables.read(file)
        if (tables[file.stem].level != level).any():  # a saved run may have had another
            tables[file.stem] = result_tables.power(result_tables.read(source), level)
    write_text(output, numbers.definitions(tables, run, macros.read_text(encoding="utf-8")))
