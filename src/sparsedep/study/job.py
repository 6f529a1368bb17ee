"""What every script does around its work: read the spec, check the code, report."""

import gc
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sparsedep.study.fingerprint import fingerprint

Spec = dict[str, Any]


def run(work: Callable[..., None]) -> None:
    """Call work(spec, *files) for the command line `script SPEC FILE...`.

    SPEC is JSON, or a file of JSON.
    """
    script, text, *files = sys.argv
    spec = json.loads(text if text.startswith("{") else Path(text).read_bytes())
    print(json.dumps(spec), flush=True)
    if fingerprint(Path(script), spec["modules"]) != spec["code"]:
        sys.exit("error: the code was edited after this run began; start the run again")
    try:
        work(spec, *map(Path, files))
    except (OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    print(f"done: {time.process_time():.2f} s of CPU, {_peak_megabytes():.0f} MB")
    gc.freeze()  # spares a last sweep of Numba's objects: a fifth of a short job


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    return megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)


def megabytes(ru_maxrss: float) -> float:
    """macOS counts peak memory in bytes, and Linux in KiB."""
    return ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
