"""The output that docs/tool/first-analysis.md shows is what its commands print."""

import re
import shlex
from pathlib import Path

import pytest

from sparsedep.cli.main import main

PAGE = Path(__file__).parents[2] / "docs/tool/first-analysis.md"
EXAMPLES = re.findall(r"```python\n(.*?)```.*?```console\n(.*?)```", PAGE.read_text("utf-8"), re.S)


@pytest.mark.parametrize("number", [0, 1])
def test_the_shown_output_is_true(number, tmp_path, monkeypatch, capsys):
    code, session = EXAMPLES[number]
    monkeypatch.chdir(tmp_path)
    pictures = []
    monkeypatch.setattr("sparsedep.analysis.plot.save_plot", lambda _, path: pictures.append(path))
    exec(code, {})
    for step in session.split("$ ")[1:]:
        line, _, shown = step.partition("\n")
        program, *args = shlex.split(line)
        if program == "head":
            printed = "".join(Path(args[2]).read_text().splitlines(True)[: int(args[1])])
        else:
            assert main(args) == 0
            printed = capsys.readouterr().out
        assert printed.split() == shown.split()
    (picture,) = pictures
    assert (PAGE.parent / picture).exists()
