"""The tables and the quoted numbers, as pdflatex sets them."""

import re

import pandas as pd
import pytest
from made_up import Study, rejections
from paper import table as script
from project import ROOT
from typesetting import assert_clean, needs_latex, typeset

from sparsedep.render import labels, latex, latex_text, numbers
from sparsedep.render.blocks import Table

LABEL = r"_a_b 5% & $x$ #{}~^\<ξ>|"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("tables"), styles={"hc": {"label": LABEL}})


def written(study, folder, name="power", **keys):
    entry = study.entry("tables", name, **keys)
    paths = [folder / f"table.{form}" for form in ("tex", "md", "html")]
    script.main(entry, name, *study.files(entry), *paths)
    return [path.read_text() for path in paths]


def cells(tex):
    """Each cell of a .tex file, by the names of its row and its column."""
    found = {}
    for part in re.findall(r"\\toprule\n(.*?)\\bottomrule", tex, re.S):
        lines = part.replace("\\midrule\n", "").splitlines()
        header, *rows = ([c.strip("{} \\") for c in line.split("&")] for line in lines)
        found |= {(row[0], header[k]): row[k] for row in rows for k in range(1, len(row))}
    return found


def test_a_narrow_table_is_turned_or_split_and_keeps_each_number_in_its_place():
    header = ["x", *(f"0.{k}" for k in range(11))]
    rows = [[f"Test {t}", *(f"{t}.{k:02}" for k in range(11))] for t in range(10)]
    for count, parts, turned in [(10, 2, False), (3, 1, True)]:
        table = Table("", header, rows[:count], turnable=True)
        tex = latex.floats([table], "t", {"width": "78mm"})
        assert (tex.count(r"\toprule"), tex.count(r"\caption")) == (parts, 1)
        expected = {(row[0], header[k]): row[k] for row in rows[:count] for k in range(1, 12)}
        assert {key[:: -1 if turned else 1]: cell for key, cell in cells(tex).items()} == expected
    named = latex.floats([Table("", header, rows, keys=2)], "t", {"width": "78mm"})
    assert named.count("{Test 9} & {9.00}") == named.count(r"\toprule") > 1
    with pytest.raises(ValueError, match="does not fit 13 mm"):
        latex.floats([table], "t", {"width": "13mm"})


def test_a_long_table_loses_no_row():
    rows = [[f"r{k}", str(k)] for k in range(100)]
    tex = latex.floats([Table("", ["a", "b"], rows)], "t")
    assert tex.count(r"\begin{table}") == 3
    assert cells(tex) == {(name, "b"): value for name, value in rows}


@pytest.mark.parametrize("look", [{}, {"float": False}, {"float": False, "stamp": False}])
def test_the_caption_and_the_saved_run_reach_every_format(study, tmp_path, look):
    found = written(study, tmp_path, runs=("old",), caption="My own words", beta=0.6, **look)
    assert all("My own words. Power at level" in each for each in found)
    assert all("From the saved run old." in each for each in found)
    printed = re.sub("(?m)^%.*", "", found[0])
    assert (r"\begin{table}" in printed) == (r"\caption" in printed) == ("float" not in look)
    assert ("saved run old" in printed) == ("stamp" not in look)
    assert r"$\beta$ = 0.6" in printed


@needs_latex
def test_any_text_compiles(tmp_path):
    known = "".join([*latex_text.MATHEMATICAL, *latex_text.TEXTUAL]) + "éőçąÅn⁻ᵞx₁½ﬁµ"
    formulas = r"$\tau_b$ $\hat{ρ} ≈ 5\%$ $a_1 é$"
    with pytest.warns(UserWarning, match=r"cannot set 中 \(U\+4E2D CJK.*lualatex"):
        foreign = latex_text.escaped("中")
    texts = [latex_text.escaped(each) for each in (*known, "ρ̂", formulas, LABEL)]
    assert not any("Umathchar" in each for each in texts)
    body = rf"\begin{{table}}\caption{{{foreign}}}\end{{table}}\raggedright " + " ".join(texts)
    assert_clean(*typeset(tmp_path, body))
    assert latex_text.escaped(r"a≈b--c $\tau$ é") == r"a$\approx$b-{}-c $\tau$ \'{e}"


@needs_latex
@pytest.mark.parametrize("packages", ["", r"\usepackage{amsmath,amssymb}"])
def test_no_formula_needs_a_package(tmp_path, packages):
    usual = r"$X \in \mathbb{R}, \rho \lesssim 1, T_\text{HC} \le \mathbb{N} \gtrsim \textrm{a b}$"
    rare = r"$\mathfrak{g} \leqslant \mathbb{Z}$"
    caption = latex_text.escaped(f"{usual} and {rare}")
    body = rf"\listoftables\begin{{table}}\caption{{{caption}}}\end{{table}}"
    for _ in range(2):  # the second pass reads the caption back
        status, log = typeset(tmp_path, body, preamble=packages)
        assert status == 0, log
    asked = set(re.findall(r"load the package that defines (\w+)", log))
    assert asked == (set() if packages else {"mathfrak"})
    assert "msbm10" in log and "msam10" in log  # the fonts of ℝ and ≲
    assert latex_text.escaped(r"$p \le 1$") == r"$p \le 1$"


