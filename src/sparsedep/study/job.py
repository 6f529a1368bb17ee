"""One job of the study, and the shell command that runs it. plan.py makes the jobs."""

import json
import shlex
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

RUNNER = "sparsedep.study.runner"
CONDA = "conda environment"  # stands for a job's packages, where conda gives it others than ours
# Keeps glibc from handing each freed array back to the system, and paying to fault it in again.
ALLOCATOR = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": "4000000000"}


@dataclass
class Job:
    """A call of `main` in a `script`, with the `arguments`, `inputs` and `outputs` by name.

    An input is a file, or a list or dict of inputs. A file that another job makes is a string
    that begins with results/, and any other is a Path. One output is passed as `output`, and
    several by their suffixes. `loads` names the modules that the script imports by a computed
    name. `megabytes` and `minutes` are what the job asks of a cluster.
    """

    script: str
    arguments: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, Any] = field(default_factory=dict)
    loads: tuple[str, ...] = ()
    variants: dict[str, dict[str, Any]] = field(default_factory=dict)  # those among its tests
    megabytes: int = 2000
    minutes: int = 10
    # The plan fills in the rest.
    outputs: list[str] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)  # each made input, with its recipe
    given: dict[str, str] = field(default_factory=dict)  # each other input, with its checksum
    code: str = ""  # the digest of the script, of what it loads, and of all their imports
    packages: dict[str, str] = field(default_factory=dict)
    settings: str = ""  # the digest of the arguments and given files, here and in all sources
    recipe: str = ""  # the same, with the code and the packages


@dataclass
class Command:
    """As text, the command that runs a job of the workflow in `root`, with results/ at `results`.

    The job goes to Python's standard input, as a large grid would exceed the system's limit on a
    program's arguments.
    """

    job: Job
    root: Path
    results: Path

    def __str__(self) -> str:
        told = {"root": self.root, "results": self.results, "job": vars(self.job)}
        text = json.dumps(told, default=str, ensure_ascii=False)
        variables = " ".join(f"{name}={value}" for name, value in ALLOCATOR.items())
        return f"printf %s {shlex.quote(text)} | {variables} {self._python()} -P -m {RUNNER}"

    def _python(self) -> str:
        ours = shlex.quote(sys.executable)
        if not (library := self.root / "src").is_dir():
            return ours
        path = f'PYTHONPATH={shlex.quote(str(library))}"${{PYTHONPATH:+:$PYTHONPATH}}"'
        return f"{path} " + ('"$CONDA_PREFIX/bin/python"' if CONDA in self.job.packages else ours)


def located(results: Path, file: str) -> Path:
    """Find a file of the plan, given where results/ really is: a module or storage may move it."""
    return results / file.removeprefix("results/")


def files_in(inputs: Any) -> Iterator[Any]:
    """Go through the files of an input."""
    if isinstance(inputs, list | dict):
        for each in inputs.values() if isinstance(inputs, dict) else inputs:
            yield from files_in(each)
    elif inputs is not None:
        yield inputs


def mapped(function: Callable[[Any], Any], inputs: Any) -> Any:
    """Apply a function to each file of an input, and keep its lists and dicts."""
    if isinstance(inputs, dict):
        return {name: mapped(function, each) for name, each in inputs.items()}
    if isinstance(inputs, list):
        return [mapped(function, each) for each in inputs]
    return None if inputs is None else function(inputs)
