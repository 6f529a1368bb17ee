"""The kind `difference`, and the coverage of its intervals."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import Study, decisions
from scipy import stats

from sparsedep.extensions.differences import paired
from sparsedep.render import canvas, kinds

GRID = [{"beta": 0.6, "gamma": [0.5, 0.7, 1.0]}, {"beta": 0.2, "gamma": [0.1, 0.3]}]
ENTRY = {"kind": "difference", "experiment": "small", "tests": ["hc_rank", "lrt", "hc"]}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    small = {"tests": ["hc", "lrt", "hc_rank"], "grid": GRID, "n": 1000}
    others = {"alone": small | {"tests": ["hc"]}, "heavy": small | {"margins": "heavy"}}
    return Study(tmp_path_factory.mktemp("tables"), experiments={"small": small, **others})


def expected(rival, cells):
    return paired(np.mean([1.0 * decisions("hc_rank", k) - decisions(rival, k) for k in cells], 0))


def of_counts(wins, losses, replicates):
    return paired([1] * wins + [-1] * losses + [0] * (replicates - wins - losses))


@given(st.integers(0, 50), st.integers(0, 50), st.integers(1, 200))
def test_one_cell_has_the_interval_of_bonett_and_price(wins, losses, ties):
    size = wins + losses + ties
    p, q = (wins + 1) / (size + 2), (losses + 1) / (size + 2)
    half = stats.norm.ppf(0.975) * np.sqrt((p + q - (p - q) ** 2) / (size + 2))
    found = of_counts(wins, losses, size)
    assert found.value == pytest.approx((wins - losses) / size)
    assert (found.lower, found.upper) == pytest.approx(np.clip([p - q - half, p - q + half], -1, 1))
    assert found.lower <= found.value <= found.upper


def test_the_exact_coverage_in_one_cell_also_where_few_samples_disagree():
    size, chances = 100, [0, 0.002, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4]
    counts = np.array([(w, k, size - w - k) for w in range(size + 1) for k in range(size + 1 - w)])
    lower, upper = np.array([[(e := of_counts(w, k, size)).lower, e.upper] for w, k, _ in counts]).T
    for win, loss in itertools.product(chances, repeat=2):
        weights = stats.multinomial.pmf(counts, size, [win, loss, 1 - win - loss])
        assert weights[(lower <= win - loss) & (win - loss <= upper)].sum() > 0.93


@pytest.mark.parametrize("lead", [0.005, 0.03, 0.2])
def test_the_coverage_of_a_mean_over_cells_that_share_their_replicates(lead):
    rng, powers = np.random.default_rng(1), np.linspace(0.1, 0.15, 11)
    draws = rng.random((1000, 200, 1))
    gaps = (1.0 * (draws < powers + lead) - (draws < powers)).mean(axis=2)
    assert np.mean([each.lower <= lead <= each.upper for each in map(paired, gaps)]) > 0.93


def test_the_table_has_each_cell_and_the_means(study):
    sparse, dense, overall = kinds.build(study.results("tables", "new", **ENTRY, digits=3))
    assert sparse.header == ["γ", "HC rank − LRT", "HC rank − HC"]
    names = {"0.5": [0], "0.7": [1], "1": [2], "Mean": [0, 1, 2], "0.1": [3], "0.3": [4]}
    for name, *texts in sparse.rows + dense.rows[:2]:
        assert texts == [f"{expected(rival, names[name]):3}" for rival in ("lrt", "hc")]
    assert overall.rows == [["n = 10³", *(f"{expected(t, range(5)):3}" for t in ("lrt", "hc"))]]


def test_the_figure_has_each_cell_and_the_mean(study):
    with canvas.journal_style():
        axes = kinds.draw(study.results("figures", "new", **ENTRY)).axes[1]
    for panel, cells in (axes, [[3], [4]]), (axes.child_axes[0], [[3, 4]]):
        for rival, container in zip(("lrt", "hc"), panel.containers, strict=True):
            found = [expected(rival, each) for each in cells]
            assert list(container.lines[0].get_ydata()) == pytest.approx([e.value for e in found])
            ends = np.array(container.lines[2][0].get_segments())[:, :, 1]
            assert ends == pytest.approx(np.array([(e.lower, e.upper) for e in found]))
    assert axes.child_axes[0].get_ylim() == axes.get_ylim()


def test_a_difference_is_marked_if_either_test_has_the_wrong_margins(study):
    for tests in ["hc", "hc_rank"], ["hc_rank", "hc"]:
        entry = ENTRY | {"experiment": "heavy", "tests": tests}
        assert kinds.build(study.results("tables", "new", **entry))[0].header[1].endswith("†")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"tests": ["hc"]}, "several values for test"),
        ({"experiment": ["small", "alone"]}, "the first test being in each experiment"),
        ({"experiment": "size"}, "True for contaminated"),
    ],
)
def test_what_cannot_be_paired_is_refused(study, keys, message):
    with pytest.raises(ValueError, match=message):
        kinds.build(study.results("tables", "new", **ENTRY | keys))
