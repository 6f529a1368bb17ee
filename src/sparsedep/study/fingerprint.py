"""A digest of the code that a job runs, found by following its imports.

It is taken from the syntax tree, so comments, docstrings and layout do not count. Nor does a
test's STYLE, which only figures read.
"""

import ast
import hashlib
import json
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def fingerprint(script: Path, modules: Iterable[str] = ()) -> str:
    """The digest of a script, of `modules` that it loads by name, and of all that they import."""
    return digest(sorted((path.name, _read(path)[0]) for path in closure(script, modules)))


def third_party(script: Path, modules: Iterable[str] = ()) -> set[str]:
    """The top-level names of the other packages that this code imports."""
    names = {name for path in closure(script, modules) for name in _read(path)[1]}
    return {name.partition(".")[0] for name in names} - {PACKAGE.name}


def closure(script: Path, modules: Iterable[str] = ()) -> set[Path]:
    found: set[Path] = set()
    waiting = [script, *(path for module in modules for path in _files(module))]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += [file for name in _read(path)[1] for file in _files(name)]
    return found


@cache
def _files(name: str) -> list[Path]:
    """The library's files that importing `name` may run."""
    top, *parts = name.split(".")
    if top != PACKAGE.name:
        return []
    prefixes = [PACKAGE.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
    candidates = [file for p in prefixes for file in (p / "__init__.py", p.with_suffix(".py"))]
    files = [file for file in candidates if file.is_file()]
    if len(files) == 1 or parts[0] == "api":  # the public API can reach any test by its name
        return files + list(PACKAGE.glob("*.py")) + list(PACKAGE.glob("methods/[a-z]*.py"))
    return files


@cache
def _read(path: Path) -> tuple[str, list[str]]:
    """A file's digest, and the dotted names that it imports."""
    tree = ast.parse(path.read_bytes(), path)
    names = list(_strip_and_list_imports(tree, path))
    return digest(ast.unparse(tree)), names


def _strip_and_list_imports(node: ast.AST, path: Path) -> Iterator[str]:
    match node:
        case ast.Import():
            yield from (alias.name for alias in node.names)
        case ast.ImportFrom():
            home = (
                path.parents[node.level - 1].relative_to(PACKAGE.parent).parts if node.level else ()
            )
            module = ".".join([*home, *filter(None, [node.module])])
            yield from (f"{module}.{alias.name}" for alias in node.names)
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        if statements := getattr(node, field, None):
            statements[:] = [each for each in statements if not _is_inert(each)]
            for statement in statements:
                yield from _strip_and_list_imports(statement, path)


def _is_inert(node: ast.AST) -> bool:
    match node:
        case ast.Expr(ast.Constant()) | ast.Assign([ast.Name("STYLE")]):
            return True
        case ast.If(ast.Name("TYPE_CHECKING"), _, []):
            return True
    return False
