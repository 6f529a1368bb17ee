"""Rank the priors of the adaptive tests."""

from pathlib import Path

from priors.search import search

from sparsedep.study import result_tables


def main(output: Path) -> None:
    result_tables.write(output, search().round(4))
