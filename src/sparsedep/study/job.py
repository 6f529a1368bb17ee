"""Running one job: check its code, call its script's `main`, and report.

scripts/run.sh starts this module. Standard output is the job's log, and standard error is the
terminal. No script imports it, so an edit here repeats no simulation.
"""

import gc
import os
import shlex
import sys
import time
import traceback
from collections.abc import Iterator
from importlib import util
from pathlib import Path
from types import ModuleType
from typing import Any

from sparsedep.plugins import fingerprint, syntax
from sparsedep.plugins.untracked import Watch
from sparsedep.study import arguments
from sparsedep.study.code import Code, files_of


def main(root: str, script: str, *words: str) -> None:
    """Run a script of the workflow in `root`, with the options in `words` as its arguments.

    Two options are for the runner: `--code` is the rule's `params.code`, and `--redo` names the
    files that `--forcerun` would take to repeat this work.
    """
    given = arguments.by_name(words)
    print(script, *(f"  {name}: {' '.join(values)}" for name, values in given.items()), sep="\n")
    sys.stdout.flush()
    gc.set_threshold(100_000)  # importing Numba otherwise sets off many sweeps
    try:
        _run(Path(root), script, given)
    except Exception as error:
        foreseen = isinstance(error, OSError | ValueError)
        print(f"error: {error}" if foreseen and not error.__cause__ else traceback.format_exc())
        sys.exit(f"error: {error if foreseen else repr(error)} (in a job of {script}.py)")
    print(f"done: {time.process_time():.2f} s of CPU, {_peak_megabytes():.0f} MB")
    gc.freeze()  # spares a last sweep of Numba's objects: a fifth of a short job


def _run(root: Path, script: str, given: dict[str, list[str]]) -> None:
    code, redo = arguments.from_json(Code, *given.pop("code")), given.pop("redo", [])
    watch = Watch() if any(name.endswith(".py") for name in code.loads) else None
    files = files_of(root, script, code.loads)
    covered = fingerprint.counted(*files)
    dates = _dates(covered)
    _check_unedited(files, code)

    module = _imported(files[0])
    keywords = arguments.for_function(module.main, given)
    module.main(**keywords)

    if _dates(covered) != dates:  # the job may have imported a file late, after an edit
        syntax.read.cache_clear()
        _check_unedited(files, code)
    if watch and (untracked := watch.used_beyond([*covered, *_paths_in(keywords)])):
        names = ", ".join(os.path.relpath(file) for file in untracked)
        note = (
            f"note: a job used {names}, which no `import` statement leads to, so a change there "
            f"reruns nothing. After one, add --forcerun {shlex.join(redo)} to the command."
        )
        print(note)
        print(note, file=sys.stderr)


def _imported(script: Path) -> ModuleType:
    """Import a script as a package. No installed namesake can then hide its `from . import`."""
    folders = [str(script.parent)]
    spec = util.spec_from_file_location("script", script, submodule_search_locations=folders)
    assert spec and spec.loader
    sys.modules["script"] = module = util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _check_unedited(files: list[Path], code: Code) -> None:
    if fingerprint.fingerprint(*files) != code.digest:
        raise ValueError("the code was edited after this run began; start the run again")


def _dates(files: set[Path]) -> dict[Path, int]:
    return {file: file.stat().st_mtime_ns for file in files}


def _paths_in(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _paths_in(item)


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    return megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def megabytes(ru_maxrss: float) -> float:
    """Convert the system's count of peak memory, which is in bytes on macOS and KiB on Linux."""
    return ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


if __name__ == "__main__":
    main(*sys.argv[1:] or map(os.fsdecode, sys.stdin.buffer.read().split(b"\0")[:-1]))
