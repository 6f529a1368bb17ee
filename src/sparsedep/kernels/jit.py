"""Numba compilation, with a cache that cannot go stale."""

import inspect
import os
import pickle
import secrets
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba

from sparsedep.plugins.fingerprint import fingerprint

_CONFIG: Any = numba.config


def kernel(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Compile `function` on first use. It releases the GIL, so threads can share the work."""
    options.setdefault("fastmath", False)  # or a kernel would inherit it from its caller
    with cache_for(Path(inspect.getfile(function))):
        compiled: Any = numba.njit(function, cache=True, nogil=True, error_model="numpy", **options)
    # Numba has no public way to mend these two faults of its cache. tests/workflow checks both.
    with suppress(AttributeError):
        name, files = f"{function.__module__}.{function.__name__}", compiled._cache._cache_file
        # Numba numbers its files, so jobs that start together could put two signatures in one.
        files._data_name = lambda _: f"{name}-{secrets.token_hex(8)}.nbc"
        files._load_index = partial(_unless_damaged, files._load_index, dict)
        files._load_data = partial(_unless_damaged, files._load_data, lambda: None)
    return compiled


def _unless_damaged(load: Callable[..., Any], nothing: Callable[[], Any], *arguments: Any) -> Any:
    """Take a file of the cache that was cut short as missing, so that the kernel compiles again."""
    try:
        return load(*arguments)
    except (EOFError, pickle.UnpicklingError):
        return nothing()


def summing_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that may add its terms in any order, which lets the sum use vector instructions."""
    return kernel(function, fastmath={"reassoc"})


@contextmanager
def cache_for(file: Path | None) -> Iterator[None]:
    """Cache the kernels that are defined meanwhile in a folder keyed by the digest of `file`.

    Numba notices edits to a kernel's own file only, but the digest covers its imports too. With
    None, for a file whose imports are not yet known, the cache lasts only as long as the process.
    """
    folder = _folder(file) if file else _temporary().name
    before, _CONFIG.CACHE_DIR = _CONFIG.CACHE_DIR, folder
    try:
        yield
    finally:
        _CONFIG.CACHE_DIR = before


@cache
def _folder(file: Path) -> str:
    """Take the first place that can be written to, as Numba's own fallback could go stale."""
    roots = [os.environ.get("NUMBA_CACHE_DIR"), file.parent / "__pycache__"]
    with suppress(RuntimeError):  # an account may have no home folder
        roots.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "sparsedep"))
    for root in filter(None, roots):
        with suppress(OSError):
            (folder := Path(root, f"numba-{fingerprint(file)}")).mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return str(folder)
    return _temporary().name


@cache
def _temporary() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="sparsedep-")
