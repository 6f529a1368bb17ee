"""Tests for sparse positive dependence (Arias-Castro, Huang and Verzelen)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sparsedep.api import DependenceResult, dependence_test, statistic
    from sparsedep.boundaries import detection_boundary, extremes_boundary
    from sparsedep.mixture import Mixture
    from sparsedep.model import draw_pairs

__all__ = [
    "DependenceResult",
    "Mixture",
    "dependence_test",
    "detection_boundary",
    "draw_pairs",
    "extremes_boundary",
    "statistic",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line and the Snakefile start without NumPy.
    if name in __all__:
        for home in ("mixture", "boundaries", "model", "api"):
            module = import_module(f"sparsedep.{home}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'sparsedep' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
