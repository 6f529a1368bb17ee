"""Run one of the simulations in checks/."""

from importlib import import_module
from pathlib import Path
from typing import Any

from sparsedep.study import result_tables


def main(name: str, seed: int, effort: float, settings: dict[str, Any], output: Path) -> None:
    """`settings` holds those of the paper's experiment that the check's `measure` names."""
    check = import_module(f"checks.{name}")
    result_tables.write(output, check.measure(seed, effort, **settings))
