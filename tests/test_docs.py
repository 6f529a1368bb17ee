"""The manual's numbers are those of docs/results/, and its links lead somewhere."""

import re
import shlex

import pytest
from project import ROOT, SPARSEDEP, succeed

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]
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
                results += target.read_text().replace(" | ", " ") * (target.parent == RESULTS)
    assert set(re.findall(INTERVAL, text(page))) <= set(re.findall(INTERVAL, results))


def test_the_claims():
    verdicts = re.findall(r"Verdict: (.*)\.", (RESULTS / "claims.md").read_text())
    confirmed = verdicts.count("confirmed")
    assert f"{len(verdicts)} claims](results/claims.md), {confirmed} are" in text("docs/paper.md")
    outcomes = [row[-1] for row in rows("settle")]
    assert "not confirmed" not in verdicts + outcomes
    assert f"so **{rows('v_lrt')[1][-1]}**" in text("docs/paper.md")
    settled = len(verdicts) - outcomes.count("inconclusive")
    assert f"{len(verdicts)} claims, {settled} are confirmed" in text("README.md")


def test_the_shortfalls():
    ours, hc = (value(rows("shortfall", test)[0][1]) for test in ("Adaptive", "HC"))
    assert f"by {ours} on average. For the paper's HC, that is {hc}." in text("README.md")
    least = value(rows("shortfall", "0.2")[0][-1])
    assert f"trails Spearman's test by up to {least}," in text("docs/adaptive.md")


def test_the_speed():
    ratio = float(rows("benchmark", "The whole study")[0][-1])
    assert f"1/{ratio:.0f} of the CPU time" in text("README.md")


def test_the_open_questions():
    page = text("docs/open-questions.md")
    shares = [row[-1] for row in rows("recovery") if row[1] in ("0.6", "0.65", "0.7")]
    assert f"at least {min(float(value(s)) for s in shares if s != '—'):.0%} of" in page
    old, new = (
        [value(cell) for cell in rows("both_signs", test)[0][2:]]
        for test in ("Adaptive", "Adaptive, both signs")
    )
    assert "by up to {} when dense and {} when sparse".format(*old) in page
    assert "trails by {} and {}.".format(*new) in page


def test_the_default_calibration():
    changes = [row[2] for row in rows("calibration") if row[0] != "Test"]
    most = max(map(value, changes))
    assert f"within {most} of permutation's" in text("docs/studies.md")


def test_the_example_of_one_s_own_data(tmp_path, monkeypatch):
    page = (ROOT / "docs/own-data.md").read_text()
    code, shown = (re.search(f"```{kind}\n(.*?)```", page, re.S)[1] for kind in ("python", "text"))
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    command = shlex.split(re.search("run `sparsedep (.*?)`", page)[1])
    assert succeed([*SPARSEDEP, *command], tmp_path).split() == shown.split()


def test_the_manual_is_short():
    assert sum(len(text(page).split()) for page in PAGES) <= 9700
