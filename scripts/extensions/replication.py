"""Typeset the replication report."""

from pathlib import Path

from sparsedep.extensions import typesetting
from sparsedep.files import atomic, write_text


def main(template: Path, parts: list[Path], pdf: Path, tex: Path) -> None:
    # The report names its parts from results/ on, wherever this job has them.
    named = {"results/" + file.as_posix().rpartition("results/")[2]: file for file in parts}
    with atomic(pdf) as partial:
        partial.write_bytes(typesetting.typeset(template, named))
    write_text(tex, template.read_text(encoding="utf-8"))
