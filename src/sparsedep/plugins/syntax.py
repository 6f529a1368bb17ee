"""One file's digest, taken from the parts of its syntax tree that can change a number.

Comments, docstrings, layout, the annotations of functions and the messages of errors do not count.
Nor does a test's STYLE, which only figures read. Every version of Python gives the same digest.
"""

import ast
import hashlib
import json
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

IGNORED_FIELDS = {"ctx", "kind", "type_comment", "returns"}


@dataclass
class Reading:
    """A file's digest, the dotted names that it imports, and the strings that it spells out."""

    digest: str = ""
    imports: list[str] = field(default_factory=list)
    strings: set[str] = field(default_factory=set)


def digest(value: object) -> str:
    """Give twelve hexadecimal digits that stand for a value which JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


@cache
def read(path: Path) -> Reading:
    """Read a file once. One that is not Python, or that does not parse, counts by its bytes."""
    content = path.read_bytes()
    try:
        tree = ast.parse(content, path) if path.suffix == ".py" else None
    except (SyntaxError, ValueError):
        tree = None
    if tree is None:
        return Reading(digest(content.hex()))
    if path.parent.name == "methods" and sum(map(_names_style, ast.walk(tree))) == 1:  # never read
        tree.body = [each for each in tree.body if not _assigns_style(each)]
    reading = Reading()
    reading.digest = digest(_essence(tree, reading))
    return reading


def _essence(node: Any, reading: Reading) -> Any:
    """Turn a node into nested lists, and note its imports and strings in `reading`."""
    kind = type(node)
    if kind is list:
        return [_essence(each, reading) for each in node if not _is_inert(each)]
    if not isinstance(node, ast.AST):
        return ascii(node)
    if kind is ast.Name:  # the commonest node by far
        return node.id  # type: ignore[attr-defined]
    match node:
        case ast.Constant(str(text)):
            reading.strings.add(text)
        case ast.arg(name):
            return name
        case ast.JoinedStr():
            return _pieces(node, reading)
        case ast.Raise(ast.Call(error, [message], [])) if _is_text(message):
            return ["Raise", _essence(error, reading)]
        case ast.Import():
            reading.imports += [alias.name for alias in node.names]
        case ast.ImportFrom():
            module = "." * node.level + (f"{node.module}." if node.module else "")
            reading.imports += [module + alias.name for alias in node.names]
    # Empty fields are left out, since later versions of Python add some.
    return [kind.__name__] + [
        [name, _essence(value, reading)]
        for name, value in ast.iter_fields(node)
        if name not in IGNORED_FIELDS and value is not None and value != []
    ]


def _pieces(node: ast.expr | None, reading: Reading) -> list[Any]:
    """Versions of Python cut the text of an f-string in different places, so join it again."""
    parts: list[Any] = node.values if isinstance(node, ast.JoinedStr) else [node] if node else []
    pieces: list[Any] = []
    for is_text, group in groupby(parts, lambda part: isinstance(part, ast.Constant)):
        if not is_text:
            pieces += [
                [_essence(each.value, reading), each.conversion, _pieces(each.format_spec, reading)]
                for each in group
            ]
        elif text := "".join(each.value for each in group):
            pieces.append(text)
    return ["JoinedStr", *pieces]


def _is_inert(node: object) -> bool:
    match node:
        case ast.Expr(ast.Constant()) | ast.If(ast.Name("TYPE_CHECKING"), _, []):
            return True
    return False


def _is_text(node: ast.expr) -> bool:
    match node:
        case ast.Constant(str()) | ast.JoinedStr():
            return True
    return False


def _names_style(node: ast.AST) -> bool:
    match node:
        case ast.Name("STYLE") | ast.Attribute(attr="STYLE") | ast.Constant("STYLE"):
            return True
    return False


def _assigns_style(node: ast.stmt) -> bool:
    match node:
        case ast.Assign([ast.Name("STYLE")]) | ast.AnnAssign(ast.Name("STYLE")):
            return True
    return False
