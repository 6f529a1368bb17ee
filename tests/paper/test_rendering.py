"""Every figure and table of the config, on made-up p-values with known power."""

import io
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.text import Text
from project import ROOT, SHIPPED

from sparsedep.plugins import loading, lookup
from sparsedep.plugins.catalog import Style
from sparsedep.render import canvas, labels, latex, markup, verdicts
from sparsedep.render.blocks import Table
from sparsedep.study import pvalues, result_tables
from sparsedep.study.config import resolve
from sparsedep.study.summaries import Results

LABEL = r"_a_b 5% & $x$ #{}~^\<ξ>|"
CONFIG = resolve(SHIPPED | {"replicates": 10, "styles": {"hc": {"label": LABEL}}}, ROOT)
POWER = {"lrt": 0.9, "hc": 0.2, "hc_plus": 0.5, "hc_rank": 0.7, "adaptive_rank": 0.8}  # others 0.6


def made_up(name, folder):
    """An experiment's tables, through the code that the jobs use to write them."""
    columns, batches = {}, {}
    for key, setting in enumerate(CONFIG.experiments[name].settings()):
        columns[key], batches[key] = setting.columns, []
        for *_, panel in setting.panels():
            found = np.zeros((10, len(panel.cells.values), len(panel.tests), 2))
            power = np.array([POWER.get(test.name, 0.6) for test in panel.tests])
            found[..., 1] = np.where(np.arange(10)[:, None, None] < 10 * power, 0.01, 0.5)
            batches[key].append(io.StringIO(pvalues.as_text(panel, range(10), found)))
    table = result_tables.collect(columns, batches)
    result_tables.write(folder / f"pvalues-{name}.tsv", table)
    result_tables.write(folder / f"power-{name}.tsv", result_tables.power(table, 0.05))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")

    def load(entry):
        for name in entry.experiments:
            if not (folder / f"power-{name}.tsv").exists():
                made_up(name, folder)
        files = ([folder / f"{k}-{e}.tsv" for e in entry.experiments] for k in ("power", "pvalues"))
        return Results(entry, *files)

    return load


def build(results, name):
    entry = CONFIG.tables[name]
    return list(loading.load(lookup.kinds("tables")[entry.kind]).build(results(entry)))


def draw(results, name, folder):
    entry = CONFIG.figures[name]
    with canvas.journal_style():
        figure = loading.load(lookup.kinds("figures")[entry.kind]).draw(results(entry))
        canvas.save(figure, folder / "figure.png")
    return figure


@pytest.mark.parametrize("name", CONFIG.figures)
def test_labels_stay_text_in_figures(results, name, tmp_path):
    shown = [
        text for text in draw(results, name, tmp_path).findobj(Text) if LABEL in text.get_text()
    ]
    assert bool(shown) == ("hc" in CONFIG.figures[name].tests)
    assert not any(text.get_parse_math() for text in shown)


def test_figure_1_follows_the_paper_s_caption(results, tmp_path):
    figure = draw(results, "figure1", tmp_path)
    for axes, boundary in zip(figure.axes, (0.3, 0.1, 0.4, 1.2), strict=True):
        level, vertical = axes.lines[:2]
        assert (level.get_ydata()[0], vertical.get_xdata()[0]) == pytest.approx((0.05, boundary))
        curves = [container.lines[0] for container in axes.containers]
        assert [curve.get_ydata()[0] for curve in curves] == [0.9, 0.6, 0.6, 0.2, 0.6]
        assert [curve.get_linestyle() for curve in curves] == ["-", "-", "-", "-", "--"]
        assert curves[3].get_color() == curves[4].get_color()
        assert len({curve.get_marker() for curve in curves}) == 5
        assert all(container.has_yerr for container in axes.containers)


def test_a_figure_states_its_size(results):
    assert labels.scale(results(CONFIG.figures["figure1"])) == "n = 10⁶; 10 replicates"


def test_curves_differ_in_grey_whatever_their_styles():
    styles = {f"plain{k}": Style("") for k in range(20)} | dict.fromkeys("ab", Style("", "k", "o"))
    lines = canvas.lines(styles).values()
    assert len({(line["marker"], line["linestyle"]) for line in lines}) == 22


def test_the_tables_hold_the_right_numbers(results):
    assert build(results, "power")[0].rows[0] == ["LRT", *["0.90"] * 11]
    every, _, lead = build(results, "shortfall")
    assert [row[2][:5] for row in every.rows if row[0] == LABEL] == ["0.700"]
    assert lead.rows[0][1].startswith("0.100")
    gains = [row[1].split()[0] for row in build(results, "ablation")[0].rows]
    assert gains == ["0.300", "0.100", "0.000", "0.100", "0.000", "0.100", "0.500"]


def test_the_margins_table_keeps_its_order_whatever_the_grid_s(results):
    found = results(CONFIG.tables["margins"])
    found.power = found.power[::-1].assign(power=lambda table: table.beta.fillna(0.05))
    table = next(loading.load(lookup.kinds("tables")["margins"]).build(found))
    assert "size / power at β = 0.2, γ = 0.2 / power at β = 0.6" in table.caption
    assert table.rows[0][1] == "0.05/0.20/0.60"


def test_the_verdicts_follow_the_numbers(results):
    page = markup.as_markdown(list(verdicts.page(results(CONFIG.claims["paper"]))))
    assert "HC is far less powerful than the LRT.\n\nVerdict: confirmed." in page
    assert "HC rank is powerless.\n\nVerdict: not confirmed." in page


def test_labels_stay_text_in_html_and_markdown():
    table = [Table("<b>", ["a|b"], [["*c* & <i>"]])]
    assert "<td>*c* &amp; &lt;i&gt;</td>" in markup.as_html("t", table)
    assert r"| \*c\* \& \<i> |" in markup.as_markdown(table)
    assert r"| a\|b |" in markup.as_markdown(table)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_tables_compile_and_fit_the_page(results, tmp_path):
    huge = Table(LABEL, ["[x]"] * 30, [["[y] " + "long label " * 2, *["0.123"] * 29]] * 80)
    floats = [latex.floats(build(results, name), name) for name in CONFIG.tables] + [
        latex.floats([huge], "huge")
    ]
    body = "\n\\clearpage\n".join(floats)
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "all.tex").write_text(preamble + body + r"\end{document}")
    assert r"\label{tab:size}" in body
    command = ["pdflatex", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    assert "multiply" not in done.stdout
    assert "too large" not in done.stdout
