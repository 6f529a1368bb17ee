"""Plug-in higher criticism: `hc` after standardising each column by its own mean and variance."""

import numpy as np

from sparsedep.kernels.criticism_null import null_plugin_criticisms
from sparsedep.kernels.moments import standardising_y, with_standardised_x
from sparsedep.kernels.supremum import supremum
from sparsedep.sample import Floats, Sample

STYLE = {"label": "Plug-in HC", "color": "#d62728", "marker": "v", "linestyle": "dashed"}
MARGINS = "normal"
RESAMPLES = 200
NUMERICAL_FROM = 30  # the least n in scripts/extensions/checks/normal_laws.py
SHORTCUTS_FOR = (1.353957, 4.837431, 9.121522, 3.872181, 1.942066, 1.992855)


def score(f_hat: Floats, psi: Floats, n: int) -> Floats:
    """Standardise the excess of the share F̂ of close rows over the share Ψ that is expected."""
    return np.sqrt(n) * (f_hat - psi) / np.sqrt(psi * (1 - psi))


def statistic(sample: Sample) -> float:
    return supremum(score, with_standardised_x(sample), y_change=standardising_y(sample))


def numerical_null(n: int, size: int, rng: np.random.Generator, two_sided: bool) -> Floats:
    """Draw `size` values of the statistic under the null, without drawing any sample.

    This does not call `score`. If you edit that, SHORTCUTS_FOR shows it, and this goes unused.
    """
    return null_plugin_criticisms(n, size, rng, two_sided)
