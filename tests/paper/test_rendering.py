"""What the figures and tables show, on made-up p-values with known power."""

from functools import cache

import numpy as np
import pytest
from made_up import REPLICATES, Study, rejections
from matplotlib.text import Text
from project import SHIPPED
from scipy import stats
from typesetting import assert_clean, needs_latex, typeset

from sparsedep.plugins.catalog import Style
from sparsedep.render import canvas, kinds, labels, latex, layout, markup, verdicts
from sparsedep.render.blocks import Table

LABEL = r"_a_b 5% & $x$ #{}~^\<ξ>|"
BOTH = ("before", "current")
GRID = [{"beta": 0.6, "gamma": [0.5, 0.7, 1.0]}, {"beta": 0.2, "gamma": [0.1, 0.3]}]
SMALL = {"tests": ["hc", "hc_rank"], "grid": GRID, "n": 1000}
EXPERIMENTS = {
    "small": SMALL,
    "twice": SMALL,  # made up with twice the replicates
    "larger": SMALL | {"n": 100_000},
    "signs": SMALL | {"n": 100_000, "both_signs": True},
    "words": {
        "model": "shared_hits",
        "tests": ["hc_rank"],
        "parameters": {"effects": ["signed", "absolute"], "shared": 5, "own": 0, "shift": 2},
    },
    "heavy": SMALL | {"margins": ["normal", "heavy"]},
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    return Study(folder, styles={"hc": {"label": LABEL}}, experiments=EXPERIMENTS)


def build(study, name="new", **keys):
    return kinds.build(study.results("tables", name, **keys))


@cache
def shipped(study, name):
    return build(study, name)


def draw(study, name="new", fit=False, **keys):
    results = study.results("figures", name, **keys)
    with canvas.journal_style(results.entry.look):
        figure = kinds.draw(results)
        if fit:
            layout.fit(figure, results.entry.look)
    return figure


def power(test, cells, run="current"):
    return np.array([rejections(test, cell, run) / REPLICATES for cell in cells])


def curves(axes):
    return [container.lines[0] for container in axes.containers]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def titles(figure):
    return [axes.get_title("left") for axes in figure.axes]


@pytest.mark.parametrize("name", SHIPPED["figures"])
def test_every_figure_fits_and_its_labels_stay_text(study, name):
    figure = draw(study, name, fit=True)
    assert list(layout.faults(figure)) == []
    shown = [text for text in figure.findobj(Text) if "$x$" in text.get_text()]
    assert bool(shown) == ("hc" in study.config.figures[name].tests)
    assert not any(text.get_parse_math() for text in shown)
    assert all(LABEL.replace(" ", "") in "".join(text.get_text().split()) for text in shown)


def test_figure_1_follows_the_paper_s_caption(study):
    figure = draw(study, "figure1")
    for axes, boundary in zip(figure.axes, (0.3, 0.1, 0.4, 1.2), strict=True):
        level, vertical = axes.lines[:2]
        assert (level.get_ydata()[0], vertical.get_xdata()[0]) == pytest.approx((0.05, boundary))
        found = curves(axes)
        assert [curve.get_linestyle() for curve in found] == ["-", "-", "-", "-", "--"]
        assert found[3].get_color() == found[4].get_color()
        assert len({curve.get_marker() for curve in found}) == 5
        assert axes.get_ylim() == (-0.03, 1.03)
    dense, sparse = "γ, where ρ = n⁻ᵞ", "γ, where ρ = 1 − n⁻ᵞ"
    assert [axes.get_xlabel() for axes in figure.axes] == [dense, dense, sparse, sparse]
    assert legend(figure)[:5] == ["LRT", "Pearson", "Extremes", LABEL, "Plug-in HC"]
    keys = [(line.get_color(), line.get_marker()) for line in figure.legends[0].legend_handles]
    assert keys[:5] == [(curve.get_color(), curve.get_marker()) for curve in found]


def test_each_point_and_each_end_of_a_bar_is_that_of_its_cell(study):
    figure, tests = draw(study, "figure1"), study.config.figures["figure1"].tests
    grid = study.config.experiments["paper"].grid
    for k, (axes, panel) in enumerate(zip(figure.axes, grid, strict=True)):
        cells = range(11 * k, 11 * k + 11)
        for test, container in zip(tests, axes.containers, strict=True):
            x, y = container.lines[0].get_data()
            assert list(x) == pytest.approx(panel.gamma, abs=0.0101 * np.ptp(panel.gamma))
            assert list(y) == pytest.approx(power(test, cells))
            tried = (stats.binomtest(rejections(test, cell), REPLICATES) for cell in cells)
            ends = np.array([each.proportion_ci(method="wilson") for each in tried])
            bars = np.array(container.lines[2][0].get_segments())
            assert bars[:, :, 1] == pytest.approx(ends, abs=1e-6)
            assert bars[:, 0, 0] == pytest.approx(list(x))


def test_panels_come_in_the_config_s_order(study):
    entry = {"kind": "curves", "experiment": "small"}
    assert titles(draw(study, **entry)) == ["(a) Sparse: β = 0.6", "(b) Dense: β = 0.2"]
    turned = draw(study, **entry, beta=[0.2, 0.6])
    assert titles(turned) == ["(a) Dense: β = 0.2", "(b) Sparse: β = 0.6"]
    assert list(curves(turned.axes[0])[0].get_ydata()) == pytest.approx(power("hc", [3, 4]))
    assert titles(draw(study, **entry, beta=0.2)) == ["(a) Dense: β = 0.2"]


def test_two_experiments_in_one_panel_are_drawn_apart(study):
    entry = {"kind": "curves", "experiment": ["small", "twice"], "tests": ["hc_rank"]}
    figure = draw(study, **entry)
    assert legend(figure)[:2] == ["HC rank, small", "HC rank, twice"]
    assert [len(curve.get_xdata()) for curve in curves(figure.axes[0])] == [3, 3]
    stamp = labels.scale(study.results("figures", "new", **entry))
    assert stamp == "n = 10³; 20 replicates in small, 40 replicates in twice"
    table = build(study, **entry | {"kind": "power"})[0]
    assert [row[0] for row in table.rows] == legend(figure)[:2]
    with pytest.raises(ValueError, match="verdicts cannot show two experiments that share a cell"):
        build(study, **entry | {"kind": "verdicts"})


def test_a_curve_along_n_runs_through_experiments_that_differ_in_nothing_else(study):
    entry = {"kind": "curves", "x": "n", "beta": 0.2, "tests": ["hc_rank"]}
    axes = draw(study, **entry, experiment=["small", "larger"]).axes[0]
    assert [list(curve.get_xdata()) for curve in curves(axes)] == [[1000, 100_000]]
    assert axes.get_xscale() == "log"
    assert len(curves(draw(study, **entry, experiment=["small", "signs"]).axes[0])) == 2


def test_values_that_are_text_stand_over_their_own_ticks(study):
    (axes,) = draw(study, kind="curves", experiment="words", x="effects").axes
    ticks = [label.get_text() for label in axes.get_xticklabels()]
    found = {ticks[round(x)]: y for x, y in curves(axes)[0].get_xydata()}
    assert found == dict(zip(["signed", "absolute"], power("hc_rank", [0, 1]), strict=True))


def test_the_phase_diagram_shades_each_cell_by_its_power(study):
    mesh = draw(study, "phase", tests=["hc"]).axes[0].collections[0]
    assert np.asarray(mesh.get_array()).T.ravel() == pytest.approx(power("hc", range(96)))


def test_the_points_of_half_power_are_those_of_their_n(study):
    results = study.results("figures", "half_power", tests=["lrt"], beta=0.6)
    rows = results.pvalues
    rows["pvalue"] = np.where(rows.gamma > np.where(rows.n == 1000, 0.75, 0.45), 0.01, 0.5)
    with canvas.journal_style():
        (curve,) = curves(kinds.draw(results).axes[0])
    assert curve.get_xydata() == pytest.approx(np.array([[1000, 0.75], [10**6, 0.45]]))


def test_two_runs_get_a_curve_and_a_row_each(study):
    entry = {"experiment": "small", "tests": ["hc_rank"], "runs": BOTH}
    figure, table = draw(study, kind="curves", **entry), build(study, kind="power", **entry)[0]
    for k, run in enumerate(BOTH):
        expected = power("hc_rank", range(3), run)
        assert legend(figure)[k] == f"HC rank, {run}"
        assert list(curves(figure.axes[0])[k].get_ydata()) == pytest.approx(expected)
        assert table.rows[k] == [f"HC rank, {run}", *(f"{p:.2f}" for p in expected)]
    before, current = curves(figure.axes[0])
    assert before.get_color() == current.get_color()
    assert before.get_linestyle() != current.get_linestyle()


@pytest.mark.parametrize("name", {e["kind"]: k for k, e in SHIPPED["tables"].items()}.values())
def test_every_kind_of_table_shows_two_runs(study, name):
    both = build(study, name, runs=BOTH)
    assert "the saved run before" in both[0].note
    assert "the current run" in both[-1].note
    rows = [row[1:] for table in both for row in table.rows]
    alone = [row[1:] for table in shipped(study, name) for row in table.rows]
    assert all(row in rows for row in alone)
    assert len(rows) == 2 * len(alone)


def test_the_wrong_margins_are_marked_where_they_apply(study):
    figure = draw(study, kind="curves", experiment="heavy", beta=0.6)
    assert [[c.get_alpha() for c in curves(axes)] for axes in figure.axes] == [
        [None, None],
        [0.3, None],
    ]
    assert [title[-1] == "†" for title in titles(figure)] == [False, True]
    assert legend(figure)[:2] == [f"{LABEL} †", "HC rank"]
    normal, heavy = build(study, kind="power", experiment="heavy", beta=0.6)
    assert "†" not in str(normal)
    assert [row[0] for row in heavy.rows] == [f"{LABEL} †", "HC rank"]
    assert heavy.note.startswith("† Not valid")
    assert all("†" in table.note for table in shipped(study, "margins"))
    assert [cell[-1] == "†" for cell in shipped(study, "margins")[0].rows[0][1:3]] == [False, True]


def test_a_figure_states_its_size(study):
    assert labels.scale(study.results("figures", "figure1")) == "n = 10⁶; 20 replicates"


def test_curves_differ_in_grey_whatever_their_styles():
    styles = {f"plain{k}": Style("") for k in range(20)} | dict.fromkeys("ab", Style("", "k", "o"))
    lines = canvas.lines(styles).values()
    assert len({(line["marker"], line["linestyle"]) for line in lines}) == 22


def test_tests_with_the_same_style_get_different_colours(study):
    figure = draw(study, "figure1", tests=["pearson", "spearman", "hc", "lrt_u"], beta=0.2)
    assert len({curve.get_color() for curve in curves(figure.axes[0])}) == 4


def test_the_power_and_size_tables_hold_the_right_numbers(study):
    tables = build(study, "power")
    assert tables[2].header[:3] == ["γ", "0.1", "0.2"]
    assert tables[2].rows[0] == ["LRT", *(f"{p:.2f}" for p in power("lrt", range(22, 33)))]
    assert "β = 0.6, n = 10⁶, from 20 replicates" in tables[2].caption
    reach = 0.75 - stats.binomtest(15, 20).proportion_ci(method="wilson").low  # the LRT's longest
    (alone,) = build(study, "power", beta=0.6, tests=["lrt"])
    assert f"reach at most {reach:.2f} to either side" in alone.caption
    assert build(study, "power", digits=3)[0].rows[0][1:3] == ["0.950", "0.900"]
    lower, upper = stats.binomtest(18, 20).proportion_ci(method="wilson")
    second = ["LRT", "β = 0.4, γ = 0.085", "18", "0.900", f"[{lower:.3f}, {upper:.3f}]"]
    assert build(study, "size")[0].rows[1] == second


def test_the_tables_of_the_extensions_hold_the_right_numbers(study):
    every, _, lead = shipped(study, "shortfall")
    gap = power("lrt", range(44)) - power("hc", range(44))
    (row,) = (row for row in every.rows if row[0] == LABEL)
    assert (row[1][:4], row[2][:5]) == (f"{gap.max():.2f}", f"{gap.mean():.3f}")
    first = range(11)
    better = np.maximum(power("spearman", first), power("hc_rank", first))
    assert lead.rows[0][1].startswith(f"{np.mean(power('adaptive_rank', first) - better):.3f}")
    gains = [row[1].split()[0].replace("−", "-") for row in shipped(study, "ablation")[0].rows]
    steps = "hc hc_plus,hc_plus hc_range,hc_range hc_scores,hc_scores hc_rank,hc_range hc_uniform"
    pairs = [step.split() for step in f"{steps},hc_uniform hc_rank,hc hc_rank".split(",")]
    expected = [np.mean(power(new, first) - power(old, first)) for old, new in pairs]
    assert list(map(float, gains)) == pytest.approx(expected, abs=5e-4)


def test_the_margins_table_keeps_its_order_whatever_the_grid_s(study):
    found = study.results("tables", "margins")
    found.power = found.power[::-1].assign(power=lambda table: table.beta.fillna(0.05))
    table = kinds.build(found)[0]
    assert "size / power at β = 0.2, γ = 0.2 / power at β = 0.6" in table.caption
    assert table.rows[0][1].startswith("0.05/0.20/0.60")


def test_missing_replicates_are_not_counted_as_acceptances(study):
    results = study.results("tables", "new", kind="power", experiment=["small", "twice"])
    rows = results.pvalues
    results.pvalues = rows[(rows.experiment == "small") == (rows.beta == 0.2)]
    with pytest.raises(ValueError, match="as many replicates in every experiment"):
        results.rejected("hc")


def test_the_verdicts_follow_the_numbers(study):
    page = markup.as_markdown(list(verdicts.page(study.results("claims", "paper"))))
    assert "HC is far less powerful than the LRT.\n\nVerdict: confirmed." in page
    assert "HC rank is powerless.\n\nVerdict: not confirmed." in page


def test_labels_stay_text_in_html_and_markdown():
    table = [Table("<b>", ["a|b"], [["*c* & <i>"], [r"$\tau_b$ $a_1<b$ $5"]])]
    assert "<td>*c* &amp; &lt;i&gt;</td>" in markup.as_html("t", table)
    assert r"| \*c\* \& \<i> |" in markup.as_markdown(table)
    assert r"| a\|b |" in markup.as_markdown(table)
    assert r"| $\tau_b$ \$a\_1\<b\$ \$5 |" in markup.as_markdown(table)


@needs_latex
def test_the_tables_compile_and_fit_a_page_or_a_column(study, tmp_path):
    tables = {name: shipped(study, name) for name in study.config.tables}
    tables["difference"] = kinds.build(
        study.results("tables", "power", kind="difference", beta=0.6)
    )
    rows = [["[y] " + "long label " * 2 + "W" * 30, *["0.123"] * 29]] * 40
    tables["huge"] = [Table(LABEL, ["[x]"] * 30, rows)]
    column = r"\usepackage{booktabs}\textwidth=162mm\columnsep=6mm"  # 78 mm each

    def body(**look):
        return "\n\\clearpage\n".join(latex.floats(t, name, look) for name, t in tables.items())

    assert r"\label{tab:size}" in body()
    assert r"\label{tab:power:2}" in body()
    assert_clean(*typeset(tmp_path, body()))
    assert_clean(*typeset(tmp_path, body(width="78mm"), "twocolumn,12pt", column))
    bare = latex.floats(tables["power"], "", {"width": "78mm", "float": False})
    wide = latex.floats(tables["power"], "wide", {"width": "162mm"})
    assert_clean(*typeset(tmp_path, f"{bare}\n{wide}", "twocolumn", column))
