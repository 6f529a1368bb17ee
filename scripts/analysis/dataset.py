"""Run the tests on one of the config's datasets."""

from pathlib import Path
from typing import Any

from sparsedep.analysis.analysis import analyse
from sparsedep.analysis.plot import save_plot
from sparsedep.analysis.report import as_json, as_text
from sparsedep.analysis.request import Request
from sparsedep.files import write_text


def main(
    options: dict[str, Any],
    files: list[Path],
    json: Path,
    txt: Path,
    png: Path,
) -> None:
    given: Any = {key: tuple(v) if isinstance(v, list) else v for key, v in options.items()}
    analysis = analyse(Request(files=tuple(map(str, files)), **given), ids=True)
    write_text(json, as_json(analysis))
    write_text(txt, as_text(analysis))
    save_plot(analysis, png)
