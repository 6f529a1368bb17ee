"""What a follow-up study gives its tests, and how it checks what they return. No job is started."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
import yaml
from project import ROOT, SHIPPED

import sparsedep
from sparsedep.calibration.procedure import Procedure
from sparsedep.plugins import catalog, variants
from sparsedep.render import kinds, layout
from sparsedep.study import config_files, result_tables, runner
from sparsedep.study.config import resolve
from sparsedep.study.plan import Plan
from sparsedep.study.summaries import Results

LEAN = """
MARGINS = "standard normal"
def draw(n, rng, beta, gamma=0.0):
    x, z = rng.standard_normal((2, n))
    return x, beta * x + (1 - beta**2) ** 0.5 * z
"""
CORNER = """
NUMERICAL_FROM = 20
def statistic(sample, cut=1):
    return float((sample.x * sample.y)[sample.x > cut].sum())
def numerical_null(n, size, rng, two_sided):
    x, y = rng.standard_normal((2, size, n))
    return (x * y * (x > 1)).sum(axis=1)
"""
NOTHING = {
    part: dict.fromkeys(SHIPPED[part]) for part in ("experiments", "figures", "tables", "claims")
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # only so that sys.path is restored
    monkeypatch.setattr(runner, "Watch", lambda _: None)  # its hook would slow all later tests
    write({"models/lean.py": LEAN, "methods/corner.py": CORNER})
    yield
    variants.define({})


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)


def planned(experiment, **more):
    entry = {"model": "lean", "n": 100, "replicates": 30, "parameters": {"beta": [0, 0.3]}}
    entry |= {"tests": ["pearson"], "draws": {"default": 99}, "permutations": {"default": 19}}
    entry = {key: value for key, value in (entry | experiment).items() if value is not None}
    own = config_files.merged(NOTHING, {"experiments": {"mine": entry}}, more)
    write({"config/config.yaml": yaml.safe_dump(own)})
    from sparsedep.extensions import plan  # noqa: F401

    return Plan(resolve(config_files.merged(SHIPPED, own), ROOT), ROOT)


def run(experiment, **more):
    """Run the experiment's jobs in this process, and give its p-values."""
    plan = planned(experiment, **more)
    for job in plan.jobs_behind(["results/power/mine.tsv"]):
        runner._run(ROOT, Path("results"), job)
    return result_tables.read("results/pvalues/mine.tsv")


def shown(section, entry, experiment):
    config = planned(experiment, **{section: {"it": entry | {"experiment": "mine"}}}).config
    files = ([Path(f"results/{kind}/mine.tsv")] for kind in ("power", "pvalues"))
    results = Results(getattr(config, section)["it"], *files)
    if section == "tables":
        return kinds.build(results)
    layout.fit(figure := kinds.draw(results), {})
    return figure


VARIANTS = {"low": {"test": "corner", "cut": -1}, "high": {"test": "corner", "cut": 1.5}}


def test_a_variant_has_its_constants_its_column_and_no_shortcut_that_is_not_told_them():
    table = run({"tests": ["corner", "low"]}, variants=VARIANTS).set_index("test")
    assert set(table.null_law["corner"]) == {"numerical"}
    assert set(table.null_law["low"]) == {"shared"}
    assert set(table.cut["low"]) == {-1} and table.cut["corner"].isna().all()
    assert catalog.traits("low").style.label == "corner, cut = -1"
    assert Procedure("low").file.numerical_null is None

    row = table.loc["low"].iloc[-1]
    x, y = sparsedep.study_sample("mine", replicate=row.replicate, beta=row.beta)
    assert row.statistic == (x * y)[x > -1].sum()
    variants.define({})  # as in a new session, which reads the folder's config
    assert sparsedep.statistic(x, y, "low") == row.statistic


def test_a_shortcut_that_takes_the_constant_is_used():
    told = CORNER.replace("two_sided)", "two_sided, cut=1)").replace("x > 1", "x > cut")
    write({"methods/told.py": told})
    table = run({"tests": ["wide"]}, variants={"wide": {"test": "told", "cut": -3}})
    assert set(table.null_law) == {"numerical"}
    (law,) = Path("results/nulls").rglob("*.npy")
    assert np.load(law).std() == pytest.approx(10, rel=0.25)


def test_changing_one_variant_outdates_only_that_one():
    def recipes(defined):
        jobs = planned({"tests": list(VARIANTS)}, variants=defined).jobs_behind(
            ["results/pvalues/mine.tsv"]
        )
        return {job.outputs[0]: job.recipe for job in jobs[:-1]}

    before, after = recipes(VARIANTS), recipes(VARIANTS | {"low": {"test": "corner", "cut": -2}})
    assert {name for name in before if before[name] != after[name]} == {
        n for n in before if "=low" in n
    }


