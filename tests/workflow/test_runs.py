"""Saving a run, drawing from it elsewhere, and comparing two."""

import json
import os
import shutil

import pandas as pd
import pytest
import yaml
from project import ROOT, SHIPPED, Folder, least, stages

from sparsedep.cli.main import main
from sparsedep.study import records, saved
from sparsedep.study.config import resolve
from sparsedep.study.config_files import merged

PRODUCT = """
import math
STYLE = {"label": "My product"}
def statistic(sample):
    return sample.x @ sample.y / math.sqrt(sample.n)
def pvalue(statistic, n):
    return math.erfc(statistic / math.sqrt(2)) / 2
"""
TILTED = """
MARGINS = "standard normal"
def draw(n, rng, slope):
    x, y = rng.standard_normal((2, n))
    return x, slope * x + (1 - slope**2) ** 0.5 * y
"""
ENTRY = {"model": "tilted", "tests": ["product"], "parameters": {"slope": [0, 0.1, 0.2]}}
CONFIG = least(experiments=dict.fromkeys(SHIPPED["experiments"]) | {"mine": ENTRY})
CONFIG |= {"replicates": 100, "batch": 100}
SHOWN = {"tables": CONFIG["tables"] | {"mine": {"kind": "power", "experiment": "mine"}}}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("runs"), **CONFIG)
    folder.write("methods/product.py", PRODUCT)
    folder.write("models/tilted.py", TILTED)
    folder.run()
    return folder


