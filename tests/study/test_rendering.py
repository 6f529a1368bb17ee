"""Every figure and table of the config, on made-up p-values with known power."""

import shutil
import subprocess
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
import yaml
from matplotlib.text import Text
from project import ROOT

from sparsedep.render import canvas, latex, markup, verdicts
from sparsedep.render.blocks import Table
from sparsedep.study import tables
from sparsedep.study.config import resolve
from sparsedep.study.plan import Plan
from sparsedep.study.summaries import Results

LABEL = r"_a_b 5% & $x$ #{}~^\<ξ>|"
RAW = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
CONFIG = resolve(RAW | {"replicates": 10, "styles": {"hc": {"label": LABEL}}}, ROOT)
POWER = {"lrt": 0.9, "hc": 0.2, "hc_plus": 0.5, "hc_rank": 0.7, "adaptive_rank": 0.8}  # others 0.6


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder, plan = tmp_path_factory.mktemp("tables"), Plan(CONFIG, ROOT / "scripts")

    def load(entry):
        files = {
            kind: folder / f"{entry['experiment']}-{kind}.tsv" for kind in ("pvalues", "power")
        }
        if not files["power"].exists():
            rows = [
                series["setting"] | cell | {"replicate": k, "statistic": 0.0}
                for series in plan.jobs[f"results/pvalues/{entry['experiment']}.tsv"].spec["series"]
                for cell in series["cells"]
                for k in range(10)
            ]
            table = pd.DataFrame(rows)
            table["pvalue"] = np.where(
                table.replicate < 10 * table.test.map(POWER).fillna(0.6), 0.01, 0.5
            )
            tables.write(files["pvalues"], table)
            tables.write(files["power"], tables.power(tables.read(files["pvalues"]), 0.05))
        return Results(entry | files)

    return load


def build(results, name):
    entry = CONFIG["tables"][name]
    return list(import_module(f"sparsedep.render.tables.{entry['kind']}").build(results(entry)))


def draw(results, name, folder):
    entry = CONFIG["figures"][name]
    with canvas.journal_style():
        figure = import_module(f"sparsedep.render.figures.{entry['kind']}").draw(results(entry))
        canvas.save(figure, folder / "figure.png")
    return figure


@pytest.mark.parametrize("name", CONFIG["figures"])
def test_labels_stay_text_in_figures(results, name, tmp_path):
    shown = [
        text for text in draw(results, name, tmp_path).findobj(Text) if LABEL in text.get_text()
    ]
    assert bool(shown) == ("hc" in CONFIG["figures"][name]["tests"])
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


def test_the_tables_hold_the_right_numbers(results):
    assert build(results, "power")[0].rows[0] == ["LRT", *["0.90"] * 11]
    every, _, lead = build(results, "shortfall")
    assert [row[2][:5] for row in every.rows if row[0] == LABEL] == ["0.700"]
    assert lead.rows[0][1].startswith("0.100")
    gains = [row[1].split()[0] for row in build(results, "ablation")[0].rows]
    assert gains == ["0.300", "0.100", "0.000", "0.100", "0.000", "0.100", "0.500"]


def test_the_margins_table_keeps_its_order_whatever_the_grid_s(results):
    found = results(CONFIG["tables"]["margins"])
    found.power = found.power[::-1].assign(power=lambda table: table.beta.fillna(0.05))
    table = next(import_module("sparsedep.render.tables.margins").build(found))
    assert "size / power at β = 0.2, γ = 0.2 / power at β = 0.6" in table.caption
    assert table.rows[0][1] == "0.05/0.20/0.60"


def test_the_verdicts_follow_the_numbers(results):
    page = markup.as_markdown(list(verdicts.page(results(CONFIG["claims"]["paper"]))))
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
    floats = [latex.floats(build(results, name)) for name in CONFIG["tables"]] + [
        latex.floats([huge])
    ]
    body = "\n\\clearpage\n".join(floats)
    preamble = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "all.tex").write_text(preamble + body + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    assert "too large" not in done.stdout
