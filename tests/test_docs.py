"""The manual's numbers are those of docs/results/, and its links lead somewhere."""

import re

import pytest
import yaml
from project import ROOT

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES += sorted(ROOT.glob("docs/tool/*.md"))
RESULTS = ROOT / "docs/results"
INTERVAL = r"−?\d\.\d+ \[−?\d\.\d+, −?\d\.\d+\]"


def text(page):
    return " ".join((ROOT / page).read_text().split())


def rows(name, *start):
    """The rows of a result's tables that begin with these cells, without them."""
    lines = (RESULTS / f"{name}.md").read_text().splitlines()
    table = [line[2:-2].split(" | ") for line in lines if line.startswith("| ")]
    return [row[len(start) :] for row in table if tuple(row[: len(start)]) == start]


def value(cell):
    return cell.split()[0].lstrip("−")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_intervals(page):
    results = ""
    for file, _, anchor in (k.partition("#") for k in re.findall(r"\]\((.+?)\)", text(page))):
        if not file.startswith("https:"):
            target = page.parent / file if file else page
            assert target.exists()
            if target.suffix == ".md":
                headings = re.findall("^#+ (.*)", target.read_text().lower(), re.M)
                anchors = [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
                assert not anchor or anchor in anchors
                if target.resolve().parent == RESULTS:
                    results += target.read_text().replace(" | ", " ")
    assert set(re.findall(INTERVAL, text(page))) <= set(re.findall(INTERVAL, results))


def test_the_claims():
    verdicts = re.findall(r"Verdict: (.*)\.", (RESULTS / "claims.md").read_text())
    confirmed, undecided = verdicts.count("confirmed"), verdicts.count("inconclusive")
    page, readme = text("docs/paper.md"), text("README.md")
    assert f"{len(verdicts)} claims](results/claims.md), {confirmed} are" in page
    (*_, excess, _, outcome), (*_, alone, _, other) = rows("v_lrt")[1:]
    assert f"| {excess}, **{outcome}** | {alone}, {other} |" in page
    assert f"a mean power of {0.05 + float(value(excess)):.3f} when sparse" in page
    table = re.findall(rf"\| ({INTERVAL})[^,]*?\| ([a-z ]+) \|(?= \| [A-Z]| The)", page)
    assert len(table) == undecided
    assert set(table) <= {(row[3], row[-1]) for row in rows("settle")}
    settled = confirmed + [*(verdict for _, verdict in table), outcome].count("confirmed")
    assert f"confirm {settled} of [its {len(verdicts)} claims]" in readme


def test_the_shortfalls():
    for name, label in (("adaptive", "Adaptive"), ("hc", "HC")):
        worst, mean, *_ = rows("shortfall", label)[0]
        assert f"| `{name}` | all | {worst} | {mean} |" in text("docs/our-tests.md")
    least = value(rows("shortfall", "0.2")[0][-1])
    assert f"trails Spearman's test by up to {least}," in text("docs/our-tests.md")


def test_the_speed():
    ratio = float(rows("benchmark", "The whole study")[0][-1])
    assert f"1/{ratio:.0f} of the CPU time" in text("README.md")
    plain = {row[0]: row[2] for row in rows("benchmark") if len(row) == 4}
    laws = sum(
        float(time.replace(",", "")) for k, time in plain.items() if k.startswith("Null law")
    )
    assert 0.28 < laws / float(plain["The whole study"].replace(",", "")) < 0.4  # "a third"


def test_the_rates_of_t_statistics():
    found = [row for row in rows("fdr") if "degrees of freedom" in row[0] and "±" in row[1]]
    for k in (1, 2, 3):
        worst = (
            max(float(value(row[k])) for row in found if row[0].endswith(f"r = {r}"))
            for r in (0, 0.5)
        )
        assert "| {:.3f} | {:.3f} |".format(*worst) in text("docs/tool/shared-rows.md")


def test_no_example_gives_snakemake_a_one_letter_key():
    assert not [page for page in PAGES if re.search(r"--config( \w+=\S+)* n=", text(page))]


def test_the_code_names_only_pages_that_exist():
    code = "".join(file.read_text() for file in ROOT.glob("src/**/*.py"))
    assert [
        page for page in re.findall(r"docs/[\w/-]+\.md", code) if not (ROOT / page).exists()
    ] == []


def test_the_open_questions():
    page = text("docs/studies.md")
    shares = [row[-1] for row in rows("recovery") if row[1] in ("0.6", "0.65", "0.7")]
    least = min(float(value(share)) for share in shares if share != "—")
    assert ("nearly all of" in page) == (least > 0.9)
    old, new = (
        [value(cell) for cell in rows("both_signs", test)[0][2:]]
        for test in ("Adaptive", "Adaptive, both signs")
    )
    assert "by up to {} when dense and {} when sparse".format(*old) in page
    assert "trails by {} and {}.".format(*new) in page


def test_the_default_calibration():
    changes = [row[3] for row in rows("calibration") if row[0] != "Test"]
    assert f"differ by at most {max(map(value, changes))}." in text("docs/calibration.md")
    missed = [row[-1] for row in rows("calibration_hc") if row[0] != "Test"]
    assert len(missed) == 4
    assert all(float(value(each)) < 0.02 and "[−" in each for each in missed)


def test_the_gaps_to_the_paper_s_protocol():
    gaps = [row for row in rows("claims") if len(row) == 6 and re.match(r"[−+]\d", row[-1])]
    assert len(gaps) == 6
    for test, count, cell, _, _, gap in gaps:
        assert f"| {test} | {count} | {gap} | {cell} |" in text("docs/paper.md")
    assert f"up to {max(float(row[-1][1:]) for row in gaps):.2f} more power" in text("README.md")
    assert "none of the verdicts would change" in text("docs/results/claims.md")


def test_the_coverage():
    least, mean = re.findall(r" is (0\.\d+), where", text("docs/results/coverage.md"))
    assert float(least) >= 0.93 and float(mean) <= 0.98
    assert f"at least {least}, and its mean over the smooth laws is {mean}" in text(
        "docs/calibration.md"
    )


def test_the_report_quotes_the_larger_runs_of_the_manual():
    quoted = text("workflow/latex/larger_runs.tex").replace("$-$", "−").replace("~", " ")
    pages = (
        text(f"docs/results/{name}.md") for name in ("settle", "alone", "settle_size", "v_lrt")
    )
    found = re.findall(INTERVAL, quoted)
    assert len(found) > 10
    assert set(found) <= set(re.findall(INTERVAL, " ".join(pages).replace(" | ", " ")))


@pytest.mark.parametrize("folder", ["docs", "docs/tool"])
def test_the_index_lists_every_page(folder):
    index = text(f"{folder}/README.md")
    pages = [page.name for page in ROOT.glob(f"{folder}/*.md") if page.name != "README.md"]
    assert [name for name in pages if f"]({name})" not in index] == []


def test_the_map_from_the_paper_names_every_test_figure_and_rule():
    page, paper = (
        text("docs/paper-to-code.md"),
        yaml.safe_load((ROOT / "config/config.yaml").read_bytes()),
    )
    rules = "".join(file.read_text() for file in ROOT.glob("workflow/rules/paper/*.smk"))
    names = [f"`methods/{test}.py`" for test in paper["tests"]]
    names += [f"`figures/{figure}.png`" for figure in paper["figures"]]
    names += [f"`{rule}`" for rule in re.findall(r"^rule (\w+)", rules, re.M)]
    assert [name for name in names if name not in page] == []


def test_the_example_of_the_plan(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(re.search("```python\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.S)[1])
    assert capsys.readouterr().out.startswith("paper/power_table {'level': 0.05, 'draws': ")


def test_the_first_change_applies_to_today_s_file():
    diff = re.search("```diff\n(.*?)```", (ROOT / "docs/extending.md").read_text(), re.S)[1]
    before = [line[1:] for line in diff.splitlines() if line[:1] in " -" and line[1:]]
    assert before
    assert set(before) <= set((ROOT / "src/sparsedep/methods/hc.py").read_text().splitlines())
