"""Numba compilation, with a cache that cannot go stale."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

# Numba notices an edit to a function's own file, but not to a kernel that it calls.
# So the cache folder is named after the contents of all the kernels.
_HERE = Path(__file__).parent
_SOURCES = b"".join(path.read_bytes() for path in sorted(_HERE.glob("[a-z]*.py")))
_CACHE = f"numba-{hashlib.sha256(_SOURCES).hexdigest()[:12]}"


def kernel(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Compile `function` on first use. It releases the GIL, so threads can share the work."""
    config: Any = numba.config
    chosen = config.CACHE_DIR
    config.CACHE_DIR = str(Path(chosen or _HERE / "__pycache__", _CACHE))
    options.setdefault("fastmath", False)  # or a kernel would inherit it from its caller
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy", **options)
    finally:
        config.CACHE_DIR = chosen


def summing_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that may add its terms in any order, which lets the sum use vector instructions."""
    return kernel(function, fastmath={"reassoc"})
