import warnings
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from checks import _inputs as make
from scipy import stats

from sparsedep.analysis.analysis import Request, analyse
from sparsedep.analysis.excess import excess
from sparsedep.analysis.overlap_map import overlap_map
from sparsedep.analysis.plot import draw


def figure_of(command, x, y, **options):
    request = Request((command.columns(x, y),), "x", "y", methods=("spearman",), **options)
    return draw(analyse(request, ids=True))


def leaves_band(found):
    return any(
        ((c > found.upper + 1e-9) | (c < found.lower - 1e-9)).any() for c in found.curves.values()
    )


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_plot_is_written_and_the_output_is_unchanged(command, name, start):
    command.columns(*np.random.default_rng(0).normal(size=(2, 30)))
    assert command.json(f"data.csv --plot {name}") == command.json()
    assert Path(name).read_bytes().startswith(start)


def test_column_names_stay_text(command):
    command.write("$\\nonsense$,y\n1,2\n2,3\n3,1\n")
    command.text("data.csv --x $\\nonsense$ --plot a.svg")
    assert "Rank of $\\nonsense$" in Path("a.svg").read_text()


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("data.png", "overwrite"),
        ("link.png", "overwrite"),
        ("a.txt", ".png"),
        ("b/a.png", "folder"),
    ],
)
def test_path_is_checked_before_the_data_are_read(command, path, message):
    Path("link.png").symlink_to(command.write("not a table", "data.png"))
    assert message in command.error(f"data.png --plot {path}")
    assert Path("data.png").read_text() == "not a table"


def test_points_are_x_across_and_y_up(command):
    left = figure_of(command, [10, 20, 30], [0.2, 0.3, 0.1]).axes[0]
    assert sorted(left.collections[0].get_offsets().tolist()) == [[1, 2], [2, 3], [3, 1]]


def test_many_rows_are_binned_with_x_across_and_y_up(command):
    x = np.arange(6000)
    left = figure_of(command, x, (x + 2000) % 6000).axes[0]
    ratio = left.images[0].get_array()
    assert not left.collections
    assert ratio[:, 0].argmax() == pytest.approx(len(ratio) / 3, abs=1)


@pytest.mark.parametrize(("alternative", "sign"), [("greater", 1), ("less", -1)])
def test_curve_is_the_standardised_count(alternative, sign):
    n = 40
    ranks = np.random.default_rng(1).permutation(n).astype(np.int32)
    found = excess(ranks, alternative, seed=0, shuffles=19)
    places = np.arange(n)
    gaps = np.abs((ranks if sign == 1 else n - 1 - ranks) - places)
    for t, value in zip(found.distances, found.curves[sign], strict=True):
        share = (np.abs(places[:, None] - places) <= t).mean()
        assert value == pytest.approx(
            ((gaps <= t).sum() - n * share) / np.sqrt(n * share * (1 - share))
        )


@pytest.mark.parametrize("alternative", ["greater", "two-sided"])
def test_band_holds_whole_null_curves_and_not_dependent_ones(alternative):
    rng, trials = np.random.default_rng(2), 400
    nulls = (rng.permutation(200).astype(np.int32) for _ in range(trials))
    exits = sum(leaves_band(excess(r, alternative, seed, 19)) for seed, r in enumerate(nulls))
    assert 0.01 < exits / trials < 0.085
    sparse = np.r_[:15, 15 + rng.permutation(185)].astype(np.int32)
    assert leaves_band(excess(sparse, alternative, 0, 199))


@pytest.mark.parametrize("n", [3, 40, 301])
def test_overlap_map_is_hypergeometric_from_the_nearest_corner(n):
    rng, places = np.random.default_rng(3), np.arange(n)
    ranks = np.argsort(np.argsort(places + n / 3 * rng.normal(size=n)))
    edges, evidence = overlap_map(ranks)
    for i, j in rng.integers(edges.size - 1, size=(60, 2)):
        if any(edges[k] < n / 2 < edges[k + 1] for k in (i, j)):
            continue  # the median's own bin
        a, b = (
            r < edges[k + 1] if edges[k] < n / 2 else r >= edges[k]
            for r, k in ((places, i), (ranks, j))
        )
        count = np.sum(a & b)
        tail = stats.hypergeom.sf(count - 1, n, a.sum(), b.sum())
        expected = -np.log10(tail) if count > a.sum() * b.sum() / n else 0
        assert evidence[i, j] == pytest.approx(expected, abs=1e-6)


def test_named_rows_are_marked_in_their_corner(command):
    x, y = np.random.default_rng(4).normal(size=(2, 300))
    x[:8], y[:8] = x[:8] + 9, y[:8] - 9
    dots = figure_of(command, x, y, alternative="less").axes[2].collections[1].get_offsets()
    assert np.sum((dots[:, 0] > 0.5) & (dots[:, 1] < -0.5)) == 8


def test_the_scatter_marks_the_named_rows_and_labels_the_strongest_apart(command):
    x, y = np.random.default_rng(4).normal(size=(2, 600)).clip(-1.5, 1.5)
    x[:20] = y[:20] = 9 - np.arange(20) / 100
    figure = figure_of(command, x, y, fdr=0.001)
    figure.draw_without_rendering()
    axes = figure.axes[3]
    assert axes.collections[1].get_offsets()[:20].tolist() == np.c_[x, y][:20].tolist()
    assert [text.get_text() for text in axes.texts] == [f"line {k}" for k in range(2, 10)]
    boxes = [text.get_bbox_patch().get_window_extent() for text in axes.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_scatter_shows_pvalues_by_their_logs_even_at_zero(command):
    axes = figure_of(command, [0, 1e-10, 1], [0.01, 0.1, 1], scores="p").axes[3]
    assert sorted(axes.collections[0].get_offsets().tolist()) == [[0, 0], [10, 1], [10.5, 2]]
    assert axes.get_xlabel() == "−log₁₀ of x"


def test_the_footer_gives_warnings_in_words(command):
    footer = figure_of(command, *make.mixture(2000, np.random.default_rng(0), 1, 0.7))
    assert "dependent even among unremarkable rows" in footer.get_supxlabel()
    assert "rows_unreliable" not in footer.get_supxlabel()


def test_characters_that_the_font_lacks_are_never_boxes(command):
    name = "表达\U0010fffd"  # the last is for private use, so no font should have it
    request = Request((command.write(f"{name},y\n1,2\n2,3\n3,1\n"),), name, "y")
    figure = draw(analyse(request))
    with warnings.catch_warnings(action="error"):
        figure.savefig("a.png", dpi=20)
    assert "<U+10FFFD>" in figure.axes[0].get_xlabel()
