"""Normal scores, which put a sample's ranks on exactly normal margins."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from sparsedep.kernels.ranks import Split, merged, ranks, split, take
from sparsedep.sample import BaseSample, Floats, Sample, read_only


def normal_scores(sample: Sample) -> Sample:
    """Replace each value by Φ⁻¹((rank + 1/2)/n), and list the rows by increasing y."""
    if sample.base and not sample.base.once(split).tied:
        # Merging scores that are known for the base is cheaper than looking each rank up.
        x, tied = merged(sample, sample.base.once(_scored_split))
        if not tied:
            return Sample(x, _scores(sample.n))
    return Sample(_scored(ranks(sample), sample.n), _scores(sample.n))


@lru_cache(maxsize=1)
def _scores(n: int) -> Floats:
    return ndtri((np.arange(n) + 0.5) / n)


def _scored(r: np.ndarray, n: int) -> Floats:
    return take(_scores(n), read_only(r), np.empty(r.size))


def _scored_split(base: BaseSample) -> Split:
    parts = base.once(split)
    still, moving = (_scored(r, base.n) for r in (parts.still_r, parts.moving_r))
    return parts._replace(still_r=still, moving_r=moving)
