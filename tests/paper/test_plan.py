"""From a config to its tasks, and from a task to its samples and p-values."""

import numpy as np
import pytest
from project import ROOT, SHIPPED
from scipy import stats

from sparsedep.study import pvalues, samples
from sparsedep.study.config import resolve
from sparsedep.study.plan import Plan

GRID = [{"beta": 0.3, "gamma": [0.05, 0.1, 0.2]}, {"beta": 0.6, "gamma": [1.0]}]


def resolved(experiments, **more):
    bare = {"n": 2000, "grid": GRID, "figures": {}, "tables": {}, "claims": {}}
    return resolve(SHIPPED | bare | {"experiments": experiments} | more, ROOT)


def tasks(**entry):
    margins = {"odd": {"x": {"name": "expon"}, "y": {"name": "uniform", "loc": -2}}}
    settings = resolved({"e": entry}, margins=margins).experiments["e"].settings()
    return [task for setting in settings for *_, found in setting.tasks() for task in found]


def test_only_a_sum_under_the_shared_calibration_is_centred():
    found = tasks(tests=["lrt", "hc"], grid=GRID[1:], calibration=["shared", "plain"])
    assert [task.centred for task in found] == [True, False, False, False]


def test_an_edit_to_a_style_that_is_given_by_name_redraws(tmp_path, monkeypatch):
    monkeypatch.setattr("matplotlib.get_configdir", lambda: tmp_path)
    (sheet := tmp_path / "stylelib/mine.mplstyle").parent.mkdir()
    config, recipes = resolve(SHIPPED | {"figure_defaults": {"style_sheet": "mine"}}, ROOT), set()
    for size in (6, 7, 6):
        sheet.write_text(f"font.size: {size}")
        recipes.add(Plan(config, ROOT).job("results/figures/figure3.pdf").recipe)
    assert len(recipes) == 2


def test_the_tail_reaches_the_tests_that_take_one():
    found = tasks(tests=["overlap", "hc"], grid=GRID[1:], tail="low")
    assert [task.tail for task in found] == ["low", "both"]


def test_under_the_null_an_oracle_looks_for_each_panel_s_middle_mixture():
    (task,) = tasks(tests=["lrt"], contaminated=False)
    assert task.cells.values == ((0.3, 0.1), (0.6, 1.0))


@pytest.mark.parametrize(("draws", "shared"), [(500, True), (600, False)])
def test_experiments_share_p_values_only_if_they_have_as_many_draws(draws, shared):
    entries = {k: {"tests": ["hc"], "draws": {"hc": d}} for k, d in (("a", 500), ("b", draws))}
    plan = Plan(resolved(entries), ROOT)
    first, second = (plan.job(f"results/pvalues/{name}.tsv").sources for name in entries)
    assert (first == second) == shared


def test_each_cell_of_an_oracle_is_compared_with_its_own_null_law(tmp_path):
    (task,) = tasks(tests=["lrt"], grid=GRID[:1])
    np.save(tmp_path / "law.npy", np.repeat([[1e9], [-1e9], [1e9]], 9, axis=1))
    laws = {"lrt": [tmp_path / "law.npy"]}
    found = pvalues.compute([task], range(1), lambda k: samples.of_replicate(task, k), laws)
    assert found[0, :, 0, 1].tolist() == [1, 0.1, 1]


def test_each_column_gets_its_own_margin_in_every_row():
    normal, odd = tasks(tests=["hc"], grid=GRID[:1], margins=["normal", "odd"])
    (x, y), found = (next(samples.of_replicate(task, 0)) for task in (normal, odd))
    assert stats.expon.cdf(found.x) == pytest.approx(stats.norm.cdf(x))
    assert found.y + 2 == pytest.approx(stats.norm.cdf(y))


def test_another_model_s_null_sample_has_its_values_but_not_its_dependence():
    entry = {"model": "mixture", "parameters": {"epsilon": 0.4, "rho": 0.9}, "tests": ["hc"]}
    (x, y), null = (
        next(samples.of_replicate(task, 0)) for task in tasks(**entry, contaminated=[True, False])
    )
    assert sorted(null.y) == sorted(y)
    assert abs(np.corrcoef(*null)[0, 1]) < 0.1 < np.corrcoef(x, y)[0, 1]


def test_an_entry_s_style_wins_over_the_top_level_s():
    styles = {"hc": {"label": "Top", "color": "teal"}}
    entry = {"kind": "curves", "experiment": "e", "styles": {"hc": {"label": "Own"}}}
    config = resolved({"e": {"tests": ["hc"]}}, styles=styles, figures={"f": entry})
    assert [(style.label, style.color) for style in config.figures["f"].styles] == [("Own", "teal")]
