"""The code that a job runs: its script, the modules that it loads by name, and all they import."""

import os
from functools import cache
from pathlib import Path

from sparsedep.plugins import fingerprint, loading, lookup, syntax


def files_of(root: Path, script: str, loads: tuple[str, ...]) -> list[Path]:
    """Find the file of a script, such as "paper/pvalues", and then those of what it `loads`."""
    loading.extend_path(root / "scripts", root / "scripts/extensions")
    files = [file for module in loads for file in fingerprint.files_of(module)]
    for file in filter(loading.changes_path, files):
        loading.load(file)
    return [root / f"scripts/{script}.py", *files]


def digests(root: Path, files: set[Path]) -> dict[str, dict[str, str]]:
    """Give the digest of each file, under "code" if it is ours and else under "own_code"."""
    found: dict[str, dict[str, str]] = {"code": {}, "own_code": {}}
    for file in files:
        if not lookup.is_own(file):
            key, name = "code", str(file.relative_to(lookup.PACKAGE.parent))
        elif file.is_relative_to(root / "scripts"):
            key, name = "code", str(file.relative_to(root))
        else:
            key, name = "own_code", os.path.relpath(file)
        found[key][name] = syntax.read(file).digest
    return found


def packages(files: set[Path]) -> dict[str, str]:
    """Give the version of each installed package that these files import."""
    return {name: _version(name) for name in sorted(fingerprint.packages_in(files))}


def module_of(path: Path | None) -> str:
    """Name the file of a test or a model in a way that does not depend on where folders are."""
    assert path
    return lookup.shown(path) if lookup.is_own(path) else lookup.module_name(path)


@cache
def _version(name: str) -> str:
    from importlib import metadata

    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:  # a slow search, for such as sklearn in scikit-learn
        return " ".join(map(metadata.version, metadata.packages_distributions().get(name, [])))