@pytest.fixture
def folder(built, tmp_path, monkeypatch, capsys):
    """A copy of the finished study as the working folder, with its run saved as `before`."""
    shutil.copytree(built.folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # only so that sys.path is restored
    assert main(["save", "before"]) == 0
    capsys.readouterr()
    return Folder(tmp_path, **CONFIG)


def compared(capsys, *names):
    status = main(["compare", *names, "--json"])
    return status, json.loads(capsys.readouterr().out)


def refusal(capsys, *arguments):
    assert main(arguments) == 2
    return capsys.readouterr().err


def test_a_saved_run_holds_its_tables_code_and_config(folder, capsys):
    assert pd.read_csv("runs/before/pvalues/mine.tsv.gz", sep="\t").equals(folder.pvalues("mine"))
    assert (folder / "runs/before/code/methods/product.py").read_text() == PRODUCT
    assert (folder / "runs/before/code/models/tilted.py").read_text() == TILTED
    stored = yaml.safe_load((folder / "runs/before/config.yaml").read_bytes())
    original = yaml.safe_load((folder / "tiny.yaml").read_bytes())
    again, first = (resolve(merged(SHIPPED, each), ROOT) for each in (stored, original))
    assert again.experiments == first.experiments
    status, found = compared(capsys, "before")
    assert (status, found["verdict"], found["shared_cells"]) == (0, "identical", 3)


def test_save_refuses_what_would_lose_or_mislabel_a_result(folder, capsys):
    assert "never overwritten" in refusal(capsys, "save", "before")
    assert "is taken" in refusal(capsys, "save", "current")
    assert "a run's name" in refusal(capsys, "save", "my run")
    folder.edit("results/power/mine.tsv", "\t100\t", "\t101\t")
    assert "results/power/mine.tsv was cut short or changed" in refusal(capsys, "save", "new")
    assert [path.name for path in (folder / "runs").iterdir()] == ["before"]


def test_save_refuses_leftovers_of_another_seed(folder, capsys):
    for kind in ("pvalues", "power"):
        for suffix in (".tsv", ".record"):
            text = (folder / f"results/{kind}/mine{suffix}").read_text()
            if suffix == ".record":
                text = text.replace('"mine.tsv"', '"old.tsv"').replace("181107105", "1")
            folder.write(f"results/{kind}/old{suffix}", text)
    os.utime(folder / "results/power/old.tsv", (0, 0))
    assert "old.tsv differs from mine in the seed" in refusal(capsys, "save", "new")
    assert main(["save", "new", "--experiment", "mine"]) == 0


def test_save_and_compare_refuse_alike_what_the_user_does_not_see(folder, capsys):
    folder.edit("methods/product.py", "erfc(statistic", "erfc(2 * statistic")
    said = refusal(capsys, "save", "new")
    assert "methods/product.py is no longer what the tables were made from" in said
    assert refusal(capsys, "compare", "before") == said

    folder.write("methods/product.py", PRODUCT)
    folder.run("--config", "run=before")
    said = refusal(capsys, "save", "new")
    assert "show the saved run before, and not the tables beside them" in said
    assert refusal(capsys, "compare", "before") == said


def test_an_experiment_that_has_left_the_config_is_left_out(folder, capsys):
    experiments = dict.fromkeys(SHIPPED["experiments"]) | {"other": ENTRY}
    folder.configure(**CONFIG | {"experiments": experiments})
    folder.run()
    assert main(["save", "new"]) == 0
    assert "mine is left out, as the config no longer has it" in capsys.readouterr().err
    assert list(saved.opened(folder / "runs/new").experiments) == ["other"]
    assert "the runs share no cell" in refusal(capsys, "compare", "before")


def test_an_edit_is_found_pair_by_pair_and_shown_beside_the_saved_run(folder, capsys):
    old = (folder / "results/provenance.json").read_text()
    folder.edit("methods/product.py", "erfc(statistic", "erfc((statistic + 1)")
    both = {"mine": SHOWN["tables"]["mine"] | {"run": ["before", "current"]}}
    folder.configure(**CONFIG | {"tables": CONFIG["tables"] | both})
    folder.run()
    assert (
        json.loads(old)["own_code"] != records.read(folder / "results/provenance.json")["own_code"]
    )
    assert "before" in (folder / "results/tables/mine.md").read_text()
    status, found = compared(capsys, "before")
    assert (status, found["verdict"], found["code"]) == (1, "different", ["methods/product.py"])
    (cell,) = (row for row in found["changes"] if row["cell"] == {"slope": 0.1})
    assert cell["paired"] and 0 < cell["lower"] < cell["change"] < cell["upper"]
    assert main(["compare", "before"]) == 1
    assert "mine, product, slope=0.1: " in capsys.readouterr().out


def test_a_co_author_draws_from_the_folder_alone_and_runs_none_of_its_code(
    folder, tmp_path_factory
):
    there = Folder(tmp_path_factory.mktemp("there"), **CONFIG | SHOWN)
    shutil.copytree(folder / "runs", there / "runs")
    assert stages(there.run("--config", "run=before", "level=0.5")) == {
        "tables/mine.tex",
        "numbers.tex",
        "provenance.json",
    }
    table, pvalues = (there / "results/tables/mine.md").read_text(), folder.pvalues("mine")
    powers = (pvalues.pvalue <= 0.5).groupby(pvalues.slope).mean()
    assert f"| My product | {' | '.join(f'{power:.2f}' for power in powers)} |" in table
    for file in (there / "runs").rglob("*"):
        os.utime(file, (2**32, 2**32))
    assert there.run("--dry-run", "--config", "run=before", "level=0.5") == set()
    there.run("clean", "--config", "run=before")
    assert saved.opened(there / "runs/before").experiments


@pytest.mark.parametrize(
    "file", ["run.json", "SHA256SUMS", "power/mine.tsv", "pvalues/mine.tsv.gz"]
)
def test_a_damaged_run_is_refused_by_name(folder, capsys, file):
    path = folder / "runs/before" / file
    path.write_bytes(path.read_bytes()[:-9])
    assert "the saved run runs/before is damaged" in refusal(capsys, "compare", "before")
    path.unlink()
    with pytest.raises(ValueError, match=f"runs/before is damaged: {file} is missing"):
        resolve(SHIPPED | {"run": "before"}, ROOT)


def test_a_run_of_format_1_opens_and_shares_no_cell_with_ours(folder, capsys):
    stored = str(ROOT / "tests/released/saved-format-1")
    assert compared(capsys, stored, stored)[1]["shared_cells"] == 12
    assert "the runs share no cell" in refusal(capsys, "compare", stored)
