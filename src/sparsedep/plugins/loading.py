"""Running the file of a test, a model or a kind of output."""

import py_compile
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache, wraps
from importlib import import_module, util
from pathlib import Path
from types import ModuleType
from typing import Any

from sparsedep.plugins import fingerprint
from sparsedep.plugins.lookup import METHODS, MODELS, PACKAGE, is_own, module_name, shown

JIT = "sparsedep.kernels.jit"  # loaded by name, and only for a file that uses Numba by itself


def extend_path(*more: Path) -> None:
    """Let the user's files import their neighbours.

    The folders go last, so that a user's random.py does not hide Python's.
    """
    folders = [Path.cwd(), Path.cwd() / METHODS.name, Path.cwd() / MODELS.name, *more]
    if new := [str(folder) for folder in folders if str(folder) not in sys.path]:
        sys.path += new
        fingerprint.forget()


def changes_path(path: Path) -> bool:
    """Tell whether a user's file may add to sys.path. Only running it then shows its imports."""
    return is_own(path) and b"sys.path" in path.read_bytes()


@cache
def load(path: Path) -> ModuleType:
    """Import a file. An error in a user's file becomes a ValueError that names its line."""
    if not is_own(path):
        with _fresh_kernels(path):
            return import_module(module_name(path))
    extend_path()
    check_bytecode(fingerprint.counted(path))
    name = f"{path.parent.name}.{path.stem}"
    spec = util.spec_from_file_location(name, path)
    assert spec and spec.loader
    sys.modules[name] = module = util.module_from_spec(spec)
    kernels = import_module(JIT).cache_for(None) if changes_path(path) else _fresh_kernels(path)
    with _blamed(path), kernels:
        spec.loader.exec_module(module)
    fingerprint.forget()  # it may have added to sys.path
    return module


def check_bytecode(files: Iterable[Path]) -> None:
    """Have Python check these files' bytecode against their contents, from now on.

    By default it goes by a file's size and its date in seconds, so it can miss an edit.
    """
    for file in files:
        if file.suffix == ".py" and not fingerprint.is_installed(file):
            with (
                suppress(OSError),
                Path(cached := util.cache_from_source(str(file))).open("rb") as old,
            ):
                if old.read(5)[4:] != b"\3":  # the flags of checked bytecode, by PEP 552
                    mode = py_compile.PycInvalidationMode.CHECKED_HASH
                    py_compile.compile(str(file), cached, invalidation_mode=mode, quiet=2)


def guarded(path: Path, function: Callable[..., Any]) -> Callable[..., Any]:
    """Give a function of a loaded file the same care as `load` gives to the file itself."""
    if not (is_own(path) or _uses_numba(path)):
        return function

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        with _blamed(path) if is_own(path) else nullcontext(), _fresh_kernels(path):
            return function(*arguments, **keywords)

    return call


def _fresh_kernels(path: Path) -> AbstractContextManager[None]:
    """Keep a file's own use of Numba's cache from going stale, as ours is kept."""
    return import_module(JIT).cache_for(path) if _uses_numba(path) else nullcontext()


@cache
def _uses_numba(path: Path) -> bool:
    files = {file for file in fingerprint.counted(path) if file.parent != PACKAGE / "kernels"}
    return "numba" in fingerprint.packages_in(files)


@contextmanager
def _blamed(path: Path) -> Iterator[None]:
    """Turn an error in the user's file into a short message that names the file and the line."""
    try:
        yield
    except Exception as error:
        if str(error).startswith(shown(path)):
            raise
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        line = f", line {frames[-1].lineno}" if frames else ""
        named = ValueError(f"{shown(path)}{line}: {type(error).__name__}: {error}")
        # With the old traceback, a debugger stops in the user's own function.
        raise named.with_traceback(error.__traceback__) from error