@pytest.mark.parametrize(
    ("defined", "message"),
    [
        ({"v": {"test": "corner", "c": 1}}, "takes no constant 'c'; it takes cut"),
        ({"hc": {"test": "corner"}}, "variants.hc: a test's file has that name"),
        ({"v": {"test": "known", "cut": 2}}, "line 2: pvalue must take cut"),
        ({"v": {"test": "known", "level": 2}}, "the tables have that column"),
        ({"v": {"test": "known", "beta": 2}}, "pvalue must take beta"),
        ({"v": {"test": "w"}, "w": {"test": "corner"}}, "there is no file for 'w'"),
    ],
)
def test_a_variant_that_cannot_be_honoured_is_refused(defined, message):
    known = "def statistic(sample, cut=1, beta=0): return 0\ndef pvalue(statistic, n): return 1\n"
    write({"methods/known.py": known})
    with pytest.raises(ValueError, match=message):
        planned({}, variants=defined)


def test_a_test_that_takes_its_cell_has_a_null_law_for_each():
    told = "def statistic(sample, cell): return 1000 * cell['beta'] + sample.x[0]"
    write(
        {
            "methods/told.py": told,
            "methods/width.py": "def statistic(sample, cell=0.5): return cell",
        }
    )
    table = run({"tests": ["told", "width"]}).set_index("test")
    assert np.allclose(table.statistic["told"], 1000 * table.beta["told"], atol=5)
    assert table.loc["told"].groupby("beta").pvalue.mean().between(0.3, 0.7).all()
    assert set(table.statistic["width"]) == {0.5}
    assert "told" not in catalog.names()


@pytest.mark.parametrize("model", [{}, {"model": None, "parameters": None, "together": True}])
def test_a_test_s_generator_is_decided_by_the_seed_and_differs_between_samples(model):
    write({"methods/lots.py": "def statistic(sample, rng): return rng.random()"})
    experiment = {"tests": ["lots"], "calibration": ["shared", "permutation"]} | model
    grid = {"grid": [{"beta": 0.3, "gamma": 0.1}]}
    table = run(experiment, **grid)
    assert table.statistic.nunique() >= 30
    assert table.groupby("calibration").pvalue.mean().between(0.3, 0.7).all()
    assert run(experiment | {"batch": 7}, **grid).pvalue.equals(table.pvalue)
    assert not set(run(experiment, seed=1, **grid).statistic) & set(table.statistic)


@pytest.mark.parametrize("pvalue", ["float('nan')", "1.5", "-0.1"])
def test_a_p_value_that_is_none_is_an_error_in_the_study_and_in_the_api(pvalue):
    text = f"def statistic(sample): return 1\ndef pvalue(statistic, n): return {pvalue}\n"
    write({"methods/bad.py": text})
    with pytest.raises(ValueError, match=r"the p-value of bad is .* must be from 0 to 1"):
        run({"tests": ["bad"]})
    with pytest.raises(ValueError, match="the p-value of bad is"):
        sparsedep.dependence_test(*sparsedep.draw_pairs(50, sparsedep.Mixture(0, 0), rng=0), "bad")


GRID = {"model": None, "parameters": None, "grid": [{"beta": 0.3, "gamma": [0.1, 0.2]}], "batch": 4}


@pytest.mark.parametrize(
    "experiment",
    [
        {},
        {"contaminated": False},
        {"parameters": [{"beta": 0.3}, {"beta": 0.1, "gamma": 2}]},
        GRID | {"contaminated": False},
        GRID,
        GRID | {"margins": "heavy", "both_signs": True, "n": [90, 100]},
    ],
)
def test_an_error_prints_the_call_that_gives_its_very_sample(experiment):
    fussy = "import numpy as np\ndef statistic(sample):\n    if sample.x[0] > 1:\n"
    fussy += "        np.save('seen.npy', [*sample])\n        return np.nan\n    return 0\n"
    write({"methods/fussy.py": fussy + "def pvalue(statistic, n): return 1\n"})
    with pytest.raises(
        ValueError, match=r"return -inf. That was the test fussy in replicate"
    ) as caught:
        run({"tests": ["fussy"]} | experiment, seed=3)
    write(
        {"config/config.yaml": Path("config/config.yaml").read_text().replace("seed: 3", "seed: 4")}
    )
    sample = eval(re.search(r"sparsedep.study_sample\(.*\)", str(caught.value))[0])
    assert np.array_equal([*sample], np.load("seen.npy"))


def test_an_error_in_a_permutation_says_so():
    write({"methods/sorted.py": "def statistic(s): return 1 / int(s.x @ s.y > 50)"})
    with pytest.raises(
        ValueError, match=r"ZeroDivisionError.* It arose in a permutation, and not on"
    ):
        run({"tests": ["sorted"], "calibration": "permutation", "parameters": {"beta": 0.99}})


@pytest.mark.parametrize(
    ("keywords", "message"),
    [({}, "give beta"), ({"beta": 0, "rho": 1}, "rho is neither a setting nor one of beta, gamma")],
)
def test_study_sample_asks_for_what_it_cannot_know(keywords, message):
    planned({})
    with pytest.raises(ValueError, match=message):
        sparsedep.study_sample("mine", replicate=0, **keywords)


