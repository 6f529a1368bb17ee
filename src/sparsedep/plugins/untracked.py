"""Finding the user's files that a job really used, but that its digest does not cover."""

import inspect
import os
import sys
import traceback
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sparsedep.plugins.fingerprint import is_installed
from sparsedep.plugins.lookup import is_own

SYSTEM = ("/dev", "/etc", "/lib", "/lib64", "/proc", "/sys", "/usr", "/System", f"{sys.prefix}/lib")
# Python's files are seen as modules instead, and Numba's cache is keyed by the digest.
NOT_DATA = (".py", ".pyc", ".nbi", ".nbc")


class Watch:
    """From its creation on, this notes each file that the `own` files' code has opened or run."""

    def __init__(self, own: Iterable[Path]) -> None:
        self._own = {str(path) for path in own}
        self._read: set[str] = set()
        self._written: set[str] = set()
        self._started: set[str] = set()  # the words of each command
        sys.addaudithook(self._note)

    def used_beyond(self, covered: Iterable[Path]) -> list[Path]:
        """List the user's modules, data files and libraries in use that are not `covered`."""
        data = [name for name in self._read - self._written if not name.endswith(NOT_DATA)]
        modules = [getattr(m, "__dict__", {}).get("__file__") for m in list(sys.modules.values())]
        files = {
            Path(name).absolute()
            for name in [*data, *modules, *self._started - self._written]
            if isinstance(name, str)
        }
        known = {path.resolve() for path in covered}
        return sorted(file for file in files if _is_users(file) and file.resolve() not in known)

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        opens = event in ("open", "ctypes.dlopen") and isinstance(arguments[0], str | os.PathLike)
        if opens and self._for_the_user():
            writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
            (self._written if writes else self._read).add(os.fsdecode(arguments[0]))
        elif event in ("subprocess.Popen", "os.system") and self._for_the_user():
            command = arguments[1] if event == "subprocess.Popen" else arguments[:1]
            words = map(os.fsdecode, command if isinstance(command, list | tuple) else [command])
            self._started.update(w for word in words for w in (word, *word.split()) if len(w) < 200)

    def _for_the_user(self) -> bool:
        """What a package reads as it is imported, such as a list of fonts, is its own affair."""
        for frame, _ in traceback.walk_stack(inspect.currentframe()):
            if (code := frame.f_code).co_filename in self._own:
                return True
            if code.co_name == "<module>" and is_installed(Path(code.co_filename)):
                return False
        return False


def _is_users(file: Path) -> bool:
    if is_installed(file) or not is_own(file) or not file.is_file():
        return False
    return file.is_relative_to(Path.cwd()) or not any(map(file.is_relative_to, SYSTEM))
