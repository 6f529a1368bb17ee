"""The code that a job runs, as a value for the rule's `params:`."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sparsedep.plugins import fingerprint, loading, lookup, syntax


@dataclass(frozen=True)
class Code:
    """The digest of a script, of the modules that it `loads` by name, and of all their imports.

    An installed package counts by its version.
    """

    digest: str
    loads: tuple[str, ...] = ()
    packages: tuple[str, ...] = ()


@cache
def code(root: Path, script: str, *loads: str) -> Code:
    """Describe the code of a script, such as "paper/pvalues", of the workflow in `root`."""
    files = files_of(root, script, loads)
    packages = sorted(fingerprint.packages_in(fingerprint.counted(*files)))
    versions = tuple(f"{name} {_version(name)}" for name in packages)
    return Code(fingerprint.fingerprint(*files), loads, versions)


def files_of(root: Path, script: str, loads: tuple[str, ...]) -> list[Path]:
    """Find the file of the script, and then those of the modules that it loads by name."""
    return [root / f"scripts/{script}.py", *_loaded_files(root, loads)]


def described(root: Path, files: set[Path], code: Code) -> dict[str, dict[str, str]]:
    """Give, for a result's record, the digest of each of these files and each package's version."""
    found: dict[str, dict[str, str]] = {"code": {}, "own_code": {}}
    for file in files:
        if not lookup.is_own(file):
            key, name = "code", str(file.relative_to(lookup.PACKAGE.parent))
        elif file.is_relative_to(root / "scripts"):
            key, name = "code", str(file.relative_to(root))
        else:
            key, name = "own_code", os.path.relpath(file)
        found[key][name] = syntax.read(file).digest
    return found | {"packages": dict(each.split(" ", 1) for each in code.packages)}


def module_of(path: Path | None) -> str:
    """Name the file of a test or a model in a way that does not depend on where folders are."""
    assert path
    return lookup.shown(path) if lookup.is_own(path) else lookup.module_name(path)


def _loaded_files(root: Path, loads: tuple[str, ...]) -> list[Path]:
    loading.extend_path(root / "scripts", root / "scripts/extensions")
    files = [file for module in loads for file in fingerprint.files_of(module)]
    for file in filter(loading.changes_path, files):
        loading.load(file)
    return files


@cache
def _version(name: str) -> str:
    from importlib import metadata

    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:  # a slow search, for such as sklearn in scikit-learn
        return " ".join(map(metadata.version, metadata.packages_distributions().get(name, [])))
