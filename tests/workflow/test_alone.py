"""The paper needs nothing of the extensions or of the analysts' tool."""

import shutil

import pytest
import yaml
from project import ROOT, SHIPPED, SNAKEMAKE, Project, succeed

from sparsedep.study import config_files, paper_first
from sparsedep.study.config import resolve
from sparsedep.study.plan import PROVENANCE, Plan

SMALL = {"n": 100, "replicates": 4, "draws": {"default": 50, "hc_rank": 50}}
SMALL |= {"tests": ["pearson", "hc"], "grid": [{"beta": 0.6, "gamma": [0.5, 1]}]}
QUICK = config_files.read(ROOT / "config/quick.yaml")


def test_a_windows_clone_builds_the_paper_with_all_the_rest_deleted(tmp_path):
    """Figure 3 needs the oracles, which take long to compile, so a dry run stands in for it."""
    origin, clone = Project(tmp_path / "origin"), tmp_path / "clone"
    shutil.copy(ROOT / ".gitattributes", origin.folder)
    origin.commit()
    origin.git("-c", "core.autocrlf=true", "clone", "--quiet", ".", clone)
    assert b"\r" not in (clone / "Snakefile").read_bytes()
    for name in ("extensions", "api", "analysis"):
        for parent in ("src/sparsedep", "scripts", "workflow/rules"):
            shutil.rmtree(clone / parent / name, ignore_errors=True)
    (clone / "config/extensions.yaml").unlink()

    assert "results/figures/figure3.png" in succeed([*SNAKEMAKE, "--dry-run"], clone)
    (clone / "small.yaml").write_text(yaml.safe_dump(SMALL))
    succeed([*SNAKEMAKE, "--cores", "all", "--configfile", "small.yaml"], clone)
    for name in ("figures/figure1.pdf", "tables/size.tex", "claims.md", "provenance.json"):
        assert (clone / "results" / name).stat().st_size


@pytest.mark.parametrize("given", [{}, QUICK], ids=["full", "quick"])
@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("extra_tests: [hc_plus", "extra_tests: [hc_plsu", "'hc_plsu' is not one of"),
        ("extension: true", "extention: true", "unknown key 'extention'"),
        ("\nfigures:", "\nfigurs:", "figur"),
        ("experiment: adaptive_size", "experiment: adaptiv", "'adaptiv' is not one of"),
        ("name: expon", "nam: expon", "'name' is a required property"),
        ("\nchecks:", "\n checks: [", "extensions.yaml, line"),
    ],
)
def test_a_typo_in_the_extensions_stops_only_them(tmp_path, given, old, new, fault):
    for name in ("config", "workflow/schemas", "scripts/extensions/checks"):
        shutil.copytree(ROOT / name, tmp_path / name)
    file = tmp_path / "config/extensions.yaml"
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new, 1))
    config, _ = paper_first.load(given, tmp_path)
    if given and not config.extensions_refused:
        pytest.skip("the quick config mends this typo")
    sound = paper_first.load(given, ROOT)[0].part(extensions=False)
    assert vars(config.part(extensions=False)) | {"left_out": {}} == vars(sound)
    with pytest.raises(ValueError, match=fault):
        Plan(config, ROOT).target_files(extensions=True)


def test_a_fault_in_the_paper_s_settings_is_still_an_error():
    with pytest.raises(ValueError, match="unknown key 'replicate'"):
        paper_first.load({"replicate": 5}, ROOT)


def test_a_run_of_the_paper_has_no_notes_on_the_extensions():
    plan = Plan(resolve(SHIPPED | {"tests": ["hc"]}, ROOT), ROOT)
    plan.job(PROVENANCE[False])
    assert {note.split()[0] for note in plan.notes()} == {f"figures.figure{k}" for k in (1, 2, 3)}
    plan.job("results/figures/adaptive.png")
    assert any(note.startswith("figures.adaptive ") for note in plan.notes())
