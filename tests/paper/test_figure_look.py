"""The keys that fit a figure to a journal, and the files that a figure's job writes."""

import re
import shutil
import subprocess
import warnings
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from made_up import Study
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.text import Text
from matplotlib.ticker import MultipleLocator
from paper import figure as script
from PIL import Image

from sparsedep.render import canvas, kinds, layout, text

LONG = "A rank test with a name that is far longer than any one column of a journal is wide"
ONE = {"beta": 0.6, "tests": ["hc", "lrt"]}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("tables"))


def fitted(study, name="figure1", **keys):
    results = study.results("figures", name, **keys)
    with canvas.journal_style(results.entry.look):
        figure = kinds.draw(results)
        canvas.stamp(figure, LONG)
        layout.fit(figure, results.entry.look)
    return figure


def written(study, folder, name="figure1", **keys):
    entry = study.entry("figures", name, **keys)
    paths = [folder / f"figure.{form}" for form in ("png", "pdf", "html")]
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        script.main(entry, name, *study.files(entry), *paths)
    return paths


@pytest.fixture
def saved(monkeypatch):
    """The figures that a job would save, for tests that need no files."""
    found = []

    def keep(figure, png, _pdf, **_):
        found.append(figure)
        png.write_bytes(b"")

    monkeypatch.setattr(canvas, "save", keep)
    return found


def test_the_page_has_exactly_the_size_asked_for_and_every_glyph(study, tmp_path):
    look = {"width": "84mm", "height": 2.5, "font": "STIX", "stamp": False}
    sheet = {"savefig.bbox": "tight", "text.usetex": True}
    png, pdf, html = written(study, tmp_path, runs=("old",), **ONE, **look, style_sheet=sheet)
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", pdf.read_bytes())
    assert (float(box[1]), float(box[2])) == pytest.approx((84 / 25.4 * 72, 180), abs=1e-6)
    assert b"STIXGeneral" in pdf.read_bytes()
    assert b"LastResort" not in pdf.read_bytes()
    about = "with 95% intervals. From the saved run old."
    assert about.encode() in pdf.read_bytes()
    assert about in Image.open(png).info["Description"]
    assert about in html.read_text()
    edge = Image.open(png).convert("L")
    edge.paste(255, (2, 2, edge.width - 2, edge.height - 2))
    assert edge.getextrema() == (255, 255)


def printed(pdf):
    """Each run of text in a finished PDF, with its font's name and size. All are TrueType."""
    if not shutil.which("pdffonts"):
        pytest.skip("Poppler's programs are not installed")
    listed = subprocess.run(["pdffonts", pdf], capture_output=True, text=True, check=True)
    assert not listed.stderr
    assert all(re.search("TrueType .* yes +yes +yes", f) for f in listed.stdout.splitlines()[2:])
    command = ["pdftohtml", "-xml", "-stdout", "-zoom", "1", "-fontfullname", pdf]
    page = ElementTree.fromstring(subprocess.check_output(command))
    used = {f.get("id"): (f.get("family")[7:], int(f.get("size"))) for f in page.iter("fontspec")}
    return {"".join(run.itertext()).strip(): used[run.get("font")] for run in page.iter("text")}


@pytest.mark.parametrize("look", [{"font": "cmr10"}, {"style_sheet": {"font.family": "cmr10"}}])
def test_tex_s_font_sets_only_the_characters_that_it_really_has(study, tmp_path, look):
    styles = {"hc": {"label": "a_b, p < 0.05"}, "lrt": {"label": r"$q \le \alpha > 1$"}}
    found = printed(written(study, tmp_path, **ONE, **look, width="84mm", styles=styles)[1])
    assert found["Level 0.05"][0] == "Cmr10"
    assert found["a_b, p < 0.05"][0].startswith("STIXGeneral")
    in_roman = "".join(run for run, (font, _) in found.items() if font == "Cmr10")
    assert "0.4" in in_roman and in_roman.isascii() and not {*"<>_\\$"} & {*in_roman}
    everything = "".join(found).replace(" ", "")
    assert "10⁶" in everything and "≤α>1" in everything


@pytest.mark.parametrize("sheet", ["classic", "default", {"pdf.use14corefonts": True}])
def test_no_sheet_changes_how_the_fonts_are_embedded(study, tmp_path, sheet):
    assert printed(written(study, tmp_path, **ONE, style_sheet=sheet)[1])["HC"][0] == "DejaVuSans"


