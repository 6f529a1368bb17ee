"""Turn an experiment's p-values into power."""

from pathlib import Path

from sparsedep.study import tables
from sparsedep.study.job import Spec, run


def main(spec: Spec, output: Path, pvalues: Path) -> None:
    tables.write(output, tables.power(tables.read(pvalues), spec["level"]))


if __name__ == "__main__":
    run(main)