def test_copies_are_an_error_and_a_global_generator_gets_a_note():
    seeded = "import numpy as np\ndef draw(n, rng, beta):\n    np.random.seed(1)\n"
    write({"models/seeded.py": seeded + "    return np.random.randn(2, n)"})
    with (
        pytest.warns(UserWarning, match="models/seeded.py uses a global random generator.*`rng`"),
        pytest.raises(ValueError, match=r"copies of one another.*`rng`.* the model seeded"),
    ):
        run({"model": "seeded"})
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        run({"tests": ["corner"], "draws": {"default": 2000}})


TAILS = (
    "def draw(n, rng, df=None):\n    return rng.standard_normal((9, n))[-2 - (df in (3, 7)) :][:2]"
)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ([{"df": [1, 3, 10]}, {}], ["1", "3", "10", "None"]),
        ({"df": [1, float("inf"), 3]}, ["1", "3", "∞"]),
        ({"df": ["007", "1.10", 7]}, ["007", "1.10", "7"]),
    ],
)
def test_a_parameter_s_values_are_shown_as_typed(parameters, expected):
    write({"models/tails.py": TAILS})
    run(experiment := {"model": "tails", "parameters": parameters})
    assert shown("tables", {"kind": "power"}, experiment)[0].header[1:] == expected
    (axes,) = shown("figures", {"kind": "curves"}, experiment).axes
    assert [label.get_text() for label in axes.get_xticklabels()] == expected
    row = result_tables.read("results/pvalues/mine.tsv").iloc[-1]
    sample = sparsedep.study_sample("mine", row.replicate, df=row.df, margins=row.margins)
    assert row.statistic == pytest.approx(np.corrcoef(*sample)[0, 1])
    last = {"kind": "power", "x": "df", "where": {"df": expected[-1].replace("∞", "1e0")}}
    assert len(shown("tables", last, experiment)[0].header) == 2


def test_the_command_line_s_text_is_still_read_as_numbers():
    typed = {"rho": ["0.10", "007"]}
    marked = config_files.unquoted(typed | {"df": "0.10"}, typed)
    assert [*map(variants.as_meant, [*marked["rho"], marked["df"], "1e3"])] == [
        0.1,
        7,
        "0.10",
        1000,
    ]


PLANE = {"parameters": {"beta": [-0.1, 0.1, 0.5], "gamma": [1, 2]}, "n": [50, 100]}


def test_another_model_s_beta_and_gamma_bring_in_no_theorem():
    run(PLANE)
    chosen = {"kind": "half_power", "x": "beta", "where": {"gamma": 2}}
    (table,) = shown("tables", chosen, PLANE)
    assert "boundary" not in table.caption
    assert all(0.1 < float(cell.split()[0]) < 0.5 for cell in table.rows[0][1:])
    for entry in (chosen, {"kind": "phase", "where": {"n": 50}}, {"kind": "curves", "beta": 0.5}):
        figure = shown("figures", entry, PLANE)
        texts = [each.get_text() for each in figure.findobj(lambda a: hasattr(a, "get_text"))]
        assert not re.search("boundary|[Dd]ense|[Ss]parse", " ".join(texts))


def test_half_power_follows_a_power_that_falls():
    falling = {"parameters": {"beta": [-0.6, -0.3, -0.05]}, "alternative": "less"}
    run(falling)
    ((_, found),) = shown("tables", {"kind": "half_power", "x": "beta"}, falling)[0].rows
    assert -0.3 < float(found.split()[0]) < -0.05


def test_a_null_that_the_cells_share_has_one_row():
    write({"methods/told.py": "def statistic(sample, cell): return sample.x[0]"})
    run(null := {"contaminated": False, "tests": ["pearson", "told"]})
    (table,) = shown("tables", {"kind": "size"}, null)
    assert [row[:2] for row in table.rows] == [
        ["Pearson", ""],
        ["told", "β = 0, γ = 0"],
        ["told", "β = 0.3, γ = 0"],
    ]
    assert "likelihood" not in table.caption


@pytest.mark.parametrize(
    ("section", "entry", "experiment", "message"),
    [
        ("tables", {"kind": "size"}, {}, "the kind size needs False for contaminated"),
        ("tables", {"kind": "power"}, {"contaminated": False}, "needs True for contaminated"),
        ("tables", {"kind": "difference"}, {}, "needs several values for test"),
        ("tables", {"kind": "verdicts"}, PLANE, "needs paper for model, but it has lean"),
        ("tables", {"kind": "power", "where": {"slope": 1}}, {}, "no column 'slope'"),
        ("figures", {"kind": "phase"}, PLANE, "needs one value for n, but it has 50, 100"),
        ("figures", {"kind": "phase"}, {}, "just two values for the parameters that change"),
        ("figures", {"kind": "half_power", "x": "n"}, PLANE, "a parameter as x"),
        ("figures", {"kind": "curves"}, GRID | {"contaminated": False}, "needs a value for x"),
    ],
)
def test_an_entry_that_cannot_be_drawn_is_refused_in_the_plan(section, entry, experiment, message):
    with pytest.raises(ValueError, match=f"{section}.it: .*{message}"):
        planned(experiment, **{section: {"it": entry | {"experiment": "mine"}}})
