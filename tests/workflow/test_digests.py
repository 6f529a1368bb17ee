"""A job's digest covers all that can change its numbers, and is the same in every Python."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from project import ROOT, capture, succeed

from sparsedep.plugins import fingerprint, loading, syntax
from sparsedep.study.arguments import plain, typed
from sparsedep.study.code import files_of
from sparsedep.study.job import Job
from sparsedep.study.tasks import Cells, Margin, Task


@pytest.fixture
def digest(tmp_path, monkeypatch):
    """Write files in an empty working folder, and give the digest of methods/t.py."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # only so that sys.path is restored

    def of(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        loading.extend_path()
        fingerprint.forget()
        syntax.read.cache_clear()
        return fingerprint.fingerprint(tmp_path / "methods/t.py")

    return of


@pytest.mark.parametrize(
    ("text", "found", "absent"),
    [
        ("import sparsedep.methods.pearson", "moments.py", "sorting.py"),
        ("def f():\n    from sparsedep.kernels import ranks", "sorting.py", "moments.py"),
        ("try:\n    pass\nexcept OSError:\n    import sparsedep.files", "files.py", "hc.py"),
        ("from sparsedep import statistic", "omnibus.py", "canvas.py"),
        ("import sparsedep", "hc_rank.py", "canvas.py"),
    ],
)
def test_imports_are_followed(text, found, absent, tmp_path):
    (script := tmp_path / "script.py").write_text(text)
    names = {path.name for path in fingerprint.closure(script)}
    assert found in names
    assert absent not in names


@pytest.mark.parametrize(
    ("test", "helper", "counts"),
    [
        ("from . import K", "methods/__init__.py", True),
        ("from ._parts import K", "methods/_parts.py", True),
        ("import fast", "methods/fast.so", True),
        ("from . import fast", "methods/fast.cpython-311-darwin.so", True),
        ("import sparsedep\nsparsedep.statistic(x, y, method='other')", "methods/other.py", True),
        ("import sparsedep\nsparsedep.statistic(x, y, method='hc')", "methods/other.py", False),
    ],
)
def test_an_edit_to_another_file(digest, test, helper, counts):
    before = digest({"methods/t.py": test, helper: "\0one" if ".so" in helper else "K = 1"})
    assert (digest({helper: "\0two" if ".so" in helper else "K = 2"}) != before) == counts


@pytest.mark.parametrize(
    ("before", "after", "counts"),
    [
        ("def f(x): return x", 'def f(x: int) -> int:\n    "Why."\n    return (x)  # so', False),
        ("raise ValueError('one')", "raise ValueError(f'two {x}')", False),
        ("STYLE = {'label': 'a'}", "STYLE = {'label': 'b'}", False),
        ("STYLE = {'label': 'a'}", "STYLE = {'label': 'a'}  # STYLE is for figures", False),
        ("STYLE = {1: 1}\nK = vars()['STYLE']", "STYLE = {1: 2}\nK = vars()['STYLE']", True),
        ("STYLE = {'k': 1}\nK = STYLE['k']", "STYLE = {'k': 2}\nK = STYLE['k']", True),
        ("raise ValueError('one')", "raise KeyError('one')", True),
        ("raise Found(1)", "raise Found(2)", True),
        ("K = 1", "K = 1.0", True),
        ("K = 0", "K = None", True),
        ("K = 'a'", "K = a", True),
        ("K = x[1:]", "K = x[:1]", True),
        ("K = f'{x:.2f}'", "K = f'{x:.3f}'", True),
        ("K = f'{x}'", "K = f'{x!r}'", True),
        ("def f(a, *b): ...", "def f(a, **b): ...", True),
        ("if a:\n    f()\n    g()", "if a:\n    f()\ng()", True),
    ],
)
def test_an_edit_to_the_file_itself(digest, before, after, counts):
    assert (digest({"methods/t.py": before}) != digest({"methods/t.py": after})) == counts


def test_settings_reach_a_job_whole():
    cells = Cells("mine", ("a", "b"), ((0.1, "ε"), (float("inf"), None), (2, True)))
    margins = (Margin("t", (("df", 3),)), None)
    task = Task("hc", "shared", 50, 7, cells, margins=margins)
    assert repr(typed(Task, plain(task))) == repr(task)


def other_pythons():
    """One interpreter of each other version that we support, from the path or from pyenv."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for minor in set(range(11, 16)) - {sys.version_info.minor}:
        found = [*pyenv.glob(f"versions/3.{minor}.*/bin/python"), shutil.which(f"python3.{minor}")]
        works = (p for p in found if p and subprocess.run([p, "-V"], capture_output=True).stdout)
        if python := next(works, None):
            yield python


def test_a_job_in_another_python_finds_the_same_digest(tmp_path):
    if not (pythons := list(other_pythons())):
        pytest.skip("no second version of Python is installed")
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts/greet.py").write_text(
        "def main(name: str):\n    print(f'{name!r:>{9}}')\n"
    )
    package = ROOT / "src"
    everything = [
        ".".join(path.relative_to(package).with_suffix("").parts) for path in package.rglob("*.py")
    ]
    digest = fingerprint.fingerprint(*files_of(tmp_path, "greet", everything))
    job = vars(Job("greet", {"name": "you"}, loads=everything, outputs=["none"], code=digest))
    told = json.dumps({"root": str(tmp_path), "results": ".", "job": job})
    env = os.environ | {"PYTHONPATH": str(package)}
    for python in pythons:
        runner = [python, "-B", "-m", "sparsedep.study.runner", "log"]
        assert "    'you'\n" in succeed(runner, tmp_path, env=env, input=told)
    stale = capture(runner, tmp_path, env=env, input=told.replace(digest, "0"))
    assert "edited after this run began" in stale.stdout
