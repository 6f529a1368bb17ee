"""Run the tests on one of the config's datasets."""

from pathlib import Path
from typing import Any

from sparsedep.analysis.analysis import analyse
from sparsedep.analysis.plot import save_plot
from sparsedep.analysis.report import as_json, as_text
from sparsedep.analysis.request import Request
from sparsedep.files import write_text
from sparsedep.plugins.syntax import digest_of_file


def main(
    options: dict[str, Any],
    files: list[Path],
    contents: dict[str, str],
    json: Path,
    text: Path,
    plot: Path,
) -> None:
    """`contents` holds the digest that each file had when the run began."""
    given: Any = {key: tuple(v) if isinstance(v, list) else v for key, v in options.items()}
    analysis = analyse(Request(files=tuple(map(str, files)), **given))
    for file, digest in contents.items():
        if digest_of_file(file) != digest:
            raise ValueError(f"{file} was changed after this run began; start the run again")
    write_text(json, as_json(analysis))
    write_text(text, as_text(analysis))
    save_plot(analysis, plot)
