"""Measuring CPU time and memory."""

import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numba
import numpy as np
import scipy

from sparsedep.study.job import ALLOCATOR
from sparsedep.study.runner import megabytes

# A child's peak memory starts at its parent's, so a small process stands in between.
MEASURE = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
)


def side_by_side(*calls: Callable[[], object], rounds: int) -> list[float]:
    """Each call's median CPU seconds. They take turns, so that a busy moment hits all alike."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds):
        for call, found in zip(calls, times, strict=True):
            start = time.process_time()
            call()
            found.append(time.process_time() - start)
    return [statistics.median(found) for found in times]


def process(*arguments: object) -> tuple[float, float]:
    """The CPU seconds and peak megabytes of a command, without this job's tuned allocator."""
    environment = {name: value for name, value in os.environ.items() if name not in ALLOCATOR}
    command = [sys.executable, "-c", MEASURE, *map(str, arguments)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{arguments} failed:\n{done.stderr}")
    seconds, peak = map(float, done.stdout.split())
    return seconds, megabytes(peak)


def ratio(pair: Iterable[float], places: int = 2) -> list[str]:
    """Three cells of a table: both figures, and the second over the first."""
    first, second = pair
    return [f"{first:,.{places}f}", f"{second:,.{places}f}", f"{second / first:,.1f}"]


def machine() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return (
        f"{names[0] if names else platform.machine()}, {os.cpu_count()} cores; Python "
        f"{platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}, Numba "
        f"{numba.__version__}. All times are CPU times."
    )
