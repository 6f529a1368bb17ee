"""The contract of a model's file, and the errors for a user's file that breaks it."""

import re
import warnings

import numpy as np
import pytest
from library_cases import assert_uniform
from project import ROOT, SHIPPED
from scipy import stats

from sparsedep import dependence_test
from sparsedep.plugins import catalog
from sparsedep.plugins.lookup import MODELS
from sparsedep.study import grid, pvalues, samples
from sparsedep.study.config import resolve
from sparsedep.study.tasks import Task

N = 20_000
VALUES = {"beta": 0.3, "gamma": 0.05, "epsilon": 0.2, "rho": 0.8, "shared": 500, "shift": 3.0}
GOOD = "def draw(n, rng, slope=1):\n    return rng.standard_normal((2, n))\n"


@pytest.mark.parametrize("name", MODELS.built_in())
def test_the_contract(name):
    model = catalog.model(name)
    chosen = grid.crossed("", name, [{p: VALUES[p] for p in model.parameters if p in VALUES}])
    first, again, other = (
        np.array([*next(samples.of_replicate(Task("hc", "shared", N, seed, chosen), 0))])
        for seed in (0, 0, 1)
    )
    assert first.shape == (2, N)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    if model.margins == "standard normal":
        for column in first:
            assert_uniform(stats.norm.cdf(column))
    if mixture := samples.mixtures(chosen, N)[0]:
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
        return resolve(SHIPPED | bare, ROOT).experiments["e"]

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
        next(samples.of_replicate(next(setting.tasks())[2][0], 0))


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
        assert [task.source for *_, (task,) in setting.tasks()] == expected.split()


FRACTIONS = """
from sparsedep import Mixture, draw_pairs
MARGINS = "standard normal"
def mixture(n, epsilon, rho):
    return Mixture(epsilon, rho)
def draw(n, rng, epsilon=1/10, rho=1/2, shape=abs):
    return draw_pairs(n, Mixture(epsilon, rho), rng=rng)
"""


def test_defaults_that_are_no_plain_numbers_reach_the_mixture_and_the_table(experiment):
    entry = {"tests": ["lrt"], "calibration": "permutation", "permutations": {"lrt": 19}}
    ((*_, tasks),) = next(experiment({"models/mine.py": FRACTIONS}, **entry).settings()).tasks()
    found = pvalues.compute(tasks, range(1), lambda k: samples.of_replicate(*tasks, k), {})
    names, values = (
        line.split("\t") for line in pvalues.as_text(tasks, range(1), found).splitlines()
    )
    row = dict(zip(names, values, strict=True))
    assert (row["epsilon"], row["rho"], row["shape"]) == ("0.1", "0.5", "abs")


STATISTIC = "def statistic(sample):\n    return sample.x @ sample.y\n"
X = np.arange(30.0)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (
            "if True:\n    def pvalue(statistic, n): ...",
            "line 4: pvalue must be defined at the top",
        ),
        ("try:\n    MIN_N = 50\nfinally: ...", "line 4: MIN_N is 50 when the file runs"),
        ("MIN_N = 5\nMIN_N *= 10", "line 4: MIN_N is 50 when the file runs, but is read as 5"),
        ("MARGINS, MIN_N = ['any', 50]", "line 3: MARGINS is 'any' when the file runs"),
        ("MIN_N = 5 * 10", "line 3: MIN_N must be a plain literal"),
        ("MIN_N = '50'", "line 3: MIN_N must be a whole number"),
        ("pvalue = 0.05", "line 3: pvalue must be a function"),
        ("from math import erf as pvalue", "line 3: pvalue must be a function of (statistic"),
        ("if True:\n    def statistic(sample, tail): ...", "line 4: statistic must keep"),
        ("NUMERICAL_FROM = 10", "line 3: NUMERICAL_FROM is set, so the file needs numerical_null"),
    ],
)
def test_a_line_of_a_test_that_cannot_be_honoured_is_named(experiment, more, message):
    experiment({"models/mine.py": GOOD, "methods/t.py": STATISTIC + more})
    with pytest.raises(ValueError, match=re.escape(f"methods/t.py, {message}")):
        dependence_test(X, X, "t", n_resamples=9)


def test_constants_set_together_are_honoured_and_an_imported_namesake_is_no_hook(experiment):
    more = 'from scipy.stats import describe\nMARGINS, MIN_N = "any", 25\n'
    experiment({"models/mine.py": GOOD, "methods/t.py": STATISTIC + more})
    assert (catalog.traits("t").margins, catalog.traits("t").min_n) == ("any", 25)
    with warnings.catch_warnings(action="ignore"):
        result = dependence_test(X, X, "t", n_resamples=9)
    assert (result.pvalue, result.description) == (0.1, None)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("if True:\n    MARGINS = 'normal'", "line 4: MARGINS is 'normal' when the file runs"),
        ("if True:\n    def mixture(n, slope): ...", "line 4: mixture must be defined by a `def`"),
    ],
)
def test_a_line_of_a_model_that_cannot_be_honoured_is_named(experiment, more, message):
    cells = experiment({"models/mine.py": GOOD + more}).cells
    with pytest.raises(ValueError, match=re.escape(f"models/mine.py, {message}")):
        samples.parameters(cells)
