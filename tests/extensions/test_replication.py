"""The replication report and the manual's article, typeset from made-up results."""

import re
from collections import Counter

import pytest
from made_up import Study
from matplotlib.figure import Figure
from paper import quoted_numbers, table
from project import ROOT
from typesetting import needs_latex

from sparsedep.extensions import replication, typesetting
from sparsedep.render import verdicts

LATEX = ROOT / "workflow/latex"
RECORD = {
    "commit": "0123456789abcdef",
    "modified": True,
    "recipe": "fedcba9876543210",
    "python": "3.11.0",
    "packages": {"my_numpy": "2.0"},
    "experiment": {"draws": {"hc": 10_000, "hc_rank": 100_000}},
}


def parts(study, experiments, figures, tables):
    """Write what a manuscript reads, with empty figures."""
    found = {f"results/figures/{name}.pdf": study.folder / "empty.pdf" for name in figures}
    Figure(figsize=(3, 2)).savefig(study.folder / "empty.pdf")
    for name in tables:
        entry = study.entry("tables", name)
        paths = [study.folder / f"{name}.{form}" for form in ("tex", "md", "html")]
        table.main(entry, name, *study.files(entry), *paths)
        found[f"results/tables/{name}.tex"] = paths[0]
    found["results/numbers.tex"] = output = study.folder / "numbers.tex"
    power, pvalues = ([study.table(k, e) for e in experiments] for k in ("power", "pvalues"))
    draws = {name: {} for name in experiments}
    quoted_numbers.main(
        "current", 0.05, draws, power, pvalues, {}, {}, LATEX / "result.tex", output
    )
    return found


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("tables"))


@pytest.fixture(scope="module")
def facts(study):
    return replication.facts(study.results("claims", "paper", runs=("old",)), RECORD)


def test_the_report_s_verdicts_are_those_of_the_page_of_claims(study, facts):
    page = verdicts.page(study.results("claims", "paper", runs=("old",)))
    expected = [each.caption[9:-1] for each in page if "Verdict" in getattr(each, "caption", "")]
    assert re.findall(r"& \{((?:not )?confirmed|inconclusive)\} \\\\", facts) == expected
    counts = Counter(expected)
    assert len(set(counts.values())) == 3
    for verdict, count in counts.items():
        assert rf"\newcommand{{\{verdict.title().replace(' ', '')}}}{{{count}}}" in facts
    assert r"\newcommand{\RunName}{From the saved run old}" in facts
    assert r"\newcommand{\Cell}{beta=0.6,gamma=0.6}" in facts
    assert "{0123456789ab, edited}" in facts
    assert "{10,000 to 100,000}" in facts


@needs_latex
def test_the_report_compiles(study, facts, capsys):
    found = parts(study, ["paper", "size"], ["figure1", "figure2", "figure3"], ["size"])
    (study.folder / "facts.tex").write_text(facts + (LATEX / "larger_runs.tex").read_text())
    found["results/facts.tex"] = study.folder / "facts.tex"
    assert typesetting.typeset(ROOT / "workflow/latex/replication.tex", found).startswith(b"%PDF")
    assert not re.findall("Overfull|undefined|multiply", capsys.readouterr().out)


@needs_latex
def test_a_missing_package_of_latex_is_named(tmp_path):
    article = tmp_path / "article.tex"
    article.write_text(r"\documentclass{article}\usepackage{nosuch}\begin{document}")
    with pytest.raises(ValueError, match=r"LaTeX lacks nosuch\.sty; install TeX Live"):
        typesetting.typeset(article, {})


def test_without_latex_it_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ValueError, match=r"needs pdflatex; .*apt-get install texlive-latex-base"):
        typesetting.require_pdflatex()


def test_the_numbers_of_a_saved_run_follow_the_config_s_level(study, tmp_path):
    files = [study.table("power", "size")], [study.table("pvalues", "size")]
    quoted_numbers.main(
        "old", 0.6, {"size": {}}, *files, {}, {}, LATEX / "result.tex", tmp_path / "numbers.tex"
    )
    text = (tmp_path / "numbers.tex").read_text()
    assert set(re.findall(r"\{power\}\{\{([\d.]+)\}", text)) == {"1.0"}
    assert "From the saved run old." in text.splitlines()[0]
