"""A step from `hc` to `hc_rank`: `hc_range` with the margins fixed, by normal scores."""

from sparsedep.extensions.kernels.normal_scores import normal_scores
from sparsedep.extensions.methods import hc_range
from sparsedep.kernels.ranks import null_sample
from sparsedep.sample import Sample

__all__ = ["null_sample", "statistic"]

STYLE = {"label": "HC on normal scores"}
MARGINS = "any"
PUBLIC = False


def statistic(sample: Sample) -> float:
    return hc_range.statistic(normal_scores(sample))
