"""Finding, reading and importing the file of a test or a model: ours, or the working folder's."""

import ast
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module, util
from pathlib import Path
from types import ModuleType
from typing import Any

from sparsedep.plugins import fingerprint
from sparsedep.plugins.fingerprint import PACKAGE


@dataclass(frozen=True)
class Folder:
    """`name` is the folder's, in the package and in the working folder alike."""

    name: str
    noun: str

    def built_in(self) -> list[str]:
        return sorted(self._built_in())

    def _built_in(self) -> dict[str, Path]:
        folders = (PACKAGE / "extensions" / self.name, PACKAGE / self.name)
        return {path.stem: path for folder in folders for path in folder.glob("[a-z]*.py")}

    def own(self) -> list[str]:
        """The user's files, helpers among them."""
        stems = (
            [] if Path.cwd() == PACKAGE else [path.stem for path in Path(self.name).glob("*.py")]
        )
        return sorted(stem for stem in stems if re.fullmatch(r"[A-Za-z]\w*", stem, re.ASCII))

    def find(self, name: str) -> Path | None:
        if name in self.built_in():
            return self._built_in()[name]
        return Path.cwd() / self.name / f"{name}.py" if name in self.own() else None

    def refuse_clashes(self, names: list[str]) -> None:
        """Ours would run, and its result be taken for that of the user's file."""
        for name in set(names) & set(self.own()) & set(self.built_in()):
            raise ValueError(
                f"{self.name}/{name}.py has the name of a built-in {self.noun}; rename the file"
            )


METHODS, MODELS = Folder("methods", "test"), Folder("models", "model")


def is_own(path: Path) -> bool:
    return not path.is_relative_to(PACKAGE)


def module_name(path: Path) -> str:
    """Give the dotted name of one of the package's own files."""
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


def kinds(section: str) -> dict[str, Path]:
    """Find the file of each kind of output. `section` is "figures" or "tables"."""
    folders = (PACKAGE / "extensions" / section, PACKAGE / "render" / section)
    return {path.stem: path for folder in folders for path in folder.glob("[a-z]*.py")}


def shown(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"


class Outline:
    """What a file defines, read without running it, so that a run starts without NumPy."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            body = ast.parse(path.read_bytes(), path).body
        except SyntaxError as error:
            raise ValueError(f"{shown(path)}, line {error.lineno}: {error.msg}") from None
        self.functions = {n.name: n.args for n in body if isinstance(n, ast.FunctionDef)}
        self.values: dict[str, ast.expr] = {}
        self.names = set(self.functions)
        for node in body:
            match node:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                    ast.Name(name), _, ast.expr() as value
                ):
                    self.values[name] = value
                    self.names.add(name)
                case ast.ImportFrom():
                    self.names |= {each.asname or each.name for each in node.names}

    def arguments(self, function: str) -> list[str]:
        found = self.functions[function]
        return [each.arg for each in (*found.posonlyargs, *found.args, *found.kwonlyargs)]

    def defaults(self, function: str) -> dict[str, float | str | None]:
        found = self.functions[function]
        pairs = zip(found.args[::-1], found.defaults[::-1], strict=False)
        keywords = zip(found.kwonlyargs, found.kw_defaults, strict=True)
        return {each.arg: _plain(value) for each, value in (*pairs, *keywords) if value}

    def constant(self, name: str, default: Any) -> Any:
        try:
            return ast.literal_eval(self.values[name]) if name in self.values else default
        except ValueError:
            raise ValueError(f"{shown(self.path)}: {name} must be a plain literal") from None


def _plain(node: ast.expr) -> float | str | None:
    with suppress(ValueError):
        if isinstance(value := ast.literal_eval(node), int | float | str):
            return value
    return None


def extend_path(*more: Path) -> None:
    """Let the user's files import their neighbours. Last, so that a random.py hides nothing."""
    folders = [Path.cwd(), Path.cwd() / METHODS.name, Path.cwd() / MODELS.name, *more]
    if new := [str(folder) for folder in folders if str(folder) not in sys.path]:
        sys.path += new
        fingerprint.forget()


@cache
def load(path: Path) -> ModuleType:
    name = f"{path.parent.name}.{path.stem}"
    if is_own(path):
        extend_path()
    else:
        with _fresh_kernels(path):
            return import_module(module_name(path))
    spec = util.spec_from_file_location(name, path)
    assert spec and spec.loader
    sys.modules[name] = module = util.module_from_spec(spec)
    with blamed(path), _fresh_kernels(path):
        spec.loader.exec_module(module)
    fingerprint.forget()  # it may have added to sys.path
    return module


def _fresh_kernels(path: Path) -> Any:
    """A file's own use of Numba's cache is kept from going stale, as ours is."""
    files = fingerprint.closure(path) - {PACKAGE / "kernels/jit.py"}
    if any(re.search(rb"(import|from) numba", file.read_bytes()) for file in files):
        return import_module("sparsedep.kernels.jit").cache_for(path)
    return nullcontext()


@contextmanager
def blamed(path: Path) -> Iterator[None]:
    """Turn an error in the user's file into a short message that names the file and the line."""
    try:
        yield
    except Exception as error:
        if str(error).startswith(shown(path)):
            raise
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = f", line {frames[-1].lineno}" if frames else ""
        raise ValueError(f"{shown(path)}{line}: {type(error).__name__}: {error}") from error
