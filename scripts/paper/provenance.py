"""Record what the results were made with."""

import json
from pathlib import Path
from typing import Any

from sparsedep.files import write_text
from sparsedep.study import provenance


def main(config: dict[str, Any], files: list[str], copies: list[Path], output: Path) -> None:
    record = provenance.record(config, files, copies)
    write_text(output, json.dumps(record, indent=1, ensure_ascii=False) + "\n")
