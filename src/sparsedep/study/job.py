"""Running one job: check its code and its inputs, call its script's `main`, and record the result.

scripts/run.sh starts this module. Standard output is the job's log, and standard error is the
terminal. No script imports it, so an edit here repeats no simulation.
"""

import gc
import os
import shlex
import sys
import time
import traceback
import warnings
from contextlib import suppress
from functools import partial
from importlib import util
from pathlib import Path
from types import ModuleType
from typing import Any

from sparsedep.plugins import fingerprint, lookup, syntax
from sparsedep.plugins.untracked import Watch
from sparsedep.study import arguments, records
from sparsedep.study.code import Code, described, files_of

INTERRUPTED = 130  # 128 + SIGINT, as shells report it


def main(root: str, script: str, *words: str) -> None:
    """Run a script of the workflow in `root`, with the options in `words` as its arguments.

    Three options are for the runner: `--code` and `--recipe` are the rule's params of those names,
    and `--redo` names the files that `--forcerun` would take to repeat this work. If `main` returns
    a dict, that goes into the record of its outputs.
    """
    given = arguments.by_name(words)
    print(script, *(f"  {name}: {' '.join(values)}" for name, values in given.items()), sep="\n")
    sys.stdout.flush()
    gc.set_threshold(100_000)  # importing Numba otherwise sets off many sweeps
    warnings.showwarning = partial(_show, root)
    try:
        _run(Path(root), script, given)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        foreseen = isinstance(error, OSError | ValueError)
        print(f"error: {error}" if foreseen and not error.__cause__ else traceback.format_exc())
        sys.exit(f"error: {error if foreseen else repr(error)} (in a job of {script}.py)")
    print(f"done: {time.process_time():.2f} s of CPU, {_peak_megabytes():.0f} MB")
    gc.freeze()  # spares a last sweep of Numba's objects: a fifth of a short job


def _run(root: Path, script: str, given: dict[str, list[str]]) -> None:
    code, redo = arguments.from_json(Code, *given.pop("code")), given.pop("redo", [])
    recipe = arguments.from_json(records.Recipe | None, *given.pop("recipe", ["null"]))
    own = [Path.cwd() / name for name in code.loads if name.endswith(".py")]
    watch = Watch(own) if own else None
    files = files_of(root, script, code.loads)
    covered = fingerprint.counted(*files)
    dates = _dates(covered)
    _check_unedited(files, code)
    if recipe:
        recipe.check_inputs()

    module = _imported(files[0])
    facts = module.main(**arguments.for_function(module.main, given))

    if _dates(covered) != dates:  # the job may have imported a file late, after an edit
        syntax.read.cache_clear()
        _check_unedited(files, code)
    if recipe:
        recipe.check_inputs()  # a job left over from a killed run may have replaced one meanwhile
        inputs = [records.read(Path(file)) for file in recipe.sources]
        made_with = records.joined([*inputs, described(root, covered, code)])
        records.write(recipe, {"arguments": given} | made_with | (facts or {}))
    if watch and (untracked := watch.used_beyond(covered)):
        names = ", ".join(os.path.relpath(file) for file in untracked)
        _say(
            f"note: a job used {names}, which no `import` statement leads to, so a change there "
            f"reruns nothing. After one, add --forcerun {shlex.join(redo)} to the command."
        )


def _show(root: str, warning: Any, _kind: type, file: str, line: int, *_: object) -> None:
    """Our own UserWarnings are notes. Any other warning comes with its kind and its place."""
    ours = Path(file).is_relative_to(lookup.PACKAGE) or Path(file).is_relative_to(f"{root}/scripts")
    if ours and type(warning) is UserWarning:
        _say(f"note: {warning}")
    else:
        place = f"{lookup.shown(Path(file))}, line {line}"
        _say(f"warning: {place}: {type(warning).__name__}: {' '.join(str(warning).split())}")


def _say(text: str) -> None:
    """Log a line, and print it too unless another job of this run has."""
    print(text, flush=True)
    if folder := os.getenv("SPARSEDEP_SAID"):
        with suppress(OSError):
            Path(folder).mkdir(parents=True, exist_ok=True)
            try:
                Path(folder, syntax.digest(text)).touch(exist_ok=False)
            except FileExistsError:
                return
    print(text, file=sys.stderr, flush=True)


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
