"""The contract of a model's file, and the errors for a user's file that breaks it."""

import re

import numpy as np
import pytest
from library_cases import assert_uniform
from project import PAPER, ROOT
from scipy import stats

from sparsedep.plugins import catalog
from sparsedep.plugins.lookup import MODELS
from sparsedep.study import grid, model_file, samples
from sparsedep.study.config import resolve

N = 20_000
VALUES = {"beta": 0.3, "gamma": 0.05, "epsilon": 0.2, "rho": 0.8, "shared": 500, "shift": 3.0}
GOOD = "def draw(n, rng, slope=1):\n    return rng.standard_normal((2, n))\n"


@pytest.mark.parametrize("name", MODELS.built_in())
def test_the_contract(name):
    model = catalog.model(name)
    chosen = grid.crossed("", name, [{p: VALUES[p] for p in model.parameters if p in VALUES}])
    first, again, other = (
        np.array(model_file.draw(chosen, chosen.values[0], N, np.random.default_rng(seed)))
        for seed in (0, 0, 1)
    )
    assert first.shape == (2, N)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    if model.margins == "standard normal":
        for column in first:
            assert_uniform(stats.norm.cdf(column))
    if mixture := next(model_file.mixtures(chosen, N)):
        products = stats.zscore(first, axis=1).prod(axis=0)
        assert abs(products.mean() - mixture.epsilon * mixture.rho) < 5 * stats.sem(products)


@pytest.fixture
def experiment(tmp_path, monkeypatch):
    """Write files in an empty working folder, and resolve one experiment there."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # only so that sys.path is restored

    def resolved(files, **entry):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        entry = {"model": "mine", "n": 50, "tests": ["spearman"]} | entry
        bare = {"experiments": {"e": entry}, "figures": {}, "tables": {}, "claims": {}}
        return resolve(PAPER | bare, ROOT).experiments["e"]

    return resolved


@pytest.mark.parametrize(
    ("files", "entry", "message"),
    [
        ({"models/paper.py": GOOD}, {}, "models/paper.py has the name of a built-in model"),
        ({"methods/hc.py": ""}, {}, "methods/hc.py has the name of a built-in test"),
        ({"models/mine.py": "\ndef draw(:"}, {}, "models/mine.py, line 2: invalid syntax"),
        ({"models/mine.py": "x = 1"}, {}, "models/mine.py must define draw(n, rng, ...)"),
        ({"methods/t.py": "x = 1"}, {"tests": ["t"]}, "methods/t.py must define statistic"),
        ({}, {"parameters": {"slop": 1}}, "models/mine.py has no parameter 'slop'; it takes slope"),
        ({"models/mine.py": GOOD.replace("=1", "")}, {}, "needs a value for 'slope'"),
        ({"models/mine.py": GOOD.replace("slope", "power")}, {}, "as the tables have; rename it"),
        ({}, {"tests": ["lrt"]}, "lrt is an oracle"),
        ({}, {"grid": [{"beta": 0.6, "gamma": 1}]}, "grid is for the model paper"),
    ],
)
def test_refused_before_any_job(experiment, files, entry, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        experiment({"models/mine.py": GOOD} | files, **entry)


@pytest.mark.parametrize(
    ("drawn", "message"),
    [
        ("rng.random((2, n - 1))", "x of shape (49,), not of length 50"),
        ("rng.random(n), rng.random(n) * float('nan')", "NaN or infinity in y"),
        ("rng.random(n)", "draw must return two columns of numbers"),
        ("missing", "line 2: NameError"),
    ],
)
def test_a_bad_draw_names_its_file(experiment, drawn, message):
    setting = next(experiment({"models/mine.py": f"def draw(n, rng):\n return {drawn}"}).settings())
    with pytest.raises(ValueError, match=r"^models/mine\.py.*" + re.escape(message)):
        next(samples.of_model(next(setting.panels())[2], 0))


def test_lists_are_crossed(experiment):
    file = {"models/mine.py": "def draw(n, rng, a, b, c=7): ..."}
    found = experiment(file, parameters={"a": [1, 2], "b": ["p", "q"]}).cells.values
    assert found == ((1, "p", 7), (1, "q", 7), (2, "p", 7), (2, "q", 7))


def test_a_normal_null_law_is_used_only_on_normal_margins(experiment):
    files = {"models/mine.py": GOOD, "models/normal.py": 'MARGINS = "standard normal"\n' + GOOD}
    tests = ["pearson", "hc", "hc_rank"]
    ways = {"mine": "permutation permutation shared", "normal": "known numerical shared"}
    for model, expected in ways.items():
        setting = next(experiment(files, model=model, tests=tests).settings())
        assert [setting.test(test).source for test in tests] == expected.split()
