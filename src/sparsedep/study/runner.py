"""Running one job: check its code and its inputs, call its script's `main`, and record the result.

Standard output is the job's log, and standard error is the terminal. No script imports this module,
so an edit here repeats no simulation.

The rules start it by `shell:` and not by `script:`. With `script:`, a mere `touch` of a script
would repeat its simulation, and each job would take about 0.3 s longer to start.
"""

import gc
import json
import os
import re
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
from typing import Any, get_type_hints

from sparsedep.plugins import fingerprint, lookup, syntax, variants
from sparsedep.plugins.untracked import Watch
from sparsedep.study import code, records
from sparsedep.study.arguments import typed
from sparsedep.study.job import CONDA, RUNNER, Job, located, mapped

TOLD = "The job: "  # begins the line of the log from which `again` reads it


def main(told: str, log: str) -> None:
    """Run the job that a `Command` has `told` us, and head its `log` with a way to repeat it."""
    root, results, job = _read(told)
    library = f"PYTHONPATH={shlex.quote(str(root / 'src'))} " if (root / "src").is_dir() else ""
    python = shlex.join([sys.executable, "-P", "-m", RUNNER, "--again", log])
    print("To repeat this job in a terminal, where breakpoint() and `-m pdb` work:")
    print(f"  cd {shlex.quote(str(Path.cwd()))} && {library}{python}\n{TOLD}{told}", flush=True)
    gc.set_threshold(100_000)  # importing Numba otherwise sets off many sweeps
    warnings.showwarning = partial(_show, root)
    try:
        _run(root, results, job)
    except KeyboardInterrupt:
        sys.exit(1)
    except Exception as error:
        foreseen = isinstance(error, OSError | ValueError)
        print(f"error: {error}" if foreseen and not error.__cause__ else traceback.format_exc())
        sys.exit(f"error: {error if foreseen else repr(error)} (in a job of {job.script}.py)")
    print(f"done: {time.process_time():.2f} s of CPU, {_peak_megabytes():.0f} MB")
    gc.freeze()  # spares a last sweep of Numba's objects: a fifth of a short job


def again(log: str) -> None:
    """Repeat the job of a log with the code as it is now, and let any error through.

    No record is written, so the next run replaces any output that this one changes.
    """
    with Path(log).open(encoding="utf-8") as lines:
        told = next((line.removeprefix(TOLD) for line in lines if line.startswith(TOLD)), None)
    if not told:
        sys.exit(f"error: {log} is not the log of a job")
    root, results, job = _read(told)
    _check_inputs(results, job)
    _call(code.files_of(root, job.script, job.loads)[0], results, job)


def _read(told: str) -> tuple[Path, Path, Job]:
    found = json.loads(told)
    return Path(found["root"]), Path(found["results"]), typed(Job, found["job"])


def _run(root: Path, results: Path, job: Job) -> None:
    own = [Path.cwd() / name for name in job.loads if name.endswith(".py")]
    watch = Watch(own) if own else None
    files = code.files_of(root, job.script, job.loads)
    covered = fingerprint.counted(*files)
    dates = _dates(covered)
    _check_unedited(files, job)
    _check_inputs(results, job)

    facts = _call(files[0], results, job)

    if _dates(covered) != dates:  # the job may have imported a file late, after an edit
        syntax.read.cache_clear()
        _check_unedited(files, job)
    _check_inputs(results, job)  # a job left over from a killed run may have replaced one meanwhile
    if job.recipe:
        _record(results, job, root, covered, facts or {})
    if watch and (untracked := watch.used_beyond(covered)):
        names = ", ".join(os.path.relpath(file) for file in untracked)
        _say(
            f"note: a job used {names}, which no `import` statement leads to, so a change there "
            f"reruns nothing. After one, add --forcerun {_to_redo(results, job)} to the command."
        )


def _call(script: Path, results: Path, job: Job) -> dict[str, object] | None:
    """Call the script's `main`. If that returns a dict, it goes into the record of the outputs."""
    outputs = [located(results, file) for file in job.outputs]
    outputs[0].parent.mkdir(parents=True, exist_ok=True)
    given = mapped(lambda file: located(results, file) if file in job.sources else file, job.inputs)
    given |= {file.suffix[1:] if outputs[1:] else "output": file for file in outputs}
    variants.define(job.variants)
    function = _imported(script).main
    hints = get_type_hints(function)
    # A script need not take an input that it finds by itself, such as a style sheet.
    given = {name: files for name, files in given.items() if name in hints} | job.arguments
    return function(**{name: typed(hints[name], value) for name, value in given.items()})


def _check_inputs(results: Path, job: Job) -> None:
    """Refuse an input that is not the one which the run was planned with."""
    made = {located(results, file): recipe for file, recipe in job.sources.items()}
    faults = {file: records.fault(file, recipe) for file, recipe in made.items()}
    for name, expected in job.given.items():
        faults[Path(name)] = None if records.checksum(Path(name)) == expected else "has changed"
    for file, fault in faults.items():
        if fault:
            raise ValueError(
                f"{file} {fault}. It may have been written or edited after this run began, "
                "or the config may have. Start the run again, which makes anew what it must"
            )


def _record(results: Path, job: Job, root: Path, files: set[Path], facts: dict[str, Any]) -> None:
    inputs = {file: records.read(located(results, file)) for file in job.sources}
    packages = job.packages | (code.packages(files) if CONDA in job.packages else {})
    own = code.digests(root, files) | {"packages": packages}
    made_with = records.joined([*inputs.values(), own])
    sources = {file: record["recipe"] for file, record in inputs.items()} | job.given
    told: dict[str, Any] = {
        "recipe": job.recipe,
        "settings": job.settings,
        "arguments": job.arguments,
    }
    told |= {"variants": job.variants} if job.variants else {}
    outputs = [located(results, file) for file in job.outputs]
    records.write(outputs, told | {"sources": sources} | made_with | facts)


def _to_redo(results: Path, job: Job) -> str:
    """Name the files that --forcerun takes to redo this job, and the others of its tests."""
    tests = re.search(r"/test=([^/]+)/", job.outputs[0])
    files = [f"results/tests/{test}" for test in tests[1].split("+")] if tests else job.outputs[:1]
    return shlex.join(str(located(results, file)) for file in files)


def _show(root: Path, warning: Any, _kind: type, file: str, line: int, *_: object) -> None:
    """Our own UserWarnings are notes. Any other warning comes with its kind and its place."""
    ours = Path(file).is_relative_to(lookup.PACKAGE) or Path(file).is_relative_to(root / "scripts")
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


def _check_unedited(files: list[Path], job: Job) -> None:
    if fingerprint.fingerprint(*files) != job.code:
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
    # A job has one core, so idle BLAS threads would only spin. NumPy is not yet imported.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    if sys.argv[1] == "--again":
        again(sys.argv[2])
    else:
        main(os.fsdecode(sys.stdin.buffer.read()), sys.argv[1])
