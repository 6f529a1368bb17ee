"""A digest of the code that a job runs, found by following its imports.

It is taken from the syntax tree, so comments, docstrings, layout and the annotations of functions
do not count. Nor does a test's STYLE, which only figures read. An installed package counts by its
version, and any other module by its code.
"""

import ast
import hashlib
import json
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from sparsedep import HOMES

PACKAGE = Path(__file__).parents[1]


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def fingerprint(*files: Path) -> str:
    """The digest of these files, and of all that they import."""
    return digest(sorted((path.name, _read(path)[0]) for path in closure(*files)))


def third_party(*files: Path) -> set[str]:
    """The top-level names of the installed packages that this code imports."""
    names = {name.partition(".")[0] for path in closure(*files) for name in _read(path)[1]}
    return {name for name in names if name and _source(name) is None} - sys.stdlib_module_names


def files_of(module: str) -> list[Path]:
    """The files of a dotted name, or the file at a path that ends in .py."""
    return [Path.cwd() / module] if module.endswith(".py") else _files(module, PACKAGE)


def forget() -> None:
    """Look for imported files anew, after a change to sys.path."""
    _files.cache_clear()
    _source.cache_clear()


def closure(*files: Path) -> set[Path]:
    found: set[Path] = set()
    waiting = list(files)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += [file for name in _read(path)[1] for file in _files(name, path.parent)]
    return found


@cache
def _files(name: str, folder: Path) -> list[Path]:
    """The source files that importing `name` from a file in `folder` may run."""
    parts = name.lstrip(".").split(".")
    if dots := len(name) - len(name.lstrip(".")):
        return _along([folder, *folder.parents][dots - 1], parts)
    if parts[0] != PACKAGE.name:
        places = _source(parts[0]) or []
        return [file for place in places for file in _along(place, parts)]
    # Our own __init__ runs nothing, and loads a public name from its home when asked.
    if parts[1:2] in ([], ["*"]):
        return [file for home in HOMES.values() for file in _files(f"{parts[0]}.{home}", folder)]
    files = _along(PACKAGE, HOMES[parts[1]].split(".") if parts[1] in HOMES else parts[1:])
    if PACKAGE / "api/dependence.py" in files:  # it can reach any test by its name
        files += [*PACKAGE.glob("**/methods/[a-z]*.py")]
    return files


def _along(folder: Path, parts: list[str]) -> list[Path]:
    stems = [folder.joinpath(*parts[: depth + 1]) for depth in range(len(parts))]
    candidates = [file for s in stems for file in (s / "__init__.py", Path(f"{s}.py"))]
    return [file for file in candidates if file.is_file()]


@cache
def _source(top: str) -> list[Path] | None:
    """The folders from which Python would import `top`, or None if it is installed or missing."""
    if top == PACKAGE.name:
        return [PACKAGE.parent]
    try:
        spec = None if top in sys.stdlib_module_names else find_spec(top)
    except (ImportError, ValueError):
        return None
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    folders = [Path(place).parent for place in places if place]
    return [f for f in folders if f.name not in ("site-packages", "dist-packages")] or None


@cache
def _read(path: Path) -> tuple[str, list[str]]:
    """A file's digest, and the dotted names that it imports."""
    tree = ast.parse(source := path.read_bytes(), path)
    if path.parent.name == "methods" and source.count(b"STYLE") == 1:  # assigned, and never read
        tree.body = [each for each in tree.body if not ast.unparse(each).startswith("STYLE")]
    names = list(_strip_and_list_imports(tree))
    return digest(ast.unparse(tree)), names


def _strip_and_list_imports(node: ast.AST) -> Iterator[str]:
    match node:
        case ast.Import():
            yield from (alias.name for alias in node.names)
        case ast.ImportFrom():
            module = "." * node.level + (f"{node.module}." if node.module else "")
            yield from (module + alias.name for alias in node.names)
        case ast.FunctionDef():
            node.returns = None
            for argument in (*node.args.args, *node.args.kwonlyargs):
                argument.annotation = None
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        if statements := getattr(node, field, None):
            statements[:] = [each for each in statements if not _is_inert(each)]
            for statement in statements:
                yield from _strip_and_list_imports(statement)


def _is_inert(node: ast.AST) -> bool:
    match node:
        case ast.Expr(ast.Constant()) | ast.If(ast.Name("TYPE_CHECKING"), _, []):
            return True
    return False
