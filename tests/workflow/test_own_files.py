"""The user's own tests, models and helpers, in the working folder."""

import os
import py_compile
import re
import signal
import subprocess
import time

import pytest
from project import SHIPPED, SPARSEDEP, Folder, capture, least, stages, succeed, tiny

TABLE = "results/pvalues/paper.tsv"
SUMMARIES = {"pvalues/mine.tsv", "power/mine.tsv", "numbers.tex", "provenance.json"}
STUDY = [*SPARSEDEP, "study", "--configfile", "tiny.yaml"]
QUADRANT = """
from cuts import CUT
def statistic(sample):
    return ((sample.x > CUT) & (sample.y > CUT)).sum()
"""
TILTED = """
from _noise import SCALE
def draw(n, rng, slope):
    x, y = rng.standard_normal((2, n))
    return x, SCALE * y + slope * x
"""
KERNEL = """
{origin}
from inner import VALUE
@{decorator}
def outer():
    return VALUE
"""
KNOWN = "def pvalue(statistic, n):\n    return 0.5\n"
CALL = "def statistic(sample):\n    return outer()\n"


def mine(**entry):
    return least(experiments=dict.fromkeys(SHIPPED["experiments"]) | {"mine": entry})


def test_an_edit_reruns_its_own_jobs(tmp_path):
    config = mine(model="tilted", tests=["quadrant", "extremes"], parameters={"slope": [0, 9]})
    folder = Folder(tmp_path / "work", **config)
    folder.write("../elsewhere/cuts.py", "CUT = 1\n")
    folder.write("methods/quadrant.py", QUADRANT)
    folder.write("models/tilted.py", TILTED)
    folder.write("models/_noise.py", "SCALE = 1\n")
    env = os.environ | {"PYTHONPATH": str(tmp_path / "elsewhere")}
    folder.run(env=env)
    table = folder.pvalues("mine")
    assert set(table.null_law) == {"permutation"}  # the model does not promise normal margins
    assert set(table.pvalue[(table.slope == 9) & (table.test == "quadrant")]) == {1 / 20}

    folder.edit("../elsewhere/cuts.py", "1", "2")
    assert stages(folder.run("--dry-run", env=env)) == {"batches/quadrant"} | SUMMARIES
    folder.edit("../elsewhere/cuts.py", "2", "1")
    folder.edit("models/_noise.py", "1", "2")
    both = {"batches/quadrant", "batches/extremes"}
    assert stages(folder.run("--dry-run", env=env)) == both | SUMMARIES


def test_a_compiled_kernel_follows_an_edit_to_another_file(tmp_path):
    ours = KERNEL.format(origin="from sparsedep.kernels.jit import kernel", decorator="kernel")
    theirs = KERNEL.format(
        origin="import numpy as np, numba as nb", decorator="nb.njit(cache=True)"
    )
    files = {
        "ours": ours + CALL,
        "theirs": theirs + CALL,
        "late": CALL.replace("return", "from _late import outer\n    return"),
        "far": "import sys\nsys.path.append('far away')\nfrom distant import outer\n" + CALL,
    }
    experiments = tiny()["experiments"] | {"paper": {"together": True}}
    folder = Folder(tmp_path, **least(tests=list(files), experiments=experiments))
    for name, text in files.items():
        folder.write(f"methods/{name}.py", text + KNOWN)
    folder.write("methods/_late.py", theirs)
    folder.write("far away/distant.py", theirs)
    for value in (1.0, 22.0):
        folder.write("inner.py", f"VALUE = {value}\n")
        done = folder.attempt(TABLE)
        assert set(folder.pvalues().statistic) == {value}, done.stdout
        assert "note: a job used" not in done.stdout


UNTRACKED = """
import importlib, pathlib
def statistic(sample):
    return importlib.import_module("hid" + "den").K + int(pathlib.Path("k.txt").read_text())
"""


def test_a_file_that_no_import_leads_to_is_named_with_the_command_that_redoes_the_test(tmp_path):
    folder = Folder(tmp_path, **least(tests=["sly"]))
    folder.write("methods/sly.py", UNTRACKED + KNOWN)
    folder.write("hidden.py", "K = 1")
    folder.write("k.txt", "10")
    shown = succeed([*STUDY, "--cores", "2", TABLE], tmp_path)
    assert "note: a job used hidden.py, k.txt, which" in shown
    folder.write("k.txt", "20")
    folder.run(TABLE, *re.search(r"add (--forcerun .*) to the", shown)[1].split())
    assert set(folder.pvalues().statistic) == {21}


WARNING = """
import numpy as np
def statistic(sample):
    import matplotlib.font_manager  # reads a list of fonts, which is no file of the user's
    return np.nansum(np.log(sample.x))
"""


def test_warnings_are_logged_by_each_job_and_shown_once(tmp_path):
    experiments = tiny()["experiments"] | {"paper": {"margins": "heavy"}}
    folder = Folder(tmp_path, **least(tests=["logs"], grid=tiny()["grid"], experiments=experiments))
    folder.write("methods/logs.py", WARNING + KNOWN)
    folder.write("tiny.yaml", (folder / "tiny.yaml").read_text() + "seed: 010\n")
    said = re.findall("^(?:warning|note): .*", folder.attempt(TABLE).stdout, re.M)
    line = "warning: methods/logs.py, line 5: RuntimeWarning: invalid value encountered in log"
    assert "YAML reads 010 as 8" in said[0]
    assert said[1] == line
    assert "the null laws of logs assume other margins than heavy" in said[2]
    assert "`calibration: permutation`" in said[2]
    assert len(said) == 3
    logs = [file.read_text() for file in (folder / "results/logs/pvalues").rglob("*.log")]
    assert [line in log for log in logs] == [True, True]
    assert folder.pvalues().wrong_margins.all()


