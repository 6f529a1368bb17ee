import json

import pytest

from sparsedep.cli.main import main


class Command:
    """Runs `sparsedep test` in this process, in an empty folder."""

    def __init__(self, folder, capsys):
        self._folder, self._capsys = folder, capsys

    def write(self, content, name="data.csv"):
        (self._folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def columns(self, x, y):
        return self.write("x,y\n" + "".join(f"{a},{b}\n" for a, b in zip(x, y, strict=True)))

    def _run(self, args):
        status = main(["test", "--x", "x", "--y", "y", "--resamples", "99", *args.split()])
        return status, *self._capsys.readouterr()

    def text(self, args="data.csv"):
        status, out, err = self._run(args)
        assert (status, err) == (0, "")
        return out

    def json(self, args="data.csv"):
        return json.loads(self.text(f"{args} --json"), parse_constant=pytest.fail)

    def result(self, method, args="data.csv"):
        (result,) = self.json(f"{args} --method {method}")["results"]
        return result

    def error(self, args="data.csv"):
        status, out, err = self._run(args)
        assert (status, out) == (2, "")
        return err


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(tmp_path, capsys)
