"""Which rows are shared."""

import numpy as np
import pytest
from checks import _inputs as make
from scipy import stats

from sparsedep import shared_rows
from sparsedep.api.shared_rows import qvalues

X, Y = make.hits(2000, np.random.default_rng(0), shared=40, own=20, size=5)


@pytest.mark.parametrize("decimals", [0, 9])
def test_qvalues_are_benjamini_and_hochbergs_of_the_plain_pvalues(decimals):
    x, y = np.abs([X[:300], Y[:300]]).round(decimals)

    def share(a, b):
        usual = a[(np.sort(b)[45] <= b) & (b <= np.sort(b)[195])]
        u = (1 + (usual >= a[:, None]).sum(axis=1)) / (1 + usual.size)
        return np.where(a > np.sort(a)[195], u, 1)

    plain = stats.false_discovery_control(np.maximum(share(x, y), share(y, x)) ** 2)
    assert qvalues(x, y, "high", "greater") == pytest.approx(plain)


def test_tail_and_alternative_choose_the_corners():
    found = shared_rows(X, Y)
    assert found.dtype == bool
    assert found[:40].sum() >= 38
    assert found[40:].sum() <= 4
    assert X[shared_rows(X, Y, tail="high")].min() > 0 > X[shared_rows(X, Y, tail="low")].max()
    assert np.array_equal(shared_rows(X, -Y, alternative="less"), found)
    assert shared_rows(X, -Y, alternative="two-sided")[:40].sum() >= 38
    assert not shared_rows(X, -Y).any()


def test_only_ranks_matter_and_not_the_order_of_rows():
    x, y = X.round(1), Y.round(1)
    assert np.array_equal(shared_rows(np.exp(x[::-1]), y[::-1] ** 3)[::-1], shared_rows(x, y))


@pytest.mark.parametrize(("shared", "own"), [(0, 0), (0, 20), (30, 30)])
@pytest.mark.parametrize("tail", ["both", "high"])
def test_false_discovery_rate(shared, own, tail):
    rng = np.random.default_rng(1)
    found = [qvalues(*make.hits(1000, rng, shared, own, 3.5), tail, "greater") for _ in range(400)]
    named = np.array(found) <= 0.2
    assert np.mean(named[:, shared:].sum(axis=1) / named.sum(axis=1).clip(1)) < 0.2 + 0.04


@pytest.mark.parametrize(
    ("options", "message"),
    [({"fdr": 5}, "between 0 and 1"), ({"tail": "top"}, "high"), ({"y": Y * np.nan}, "NaN")],
)
def test_bad_input(options, message):
    with pytest.raises(ValueError, match=message):
        shared_rows(**{"x": X, "y": Y, **options})
