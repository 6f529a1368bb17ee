"""Which jobs each kind of change outdates, and why, asked of the plan without Snakemake."""

from collections import Counter
from pathlib import Path

import pytest
from project import RENDERING, ROOT, SHIPPED, SIMULATIONS, SUMMARIES, least, stages, tiny

from sparsedep.plugins import syntax
from sparsedep.plugins.lookup import PACKAGE, Folder
from sparsedep.study import code, records, reruns, tidying
from sparsedep.study.config import resolve
from sparsedep.study.config_files import merged
from sparsedep.study.job import located
from sparsedep.study.plan import Plan

ALL = ["results/provenance.json"]
RESULTS = Path("results")


def planned(**changes):
    plan = Plan(resolve(merged(SHIPPED, tiny(**changes)), ROOT), ROOT)
    return plan, plan.jobs_behind(ALL)


def pretend_to_run(plan, jobs):
    """Write each job's outputs, and the record that it would leave."""
    for job in jobs:
        for file in (files := [located(RESULTS, name) for name in job.outputs]):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text('{"files": [], "packages": {}}')
        used = code.fingerprint.counted(*code.files_of(ROOT, job.script, job.loads))
        own = code.digests(ROOT, used) | {"packages": job.packages}
        made = records.joined([*(records.read(Path(file)) for file in job.sources), own])
        told = {key: getattr(job, key) for key in ("recipe", "settings", "arguments")}
        records.write(files, told | made | {"sources": job.sources | job.given})


@pytest.fixture(autouse=True)
def finished_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # only so that sys.path is restored
    pretend_to_run(*planned())


@pytest.fixture
def append(tmp_path, monkeypatch):
    """Make it seem that a file of the package has gained a line."""

    def appended(name, line):
        (copy := tmp_path / "edited" / name).parent.mkdir(parents=True, exist_ok=True)
        copy.write_text((PACKAGE / name).read_text() + line)
        edited = {PACKAGE / name: read.__wrapped__(copy)}
        monkeypatch.setattr(syntax, "read", lambda path: edited.get(path) or read(path))

    read = syntax.read
    return appended


def stale(**changes):
    plan, jobs = planned(**changes)
    return plan, RESULTS, [job for job in jobs if reruns.fault(job, RESULTS)]


def outdated(**changes):
    return {job.outputs[0].removeprefix("results/") for job in stale(**changes)[-1]}


def test_the_jobs_come_after_those_that_make_their_inputs():
    made = set()
    for job in planned()[1]:
        assert set(job.sources) <= made
        made.update(job.outputs)
    assert stages(file.removeprefix("results/") for file in made) >= SIMULATIONS | SUMMARIES


def test_a_file_that_the_config_does_not_ask_for_has_no_job():
    with pytest.raises(ValueError, match="the config asks for no mine"):
        planned()[0].job("results/figures/mine.png")
    with pytest.raises(ValueError, match="no job makes"):
        planned()[0].job("results/mine.txt")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"n": 300}, SIMULATIONS | SUMMARIES),
        ({"seed": 2}, SIMULATIONS | SUMMARIES),
        ({"level": 0.5}, SUMMARIES - {"pvalues/paper.tsv"}),
        ({"draws": {"default": 199}}, {"nulls/hc", "batches/hc"} | SUMMARIES),
        ({"calibration": "permutation"}, {"batches/hc"} | SUMMARIES),
        ({"styles": {"hc": {"color": "teal"}}}, RENDERING),
        ({"checks": {"fdr": 0.5}}, set()),
    ],
)
def test_a_setting_reaches_the_jobs_that_depend_on_it(changes, expected):
    assert stages(outdated(**changes)) == expected


def test_one_panel():
    grid = [tiny()["grid"][0], {"beta": 0.6, "gamma": [1.0, 1.5, 2.0]}]
    panel = "batches/n=200/paper/test={}/beta=0.6/0-6.tsv"
    assert outdated(grid=grid) == {panel.format(test) for test in tiny()["tests"]} | SUMMARIES


