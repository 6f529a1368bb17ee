"""Tests for sparse positive dependence (Arias-Castro, Huang and Verzelen)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sparsedep.api.dependence import (
        DependenceResult,  # noqa: F401
        dependence_test,  # noqa: F401
        statistic,  # noqa: F401
    )
    from sparsedep.api.planning import (
        power,  # noqa: F401
        sample_size,  # noqa: F401
    )
    from sparsedep.api.shared_rows import (
        shared_rows,  # noqa: F401
        shared_rows_table,  # noqa: F401
    )
    from sparsedep.boundaries import detection_boundary, extremes_boundary  # noqa: F401
    from sparsedep.drawing import draw_pairs  # noqa: F401
    from sparsedep.extensions.rank_limit import rank_power_bound  # noqa: F401
    from sparsedep.mixture import Mixture  # noqa: F401
    from sparsedep.runs.study_sample import study_sample  # noqa: F401

# The public names, and the module of each.
HOMES = {
    "DependenceResult": "api.dependence",
    "Mixture": "mixture",
    "dependence_test": "api.dependence",
    "detection_boundary": "boundaries",
    "draw_pairs": "drawing",
    "extremes_boundary": "boundaries",
    "power": "api.planning",
    "rank_power_bound": "extensions.rank_limit",
    "sample_size": "api.planning",
    "shared_rows": "api.shared_rows",
    "shared_rows_table": "api.shared_rows",
    "statistic": "api.dependence",
    "study_sample": "runs.study_sample",
}
__all__ = list(HOMES)


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line and the Snakefile start without NumPy.
    if name in HOMES:
        return getattr(import_module(f"sparsedep.{HOMES[name]}"), name)
    raise AttributeError(f"module 'sparsedep' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