def test_a_sheet_sets_the_font_and_the_resolution_and_a_matplotlibrc_nothing(study, tmp_path):
    sheet = {"font.size": 12, "font.sans-serif": "STIXGeneral", "legend.fontsize": 6}
    png, pdf, _ = written(study, tmp_path, **ONE, style_sheet=sheet | {"savefig.dpi": 100})
    found = printed(pdf)
    title = next(run for run in found if run.startswith("(a)"))
    sizes = {run: found[run] for run in (title, "0.4", "HC")}
    assert {font for font, _ in sizes.values()} == {"STIXGeneral-Regular"}
    assert [size for _, size in sizes.values()] == [12, 11, 6]
    assert Image.open(png).width == 650
    plain = written(study, tmp_path, **ONE)[1].read_bytes()
    with mpl.rc_context({"axes.grid": True, "font.family": "serif"}):
        assert written(study, tmp_path, **ONE)[1].read_bytes() == plain


def test_ticks_that_are_formulas_take_no_more_room(study):
    plain, formulas = (
        fitted(study, width="84mm", style_sheet={"axes.formatter.use_mathtext": choice})
        for choice in (False, True)
    )
    widths = [figure.axes[0].get_position().width for figure in (plain, formulas)]
    assert widths[1] == pytest.approx(widths[0], rel=0.05)


def test_a_font_that_cannot_be_embedded_is_refused(study, tmp_path, monkeypatch):
    font, names = FontBuilder(1000, isTTF=False), [".notdef", "P"]
    font.setupGlyphOrder(names)
    font.setupCharacterMap({ord("P"): "P"})
    font.setupCFF(
        "Outlines", {}, {n: T2CharStringPen(500, None).getCharString() for n in names}, {}
    )
    font.setupHorizontalMetrics(dict.fromkeys(names, (500, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Outlines", "styleName": "Regular"})
    font.setupOS2()
    font.save(tmp_path / "outlines.otf")
    monkeypatch.setattr(fontManager, "ttflist", [*fontManager.ttflist])
    fontManager.addfont(tmp_path / "outlines.otf")
    with pytest.raises(ValueError, match=r"font Outlines, whose PostScript \(CFF\) outlines"):
        fitted(study, **ONE, font="Outlines")


def test_the_stamp_names_a_saved_run_and_a_caution_outlasts_it(study, tmp_path, saved):
    written(study, tmp_path, runs=("old",), **ONE)
    written(study, tmp_path, runs=("old",), **ONE, stamp=False)
    written(study, tmp_path, "new", kind="curves", experiment="margins", beta=0.6, stamp=False)
    stamps = [figure.get_suptitle() for figure in saved]
    assert stamps[:2] == ["n = 10⁶; 20 replicates. From the saved run old.", ""]
    assert stamps[2].startswith("† Not valid")


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("figure1", {"styles": {"hc": {"label": LONG}}, "legend": "above", "xlabel": LONG}),
        ("figure3", {"legend": "right", "columns": 1, "font_size": 9}),
        ("figure3", {"kind": "difference"}),
        ("half_power", {"beta": [0.2, 0.6], "tests": ["hc"]}),
        ("phase", {"tests": ["hc"]}),
        ("crossing", {"tests": ["lrt_rank"]}),
        ("omnibus", {"experiment": "hits_small", "tests": ["omnibus"]}),
    ],
)
def test_every_kind_shows_two_runs_at_80_mm(study, name, keys):
    figure = fitted(study, name, runs=("before", "current"), width="80mm", **keys)
    assert figure.get_figwidth() == pytest.approx(80 / 25.4)
    figure.canvas.draw()
    ink = np.asarray(figure.canvas.buffer_rgba())[..., :3].min(axis=2) < 255
    assert ink[1:-1, 1:-1].any()
    assert not ink[[0, -1]].any() and not ink[:, [0, -1]].any()  # nothing runs off the page
    shown = " ".join(each.get_text() for each in figure.findobj(Text)).split()
    assert {"before", "current"} <= {word.strip(",") for word in shown}


def test_faults_are_found():
    figure = Figure(figsize=(3, 3))
    figure.text(0.2, 0.5, "one")
    figure.text(0.22, 0.5, "other")
    figure.text(0.95, 0.2, "outside")
    figure.text(-0.02, 0.8, "left")
    found = set(layout.faults(figure))
    assert found == {"'one' overlaps 'other'", "'outside' is cut off", "'left' is cut off"}


def test_crowded_numbers_are_thinned_and_crowded_words_turned():
    with canvas.journal_style({"width": "80mm"}):
        figure, (numbers, words) = canvas.panels(2)
        numbers.xaxis.set_major_locator(MultipleLocator(0.05))
        words.set_xticks(range(5), ["crowded"] * 5)
        layout.fit(figure, {"width": "80mm"})
    assert 2 <= len(numbers.get_xticks()) < 10
    assert [label.get_rotation() for label in words.get_xticklabels()] == [90] * 5


def test_what_cannot_fit_is_an_error(study):
    with pytest.raises(ValueError, match=r"does not fit 84 by 20 mm, as .*; change its width"):
        fitted(study, **ONE, width="84mm", height="20mm")


def test_the_keys_reach_the_figure(study):
    look = {"columns": 1, "font_size": 10, "xlabel": "Strength", "xscale": "log"}
    sheet = ["ggplot", {"lines.linewidth": 2.5, "font.size": 20}]
    figure = fitted(study, "figure3", **look, legend="lower right", style_sheet=sheet)
    first, second = figure.axes
    assert first.get_position().y0 > second.get_position().y1
    assert (second.get_xlabel(), second.get_xscale()) == ("Strength", "log")
    assert second.xaxis.label.get_fontsize() == 10
    assert second.containers[0].lines[0].get_linewidth() == 2.5
    assert second.get_facecolor() != (1, 1, 1, 1)
    assert first.get_legend()
    assert not figure.legends
    assert not fitted(study, **ONE, legend="none").legends


def test_defaults_hold_for_all_figures_unless_an_entry_differs(tmp_path):
    own = {"figure2": {"width": 5}}
    config = Study(tmp_path, figure_defaults={"width": "84mm"}, figures=own).config
    assert [config.figures[name].look["width"] for name in ("figure1", "figure2")] == ["84mm", 5]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"width": 84}, "width: 84 is out of range"),
        ({"width": "84 furlongs"}, "such as 84mm"),
        ({"width": "2mm"}, "from 0.5 to 50 inches"),
        ({"font": "No Such Font"}, "font: No Such Font is not one of DejaVu Sans"),
        ({"style_sheet": {"font.sans-serif": "Nil"}}, "font: Nil is not one of DejaVu Sans"),
        ({"style_sheet": "nosuch"}, "nosuch is not a file, nor one of .*ggplot"),
        ({"style_sheet": {"axes.gird": True}}, "style_sheet: .*axes.gird"),
        ({"styles": {"hc": {"label": "a\U0010fffd"}}}, r"no installed font has \(U\+10FFFD\)"),
    ],
)
def test_a_bad_look_is_refused_by_name(study, keys, message):
    with pytest.raises(ValueError, match=message):
        fitted(study, **ONE, **keys)


