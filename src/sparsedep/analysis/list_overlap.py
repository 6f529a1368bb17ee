"""The overlap of two lists of significant rows, against that of independent lists."""

from dataclasses import dataclass

from sparsedep.analysis.joins.universe import Lists
from sparsedep.api.draws import SMALLEST


@dataclass(frozen=True)
class ListOverlap:
    """How many rows each file lists, how many both do, and the chance of as many or more."""

    in_x: int
    in_y: int
    in_both: int
    expected: float
    pvalue: float
    pvalue_is_bound: bool  # the hypergeometric tail is too small for floating point


def list_overlap(lists: Lists) -> ListOverlap:
    """Test the overlap by the hypergeometric law, which is Fisher's one-sided exact test."""
    from scipy.stats import hypergeom

    pvalue = float(hypergeom.sf(lists.overlap - 1, lists.universe, lists.first, lists.second))
    expected = lists.first * lists.second / lists.universe
    return ListOverlap(
        lists.first, lists.second, lists.overlap, expected, max(pvalue, SMALLEST), pvalue < SMALLEST
    )
