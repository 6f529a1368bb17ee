"""A step from `hc` to `hc_rank`: `hc_range` on the ranks' scale, |Φ(X) − Φ(Y)|, margins free."""

import numpy as np
from scipy.special import ndtr

from sparsedep.kernels.supremum import supremum
from sparsedep.methods.hc_range import null_statistic, score
from sparsedep.sample import Floats, Sample

__all__ = ["null_statistic", "statistic"]

STYLE = {"label": "HC on the uniform scale"}
PUBLIC = False


def law(distance: Floats) -> Floats:
    """P₀(|Φ(X) − Φ(Y)| ≤ distance)."""
    distance = np.minimum(distance, 1)
    return distance * (2 - distance)


def statistic(sample: Sample) -> float:
    return supremum(score, Sample(sample.of_x(ndtr), _uniform_y(sample)), law)


def _uniform_y(sample: Sample) -> Floats:
    if sample.base is None:
        return ndtr(sample.y)
    y, rows = sample.base.once(_uniform_y).copy(), sample.base.moving
    y[rows] = ndtr(sample.y[rows])
    return y
