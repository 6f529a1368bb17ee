"""A step from `hc` to `hc_rank`: `hc_range` on the ranks' scale, |Φ(X) − Φ(Y)|, margins free."""

import numpy as np
from scipy.special import ndtr

from sparsedep.extensions.methods.hc_range import null_statistic, score
from sparsedep.kernels.supremum import supremum
from sparsedep.sample import Floats, Sample

__all__ = ["null_statistic", "statistic"]

STYLE = {"label": "HC on the uniform scale"}
PUBLIC = False
SHORTCUTS_FOR = (0.6571347, 5.684274, 1.405525, 13.35385, 1.009209, 2.008971)


def law(distance: Floats) -> Floats:
    """Return the null chance that |Φ(X) − Φ(Y)| is at most `distance`."""
    distance = np.minimum(distance, 1)
    return distance * (2 - distance)


def statistic(sample: Sample) -> float:
    return supremum(score, sample.mapped(ndtr), law)
