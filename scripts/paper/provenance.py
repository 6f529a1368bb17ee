"""Record what the results were made with."""

from pathlib import Path
from typing import Any

from sparsedep.study import provenance


def main(config: dict[str, Any], files: list[str], copies: list[Path], output: Path) -> None:
    provenance.write(output, provenance.record(config, files, copies))
