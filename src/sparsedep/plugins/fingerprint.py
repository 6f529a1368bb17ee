"""A digest of the code that a job runs, found by following its imports.

An installed package is not followed: `study/code.py` counts it by its version.
"""

import os
import sys
import sysconfig
from collections.abc import Callable, Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from sparsedep import HOMES
from sparsedep.plugins import syntax
from sparsedep.plugins.lookup import METHODS, PACKAGE, is_own

API = PACKAGE / "api/dependence.py"  # it runs a test by its name, which no import shows
COMPILED = (".so", ".pyd", ".pyc")
SCRIPTS = (".r", ".jl", ".m", ".py", ".sh", ".awk", ".pl")


def fingerprint(*files: Path) -> str:
    """Give the digest of these files, and of all that they import."""
    return syntax.digest(sorted((path.name, syntax.read(path).digest) for path in counted(*files)))


def closure(*files: Path) -> set[Path]:
    """Find these files and all that they import, directly or not."""
    return _follow(files, lambda _: True)


def counted(*files: Path) -> set[Path]:
    """Find the part of the `closure` that can change a number.

    That leaves out the code which only finds, loads and digests other files.
    """
    return _follow(files, lambda p: p.parent != PACKAGE / "plugins" or p.name == "catalog.py")


def packages_in(files: Iterable[Path]) -> set[str]:
    """Give the top-level names of the installed packages that these very files import."""
    names = {name.partition(".")[0] for path in files for name in syntax.read(path).imports}
    return {name for name in names if name and _roots(name) is None} - sys.stdlib_module_names


def files_of(module: str) -> list[Path]:
    """Find the files of a dotted name, or the working folder's file at a path that ends in .py."""
    return [Path.cwd() / module] if module.endswith(".py") else _files(module, PACKAGE)


@cache
def is_installed(path: Path) -> bool:
    """Tell whether a file belongs to Python itself or to an installed package."""
    in_site = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return in_site or path.is_relative_to(sysconfig.get_path("stdlib"))


def forget() -> None:
    """Look for imported files anew, after a change to sys.path."""
    _files.cache_clear()
    _roots.cache_clear()


def _follow(start: Iterable[Path], wanted: Callable[[Path], bool]) -> set[Path]:
    found: set[Path] = set()
    waiting = list(start)
    while waiting:
        if (path := waiting.pop()) not in found and wanted(path):
            found.add(path)
            waiting += [f for name in syntax.read(path).imports for f in _files(name, path.parent)]
            waiting += _scripts_named_in(path) if is_own(path) else []
        if not waiting and API in found:
            waiting += _tests_named_in(found) - found
    return found


def _scripts_named_in(path: Path) -> list[Path]:
    """Find the scripts whose names a user's file spells, as it may start them by `subprocess`."""
    words = (word for text in syntax.read(path).strings for word in (text, *text.split()))
    names = [word for word in words if word.lower().endswith(SCRIPTS) and len(word) < 200]
    files = (Path(os.path.normpath(f / name)) for name in names for f in (Path.cwd(), path.parent))
    return [file for file in files if file.is_file()]


def _tests_named_in(files: set[Path]) -> set[Path]:
    """Find every built-in test, and each test of the user's whose name the user's files spell."""
    strings = {text for path in files if is_own(path) for text in syntax.read(path).strings}
    names = [*METHODS.built_in(), *strings.intersection(METHODS.own())]
    return {path for name in names if (path := METHODS.find(name))}


@cache
def _files(name: str, folder: Path) -> list[Path]:
    """Find the files that importing `name` from a file in `folder` may run."""
    parts = name.lstrip(".").split(".")
    if dots := len(name) - len(name.lstrip(".")):
        package = [folder, *folder.parents][dots - 1]
        return _module_files(package / "__init__") + _along(package, parts)
    if parts[0] != PACKAGE.name:
        return [file for root in _roots(parts[0]) or [] for file in _along(root, parts)]
    # Our own __init__ runs nothing, and loads a public name from its home when asked.
    if parts[1:2] in ([], ["*"]):
        return [file for home in HOMES.values() for file in _files(f"{parts[0]}.{home}", folder)]
    return _along(PACKAGE, HOMES[parts[1]].split(".") if parts[1] in HOMES else parts[1:])


def _along(folder: Path, parts: list[str]) -> list[Path]:
    stems = [folder.joinpath(*parts[: depth + 1]) for depth in range(len(parts))]
    return [file for s in stems for file in _module_files(s / "__init__") + _module_files(s)]


def _module_files(stem: Path) -> list[Path]:
    """Find a module's source, and any compiled form such as fast.cpython-311-darwin.so."""
    if not is_own(stem):
        return [source] if (source := stem.with_suffix(".py")).is_file() else []
    files = stem.parent.iterdir() if stem.parent.is_dir() else ()
    return [
        file
        for file in files
        if file.name == f"{stem.name}.py"
        or (file.suffix in COMPILED and file.name.partition(".")[0] == stem.name)
    ]


@cache
def _roots(top: str) -> list[Path] | None:
    """Find the folders from which Python would import `top`; None if it is installed or missing."""
    if top == PACKAGE.name:
        return [PACKAGE.parent]
    try:
        spec = None if top in sys.stdlib_module_names else find_spec(top)
    except (ImportError, ValueError):
        return None
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    folders = [Path(place).parent for place in places if place]
    return [f for f in folders if f.name not in ("site-packages", "dist-packages")] or None
