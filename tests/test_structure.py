"""Imports run one way, and the paper's part stands by itself."""

import sys
from pathlib import Path

import yaml
from project import ROOT

from sparsedep.plugins import fingerprint
from sparsedep.plugins.lookup import METHODS, PACKAGE, kinds
from sparsedep.study.config import resolve
from sparsedep.study.plan import Plan

LAYERS = [
    "__init__ plugins files mixture boundaries sample streams drawing",
    "kernels",
    "methods models",
    "calibration",
    "study",
    "render",
    "runs",
    "extensions",
    "api",
    "analysis",
    "cli",
]
PAPER = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
TESTS = [METHODS.find(name) for name in PAPER["tests"]]


def part(path):
    return Path(path.relative_to(PACKAGE).parts[0]).stem


def layer(path):
    return next(k for k, names in enumerate(LAYERS) if part(path) in names.split())


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        assert max(map(layer, fingerprint.closure(path))) == layer(path), path


def test_the_paper_s_jobs_import_nothing_from_the_extensions_or_the_analysts_tool():
    by_name = [*TESTS, PACKAGE / "models/paper.py", PACKAGE / "calibration/permutation.py"]
    by_name += [kinds(s)[each["kind"]] for s in ("figures", "tables") for each in PAPER[s].values()]
    scripts = set(ROOT.glob("scripts/paper/*.py"))
    jobs = Plan(resolve(PAPER, ROOT), ROOT).jobs_behind(["results/provenance.json"])
    assert {ROOT / f"scripts/{job.script}.py" for job in jobs} == scripts
    used = fingerprint.closure(*PACKAGE.glob("study/*.py"), *scripts, *by_name) - scripts
    assert not {part(path) for path in used} & {"extensions", "api", "analysis", "cli"}


def test_the_library_holds_the_paper_s_ten_tests_and_their_kernels_alone():
    assert set(PACKAGE.glob("methods/[a-z]*.py")) >= set(TESTS)
    assert len(TESTS) == 10
    assert set(PACKAGE.glob("kernels/*.py")) <= fingerprint.closure(*TESTS)
    assert len(list(PACKAGE.glob("*.py"))) <= 7


def test_the_map_of_the_code_names_every_folder_and_loose_module():
    page = (ROOT / "docs/extending.md").read_text()
    names = [path.name for path in PACKAGE.glob("*.py")]
    names += [f"{path.parent.name}/" for path in PACKAGE.glob("*/**/__init__.py")]
    assert [name for name in names if f"{name}`" not in page] == []


def test_no_script_hides_a_module_of_python_s_from_its_neighbours():
    assert not {path.stem for path in ROOT.glob("scripts/**/*.py")} & sys.stdlib_module_names


def test_the_library_knows_nothing_of_snakemake():
    assert "snakemake" not in fingerprint.packages_in(PACKAGE.rglob("*.py"))


def test_simulation_jobs_load_no_plotting_code_pandas_or_config_code():
    names = ("generate", "ranks", "null_law", "pvalues", "model_pvalues")
    scripts = [next(ROOT.glob(f"scripts/*/{name}.py")) for name in names]
    used = fingerprint.closure(PACKAGE / "study/runner.py", *scripts, *TESTS)
    assert not fingerprint.packages_in(used) & {"pandas", "matplotlib", "seaborn", "yaml"}
    assert PACKAGE / "study/experiment.py" not in used


def test_the_data_depend_on_little_code():
    used = fingerprint.counted(ROOT / "scripts/paper/generate.py")
    assert {path.stem for path in used} == {
        "generate",
        "replicates",
        "streams",
        "files",
        "__init__",
    }


def test_a_kernel_s_cache_does_not_depend_on_the_other_kernels():
    names = {path.name for path in fingerprint.closure(PACKAGE / "kernels/sorting.py")}
    assert not names & {"dependence.py", "moments.py", "hc.py"}
