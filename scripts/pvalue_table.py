"""Collect an experiment's p-values in one table."""

from pathlib import Path

from sparsedep.study import tables
from sparsedep.study.job import Spec, run


def main(spec: Spec, output: Path) -> None:
    tables.write(output, tables.collect(spec))


if __name__ == "__main__":
    run(main)
