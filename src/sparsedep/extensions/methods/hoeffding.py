"""Hoeffding's D (not in the paper), which estimates 30 ∫ (F(x, y) − F(x) F(y))² dF(x, y).

With R, S and Q the numbers of other rows below a row in x, in y and in both,

D = 30 ((n − 2)(n − 3) ΣQ(Q − 1) + ΣR(R − 1)S(S − 1) − 2(n − 2) Σ(R − 1)(S − 1)Q) / (n)₅,

where (n)₅ = n(n − 1)…(n − 4). A tie counts as half below. D is large for dependence of either sign.
"""

import math

import numpy as np

from sparsedep.kernels.jit import kernel
from sparsedep.kernels.ranks import has_ties, mid_ranks
from sparsedep.kernels.sorting import argsort
from sparsedep.sample import Floats, Sample

STYLE = {"label": "Hoeffding", "color": "#56b4e9", "marker": ">"}
MARGINS = "any"
MIN_N = 5


def statistic(sample: Sample) -> float:
    n, r, s = sample.n, sample.of_x(mid_ranks), mid_ranks(sample.y)
    order = argsort(r)[0]
    r, s = r[order], s[order]
    q = _below_in_both(r, (2 * s).astype(np.int64))
    total = (n - 2) * (n - 3) * q * (q - 1) + r * (r - 1) * s * (s - 1)
    total -= 2 * (n - 2) * (r - 1) * (s - 1) * q
    return 30 * float(total.sum()) / math.perm(n, 5)


@kernel
def _below_in_both(x: Floats, y: np.ndarray) -> Floats:
    """Find Q for rows that are sorted by x, and whose y are whole numbers below 2n.

    A Fenwick tree counts the rows so far by their y. Those tied in x count half, so each row asks
    both before and after its group is added.
    """
    tree, q, start = np.zeros(2 * x.size + 1, np.int32), np.zeros(x.size), 0
    for stop in range(1, x.size + 1):
        if stop == x.size or x[stop] != x[start]:
            for i in range(start, stop):
                q[i] = _below(tree, y[i]) + _below(tree, y[i] + 1)
            for i in range(start, stop):
                node = y[i] + 1
                while node < tree.size:
                    tree[node] += 1
                    node += node & -node
            for i in range(start, stop):
                q[i] += _below(tree, y[i]) + _below(tree, y[i] + 1) - 1  # less the row itself
            start = stop
    return q / 4


@kernel
def _below(tree: np.ndarray, value: int) -> int:
    count = 0
    while value:
        count += tree[value]
        value &= value - 1
    return count


def notes(sample: Sample) -> list[str]:
    """Say how ties were treated."""
    return ["hoeffding counted each tie as half."] if has_ties(sample) else []