@pytest.mark.parametrize(
    ("file", "line", "expected"),
    [
        ("kernels/sorting.py", "A = 1", SIMULATIONS - {"data", "batches/extremes"} | SUMMARIES),
        ("methods/hc.py", "A = 1", {"nulls/hc", "batches/hc"} | SUMMARIES),
        ("methods/hc.py", "# STYLE", set()),
        ("render/figures/curves.py", "A = 1", RENDERING - {"tables/power.tex"}),
        ("render/markup.py", 'STYLE = "p {color: red}"', RENDERING),
    ],
)
def test_an_edit_reaches_the_jobs_that_import_it(append, file, line, expected):
    append(file, line)
    assert stages(outdated()) == expected


def test_each_cause_has_a_line_with_its_number_of_jobs(append, monkeypatch):
    append("methods/hc.py", "A = 1")
    version = code._version
    monkeypatch.setattr(code, "_version", lambda name: "99" if name == "pandas" else version(name))
    Path("results/ranks/n=200/0-6.record").unlink()
    assert reruns.explained(*stale(level=0.5)) == [
        "8 jobs must run again, as sparsedep/methods/hc.py changed",
        f"5 jobs must run again, as pandas changed from {version('pandas')} to 99",
        "4 jobs must run again, as the setting level changed",
        "1 job must run again, as a result such as results/ranks/n=200/0-6.npy has no record of "
        "what it was made from",
    ]


def test_touch_accepts_changed_code_until_it_changes_again(append):
    ran = records.read(RESULTS / "power/paper.tsv")["code"]["sparsedep/methods/hc.py"]
    append("methods/hc.py", "A = 1")
    assert "a change to sparsedep/methods/hc.py" in reruns.accept(*stale())[0]
    assert outdated() == set()
    assert records.read(RESULTS / "power/paper.tsv")["touched"] == {"sparsedep/methods/hc.py": ran}

    append("methods/hc.py", "")  # the edit is undone
    assert "nulls/hc" in stages(outdated())
    reruns.accept(*stale())
    assert "touched" not in records.read(RESULTS / "power/paper.tsv")


def test_touch_accepts_neither_changed_settings_nor_damage(append):
    append("methods/extremes.py", "A = 1")
    (batch := RESULTS / "batches/n=200/paper/test=extremes/beta=0.3/0-6.tsv").write_text("cut")
    assert "6 jobs must still run" in reruns.accept(*stale(level=0.5))[1]
    assert outdated(level=0.5) == SUMMARIES - {"pvalues/paper.tsv"} | {
        batch.relative_to(RESULTS).as_posix()
    }


RENAMED = {"tables": tiny()["tables"] | {"power": None, "main": SHIPPED["tables"]["power"]}}


def dropped(**changes):
    plan, _, coming = stale(**changes)
    return list(tidying.drop_orphans(RESULTS, plan, coming))


def test_a_table_that_the_config_no_longer_makes_goes_once_its_results_are_replaced():
    assert dropped(**RENAMED) == []
    assert (RESULTS / "tables/power.tex").exists()
    (RESULTS / "tables/power.md").write_text("I have edited this one")
    (RESULTS / "tables/power.txt").write_text("mine")
    (note,) = dropped(**RENAMED, n=50)
    assert note.startswith("removed results/tables/power.html, results/tables/power.tex, which")
    assert {file.name for file in RESULTS.glob("tables/*")} == {"power.md", "power.txt"}
    assert (RESULTS / "figures/curves.png").exists()


def test_it_goes_too_if_an_earlier_run_has_replaced_them():
    plan, _ = planned(**RENAMED, n=50)
    pretend_to_run(plan, plan.jobs_behind(["results/power/paper.tsv"]))
    assert list(tidying.drop_orphans(RESULTS, plan, []))


def test_planning_lists_a_folder_of_tests_a_fixed_number_of_times(monkeypatch):
    """Listing it for each test would make the time grow as the square of their number."""
    Path("methods").mkdir()
    listings, own = Counter(), Folder.own
    for count in (2, 20):
        tests = [f"test{k}" for k in range(count)]
        for name in tests:
            Path(f"methods/{name}.py").write_text("def statistic(sample): return 0")
        monkeypatch.setattr(Folder, "own", lambda f, k=count: listings.update([k]) or own(f))
        planned(**least(tests=tests))
    assert listings[2] == listings[20] > 0
