"""The rule for every kind of warning: on data with its cause, its cure gives the right answer."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from checks import _cures
from checks import _inputs as make

import sparsedep
from sparsedep import dependence_test

TESTED_BELOW = {"indexes", "rows_unreliable"}  # their answer is not the command's p-value


def test_every_kind_of_warning_has_a_cure_that_is_followed_and_a_place_in_the_manual():
    package = Path(sparsedep.__file__).parent
    source = "".join(path.read_text() for path in package.rglob("*.py"))
    kinds = set(re.findall(r'DataWarning\(\s*"(\w+)"', source)) | TESTED_BELOW
    assert kinds == {cure.kind for cure in _cures.CURES} | TESTED_BELOW
    manual = (Path(__file__).parents[2] / "docs/tool/warnings.md").read_text()
    assert kinds == set(re.findall(r"^\| \[?`(\w+)`", manual, re.M))


@pytest.mark.parametrize("cure", _cures.CURES, ids=lambda cure: f"{cure.cause}: {cure.name}")
def test_following_the_message_gives_the_true_verdict(cure, tmp_path):
    rng = np.random.default_rng(0)
    trials = (_cures.trial(cure, True, rng, tmp_path) for _ in range(3))
    assert next(each for each in trials if each["warned"])["cured"]
    # A sound test rejects independent studies once in 20, so two must pass before three fail.
    passed = []
    while sum(passed) < 2:
        found = _cures.trial(cure, False, rng, tmp_path)
        passed.append(found["cured"] if found["warned"] else found["right"])
        assert passed.count(False) < 3


def test_aligning_two_series_finds_their_dependence():
    x, y = map(pd.Series, make.mixture(200, np.random.default_rng(1), 1, 0.5))
    scope = {"x": x, "y": y[::-1]}
    with pytest.warns(UserWarning, match="paired by position") as caught:
        dependence_test(scope["x"], scope["y"], "spearman")
    exec(re.search(r"first do (.*)\.", str(caught[0].message))[1], scope)
    assert dependence_test(scope["x"], scope["y"], "spearman").pvalue < 1e-6


def test_dropping_a_filler_leaves_no_false_row_and_no_doubt(command):
    rng = np.random.default_rng(2)
    command.columns(*make.filled(make.noise(1000, rng), rng, -999, 0.03))
    before = command.json("data.csv --fdr 0.05")
    assert {each["kind"] for each in before["warnings"]} == {"shared_constant", "rows_unreliable"}
    cure = re.search(_cures.WHERE, before["warnings"][0]["message"])[1].replace("'", "")
    after = command.json(f"data.csv --fdr 0.05 {cure}")
    assert (before["shared_rows"] > 20, after["shared_rows"], after["warnings"]) == (True, 0, [])