def test_ctrl_c_is_no_failure(tmp_path):
    folder = Folder(tmp_path, **least(tests=["slow"]))
    slow = "import time\ndef statistic(sample):\n    open('began', 'w')\n    time.sleep(30)\n"
    folder.write("methods/slow.py", slow + KNOWN)
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    # A shell starts a command in the background with this signal ignored, which children inherit.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(STUDY, cwd=tmp_path, **options) as run:
        while not (folder / "began").exists():
            assert run.poll() is None
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGINT)
        said = run.stderr.read()
    assert run.returncode == 130
    assert said.endswith("sparsedep: interrupted\n")
    assert "error" not in said.lower()


def test_a_statistic_that_raises_is_explained_in_the_terminal(tmp_path):
    folder = Folder(tmp_path, **least(tests=["broken"]))
    folder.write("methods/broken.py", "def statistic(sample):\n    return 1 / 0\n")
    done = capture(STUDY, tmp_path)
    assert done.returncode == 1
    assert "methods/broken.py, line 2: ZeroDivisionError: division by zero" in done.stdout
    assert "Traceback" not in done.stdout
    assert len(done.stdout.splitlines()) < 15

    assert "That was in a null draw of broken" in done.stdout
    log = folder / re.search("The job's log: (.*)", done.stdout)[1]
    command = re.search("^  (cd .*)", log.read_text(), re.M)[1]
    debugger = ["bash", "-c", command.replace(" -m ", " -m pdb -c continue -m ")]
    assert "(Pdb) 201" in capture(debugger, "/", input="p sample.n + 1\n").stdout


def test_a_killed_job_is_named_with_memory_as_the_likely_cause(tmp_path):
    folder = Folder(tmp_path, **least(tests=["hungry"]))
    hungry = "import os\ndef statistic(sample):\n    os.kill(os.getpid(), 9)\n"
    folder.write("methods/hungry.py", hungry + KNOWN)
    done = capture(STUDY, tmp_path)
    assert done.returncode == 1
    assert re.search(
        "error: .*test=hungry.* was killed, most likely for lack of memory", done.stdout
    )
    assert len(done.stdout.splitlines()) < 15


OUTSIDE = """
import subprocess
def statistic(sample):
    first = subprocess.check_output(["sh", "methods/outside.sh"])
    return float(first) + float(subprocess.check_output(["cat", "more" + ".txt"]))
"""
KIND = """
import pathlib
from sparsedep.render import canvas
def draw(results):
    figure, (axes,) = canvas.panels(1)
    axes.set_title(pathlib.Path("title.txt").read_text())
    return figure
"""


def test_a_script_that_a_test_starts_is_followed_and_saved_and_any_other_file_is_named(tmp_path):
    figures = least()["figures"] | {"mine": {"kind": "titled", "experiment": "paper"}}
    folder = Folder(tmp_path, **least(tests=["outside"], figures=figures))
    files = {
        "methods/outside.py": OUTSIDE + KNOWN,
        "methods/outside.sh": "echo 1",
        "more.txt": "10",
    }
    for name, text in (files | {"figures/titled.py": KIND, "title.txt": "Mine"}).items():
        folder.write(name, text)
    said = succeed(STUDY, tmp_path)
    assert re.search("a job used more.txt, .* --forcerun results/tests/outside to", said)
    assert re.search("a job used title.txt, .* --forcerun results/figures/mine.png to", said)
    folder.edit("methods/outside.sh", "1", "2")
    folder.run("results/power/paper.tsv")
    assert set(folder.pvalues().statistic) == {12}
    succeed([*SPARSEDEP, "save", "mine"], tmp_path)
    assert (folder / "runs/mine/code/methods/outside.sh").read_text() == "echo 2"


def test_bytecode_of_the_same_size_and_date_does_not_stand_in_for_an_edit(tmp_path):
    folder = Folder(tmp_path, **least(tests=["stale"]))
    folder.write(
        "methods/stale.py", "from part import B\ndef statistic(sample): return 1 + B\n" + KNOWN
    )
    folder.write("part.py", "B = 10\n")
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    files = [folder / "methods/stale.py", folder / "part.py"]
    for file in files:
        os.utime(file, (10**9, 10**9))
        py_compile.compile(file)
        file.write_text(file.read_text().replace("1", "2"))
        os.utime(file, (10**9, 10**9))
    folder.run(TABLE, env=env)
    assert set(folder.pvalues().statistic) == {22}


@pytest.mark.parametrize("name", ["config/config.yaml", "methods/quadrant.py"])
def test_init_overwrites_nothing(tmp_path, name):
    Folder(tmp_path).write(name, "mine")
    assert f"Kept {name}" in succeed([*SPARSEDEP, "init"], tmp_path)
    assert (tmp_path / name).read_text() == "mine"
    assert (tmp_path / "models/tilted.py").is_file()
