"""What a file defines, read without running it, so that a run can be planned without NumPy."""

import ast
from contextlib import suppress
from pathlib import Path
from typing import Any

from sparsedep.plugins.lookup import shown


class Outline:
    """The functions, constants and imported names at the top level of a file.

    `contract.py` later checks that the loaded file agrees with this reading.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._tree = ast.parse(path.read_bytes(), path)
        except SyntaxError as error:
            raise ValueError(f"{shown(path)}, line {error.lineno}: {error.msg}") from None
        self.functions: dict[str, ast.arguments] = {}
        self.values: dict[str, ast.expr] = {}
        self.imported: set[str] = set()
        for node in self._tree.body:
            match node:
                case ast.FunctionDef(name, arguments):
                    self.functions[name] = arguments
                case ast.Assign(targets, value):
                    for target in targets:
                        self._assign(target, value)
                case ast.AnnAssign(target, _, ast.expr() as value):
                    self._assign(target, value)
                case ast.ImportFrom():
                    self.imported |= {each.asname or each.name for each in node.names}

    def defines(self, name: str) -> bool:
        """Tell whether the top level defines, assigns or imports this name."""
        return name in self.functions or name in self.values or name in self.imported

    def arguments(self, function: str) -> list[str]:
        """List the names of a function's arguments, in order."""
        found = self.functions[function]
        return [each.arg for each in (*found.posonlyargs, *found.args, *found.kwonlyargs)]

    def defaults(self, function: str) -> dict[str, float | str | None]:
        """Give each argument that has a default. One that is no plain number or text is None."""
        found = self.functions[function]
        pairs = zip(found.args[::-1], found.defaults[::-1], strict=False)
        keywords = zip(found.kwonlyargs, found.kw_defaults, strict=True)
        return {each.arg: _plain(value) for each, value in (*pairs, *keywords) if value}

    def constant(self, name: str, default: Any) -> Any:
        """Give the value of a constant, which must be written as a literal."""
        try:
            return ast.literal_eval(self.values[name]) if name in self.values else default
        except (TypeError, ValueError):
            raise ValueError(f"{self.where(name)}: {name} must be a plain literal") from None

    def where(self, name: str) -> str:
        """Name the file and the last line that sets `name`, to begin a message."""
        lines = [line for statement in self._tree.body for line in _lines_setting(name, statement)]
        stars = [line for statement in self._tree.body for line in _lines_setting("*", statement)]
        found = lines or stars
        return f"{shown(self.path)}, line {found[-1]}" if found else shown(self.path)

    def _assign(self, target: ast.expr, value: ast.expr) -> None:
        match target, value:
            case ast.Name(name), _:
                self.values[name] = value
            case ast.Tuple(targets), ast.Tuple(values) if len(targets) == len(values):
                for pair in zip(targets, values, strict=True):
                    self._assign(*pair)


def _plain(node: ast.expr) -> float | str | None:
    with suppress(TypeError, ValueError):
        if isinstance(value := ast.literal_eval(node), int | float | str):
            return value
    return None


def _lines_setting(name: str, node: ast.AST) -> list[int]:
    match node:
        case ast.FunctionDef(found) | ast.ClassDef(found) | ast.Name(found, ast.Store()):
            return [node.lineno] if found == name else []
        case ast.alias(imported, renamed):
            return [node.lineno] if (renamed or imported) == name else []
    return [line for child in ast.iter_child_nodes(node) for line in _lines_setting(name, child)]