def test_only_a_formula_is_set_as_mathematics(study):
    styles = {"hc": {"label": r"Kendall's $\tau$ for $5"}, "lrt": {"label": "$5 or $6"}}
    found = fitted(study, **ONE, styles=styles).legends[0].get_texts()
    assert [(each.get_text(), each.get_parse_math()) for each in found[:2]] == [
        (r"Kendall's $\tau$ for \$5", True),
        ("$5 or $6", False),
    ]
    assert not any(map(text.has_mathematics, ["$x$", "$5_000 to $6_000", r"\$a_b$", "a_$ b_$"]))
    with pytest.warns(UserWarning, match="shown as typed"):
        assert not text.has_mathematics(r"$\nosuchcommand$")


def test_a_kind_of_the_user_s_own(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "figures").mkdir()
    start = "from matplotlib.figure import Figure\ndef draw(results):\n    figure = Figure()\n"
    plot = "    figure.add_subplot(yscale='log').plot(results.power.gamma, results.power.power)\n"
    (tmp_path / "figures/own.py").write_text(f"{start}{plot}    return figure\n")
    (tmp_path / "figures/slip.py").write_text(f"{start}    return 1 / 0\n")
    (tmp_path / "figures/mute.py").write_text(start)
    (tmp_path / "figures/curves.py").write_text(start)
    assert "uses the built-in kind curves" in Study(tmp_path).config.left_out["figures.figure1"]
    figure = fitted(study, kind="own", width="84mm", xlabel="Mine", xscale="log")
    assert figure.get_figwidth() == pytest.approx(84 / 25.4)
    assert (figure.axes[0].get_xlabel(), figure.axes[0].get_xscale()) == ("Mine", "log")
    for keys, message in [
        ({"kind": "slip"}, "figures/slip.py, line 4: ZeroDivisionError"),
        ({"kind": "mute"}, "figures/mute.py: draw must return a Matplotlib Figure"),
        ({"kind": "own", "runs": ("a", "b")}, "one run at a time, as figures/own.py does not set"),
    ]:
        with pytest.raises(ValueError, match=message):
            written(study, tmp_path, **keys)
