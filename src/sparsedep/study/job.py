"""What every script does around its work: check the code, read the task, report."""

import gc
import sys
import time
import traceback
from collections.abc import Callable
from functools import cache
from pathlib import Path

from sparsedep.plugins import fingerprint, lookup
from sparsedep.study.tasks import Code, decoded


def run(work: Callable[..., None]) -> None:
    """Call work(task, *files) for the command line `script CODE TASK FILE...`.

    Standard output is the job's log, and standard error the terminal.
    """
    script, code, task, *files = sys.argv
    print(task, code, sep="\n", flush=True)
    gc.set_threshold(100_000)  # importing Numba otherwise sets off many sweeps
    try:
        expected = decoded(code)
        if fingerprint.fingerprint(*_files(Path(script), expected.modules)) != expected.digest:
            raise ValueError("the code was edited after this run began; start the run again")
        work(decoded(task), *map(Path, files))
    except Exception as error:
        foreseen = isinstance(error, OSError | ValueError)
        print(f"error: {error}" if foreseen and not error.__cause__ else traceback.format_exc())
        sys.exit(f"error: {error if foreseen else repr(error)} (making {files[0]})")
    print(f"done: {time.process_time():.2f} s of CPU, {_peak_megabytes():.0f} MB")
    gc.freeze()  # spares a last sweep of Numba's objects: a fifth of a short job


@cache
def code(script: Path, *modules: str) -> Code:
    """What a job runs. An installed package counts by its version."""
    files = _files(script, modules)
    packages = [f"{name} {_version(name)}" for name in sorted(fingerprint.third_party(*files))]
    return Code(modules, fingerprint.fingerprint(*files), tuple(packages))


def module_of(path: Path | None) -> str:
    """A name for the file of a test or a model that does not depend on where the folders are."""
    assert path
    return lookup.shown(path) if lookup.is_own(path) else lookup.module_name(path)


def _files(script: Path, modules: tuple[str, ...]) -> list[Path]:
    lookup.extend_path(script.parent, script.parent / "extensions")
    files = [file for module in modules for file in fingerprint.files_of(module)]
    for file in files:
        if lookup.is_own(file) and b"sys.path" in file.read_bytes():
            lookup.load(file)  # only running it tells where its helpers are
    return [script, *files]


@cache
def _version(name: str) -> str:
    from importlib import metadata

    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:  # a slow search, for such as sklearn in scikit-learn
        return " ".join(map(metadata.version, metadata.packages_distributions().get(name, [])))


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    return megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def megabytes(ru_maxrss: float) -> float:
    """macOS counts peak memory in bytes, and Linux in KiB."""
    return ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