@needs_latex
def test_a_document_keeps_its_own_result(tmp_path):
    table = pd.DataFrame({"test": "t", "k": [1, 2], "power": [0.475, 0.675]})
    macros = (ROOT / "workflow/latex/result.tex").read_text()
    (tmp_path / "numbers.tex").write_text(numbers.definitions({"e": table}, "old", macros))
    quoted = " ".join(rf"\sparsedepresult{{e}}{{t}}{{k={k}}}{{power}}" for k in (1, 2))
    body = rf"\begin{{result}}\typeout{{FOUND \theresult: {quoted}}}\end{{result}}"
    status, log = typeset(tmp_path, body, preamble=r"\newtheorem{result}{Result}\input{numbers}")
    assert (status, re.findall("^FOUND (.*)", log, re.M)) == (0, ["1: 0.48 0.68"])


def test_every_half_is_rounded_up():
    halves = [labels.fixed(k / 200, 2) for k in range(1, 200, 2)]
    assert halves == [f"{k / 100:.2f}" for k in range(1, 101)]


def test_a_kind_of_the_user_s_own(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tables").mkdir()
    start = "from sparsedep.render.blocks import Table\ndef build(results):\n    yield "
    files = {
        "own": "Table('Mine.', ['Most'], [[results.power.rejections.max()]])",
        "slip": "1 / 0",
        "ragged": "Table('', ['a'], [[1, 2]])",
    }
    for name, table in files.items():
        (tmp_path / f"tables/{name}.py").write_text(start + table)
    markdown = written(study, tmp_path, kind="own", runs=("old", "current"))[1]
    assert re.findall(r"Mine. (.*)\n\n.*\n.*\n\| (\d+) \|", markdown) == [
        ("From the saved run old.", "18"),
        ("From the current run.", "19"),
    ]
    with pytest.raises(ValueError, match=r"tables/slip\.py, line 3: ZeroDivisionError"):
        written(study, tmp_path, kind="slip")
    with pytest.raises(ValueError, match="as many cells as the header"):
        written(study, tmp_path, kind="ragged")


@pytest.fixture(scope="module")
def quote(study, tmp_path_factory):
    """A function that typesets a text after numbers.tex, with no package."""
    folder = tmp_path_factory.mktemp("numbers")
    shown = {"paper": "power", "size": "size", "margins": "margins"}
    tables = {name: study.results("tables", table).power for name, table in shown.items()}
    tables["my_own"] = pd.DataFrame(
        {"test": "a_b", "shape": ["x y", "5% ~{#é"], "shift": [-1.5, 1e-7], "power": [0.25, 0.5]}
    ).assign(rho=[0.99999874, 0.123456])
    macros = (ROOT / "workflow/latex/result.tex").read_text()
    (folder / "numbers.tex").write_text(numbers.definitions(tables, "old", macros))
    return lambda body: typeset(folder, body, preamble=r"\input{numbers}")


@needs_latex
def test_result_quotes_the_cell_however_it_is_spelled(quote):
    hc = rejections("hc", 30) / 20
    expected = {
        r"\result{paper}{hc}{beta=0.6,gamma=0.9}{power}": f"{hc:.2f}",
        r"\result[3]{paper}{hc}{gamma = .90, n=1000000, beta=0.6}{power}": f"{hc:.3f}",
        r"\result{paper}{hc_rank}{beta=0.6,gamma=1.0}{rejections}": str(rejections("hc_rank", 31)),
        r"\result{paper}{lrt}{beta=0.2,gamma=0.125}{lower}": "0.76",  # Wilson's, for 19 of 20
        r"\result{paper}{lrt}{beta=0.2,gamma=0.125}{upper}": "0.99",
        r"\result{size}{hc}{contaminated=False}{power}": "0.30",
        r"\result{paper}{hc}{}{replicates}": "20",
        r"\result{my_own}{a_b}{shape=x y}{rho}": "0.99999874",
        r"\result{my_own}{a_b}{shift=-1.5}{power}": "0.25",
        r"\result{my_own}{a_b}{shift=0.0000001}{rho}": "0.123",
        r"\resultrun": "old",
    }
    heavy = "beta=0.6,margins=heavy,calibration=shared"
    others = r"\section{\result{my_own}{a_b}{shift=0.0000001}{shape}}"
    others += rf"\setbox0\hbox{{\result{{margins}}{{hc}}{{{heavy}}}{{power}}}}"
    body = "".join(rf"\typeout{{FOUND {each}}}" for each in expected)
    status, log = quote(
        body + others + rf"\typeout{{MARK \result{{margins}}{{hc}}{{{heavy}}}{{power}}}}"
    )
    assert status == 0, log
    assert re.findall("^FOUND (.*)", log, re.M) == list(expected.values())
    assert re.search(r"^MARK 0\.\d\d.*dagger", log, re.M)


@needs_latex
def test_a_number_that_was_not_simulated_stops_latex(quote):
    faults = {
        "{paper}{hc}{beta=0.6,gamma=0.95}{power}": "this cell was not simulated",
        "{paper}{hc}{beta=0.6,gamma=0.9,n=2000}{power}": "this cell was not simulated",
        "{paper}{hc}{beta=0.6,gama=0.9}{power}": "this cell was not simulated",
        "{paper}{hc}{beta=0.6}{power}": "several cells fit",
        "{paper}{hc}{beta=0.6}{gamma}": "several cells fit",
        "{paper}{mine}{beta=0.6,gamma=0.9}{power}": "this experiment did not run this test",
        "{paper}{hc}{beta=0.6,gamma=0.9}{powr}": "the power table has no such column",
    }
    status, log = quote(" ".join(rf"\result{each}" for each in faults))
    assert status == 1
    log = re.sub(r"\n\(sparsedep\) +", " ", log)
    assert [each for each, why in faults.items() if rf"\result{each}: {why}" not in log] == []
