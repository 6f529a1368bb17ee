"""Imports run one way, and a job depends on exactly what it imports."""

from pathlib import Path

import pytest
from project import ROOT

from sparsedep.plugins import fingerprint

PACKAGE = fingerprint.PACKAGE
LAYERS = [
    "__init__ plugins files mixture boundaries sample streams drawing",
    "kernels",
    "methods models",
    "calibration",
    "study",
    "render",
    "extensions",
    "api",
    "analysis",
    "cli",
]


def layer(path):
    name = Path(path.relative_to(PACKAGE).parts[0]).stem
    return next(k for k, names in enumerate(LAYERS) if name in names.split())


def test_imports_run_one_way():
    for path in PACKAGE.rglob("*.py"):
        assert max(map(layer, fingerprint.closure(path))) == layer(path), path


def test_the_library_knows_nothing_of_snakemake():
    assert not any("snakemake" in fingerprint.third_party(path) for path in PACKAGE.rglob("*.py"))


@pytest.mark.parametrize(
    ("code", "found", "absent"),
    [
        ("import sparsedep.methods.pearson", "moments.py", "sorting.py"),
        ("def f():\n    from sparsedep.kernels import ranks", "sorting.py", "moments.py"),
        ("try:\n    pass\nexcept OSError:\n    import sparsedep.files", "files.py", "api.py"),
        ("from sparsedep import statistic", "hc_rank.py", "canvas.py"),
        ("import sparsedep", "hc_rank.py", "canvas.py"),
    ],
)
def test_imports_are_followed(code, found, absent, tmp_path):
    (script := tmp_path / "script.py").write_text(code)
    names = {path.name for path in fingerprint.closure(script)}
    assert found in names
    assert absent not in names


def test_simulation_jobs_load_no_plotting_code_or_pandas():
    for script in ("generate", "ranks", "null_law", "pvalues", "model_pvalues"):
        used = fingerprint.third_party(ROOT / f"scripts/{script}.py", PACKAGE / "methods/hc.py")
        assert not used & {"pandas", "matplotlib", "seaborn"}


def test_a_kernel_s_cache_does_not_depend_on_the_other_kernels():
    names = {path.name for path in fingerprint.closure(PACKAGE / "kernels/sorting.py")}
    assert not names & {"api.py", "moments.py", "hc.py"}
