"""Rank the priors of the adaptive tests."""

import sys
from pathlib import Path

from sparsedep.study import tables
from sparsedep.tuning.search import search

if __name__ == "__main__":
    tables.write(Path(sys.argv[1]), search().round(4))
