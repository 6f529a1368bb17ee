"""The plot's plain scatter of the two columns, with the named rows marked."""

import math
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from sparsedep.analysis.analysis import Analysis
from sparsedep.sample import Floats

NAMED_COLOUR = "#08306b"
_GRID = 800  # of the rows that share one of this many cells a side, only one is drawn
_LETTER, _LINE = 0.019, 0.05  # a label's size, as shares of the panel's side


def plain_columns(analysis: Analysis, names: list[str]) -> tuple[Floats, list[str]]:
    """Return the two columns as they are drawn, and their labels.

    P-values are drawn as −log₁₀ p, since their hits would otherwise all lie in one dot.
    """
    request, columns, labels = analysis.request, [], []
    for i, column in enumerate((analysis.pairs.x, analysis.pairs.y)):
        values, label = column.values, names[i]
        like_p = request.tail == "low" and values.min() >= 0 and values.max() <= 1
        if request.sign:
            values, label = analysis.columns.values[i], f"Signed z-score from {label}"
        elif request.scores[i] == "p" if request.scores else like_p:
            with np.errstate(divide="ignore"):
                values, label = -np.log10(values), f"−log₁₀ of {label}"
        # Infinite values are drawn just beyond the others.
        finite = values[np.abs(values) < 1e300]
        low, high = (finite.min(), finite.max()) if finite.size else (0, 0)
        margin = (high - low) / 20 or 1
        columns.append(values.clip(low - margin, high + margin))
        labels.append(label)
    return np.array(columns), labels


def draw_scatter(axes: Axes, points: Floats, named: np.ndarray, labels: dict[int, str]) -> None:
    """Draw the points, mark the `named` ones, and write each label near its row."""
    low, span = points.min(axis=1, keepdims=True), np.ptp(points, axis=1, keepdims=True)
    places = (points - low) / np.where(span, span, 1)
    cells = (places * (_GRID - 1)).astype(int)
    shown = np.unique(cells[0] * _GRID + cells[1], return_index=True)[1]
    size = float(np.clip(3000 / shown.size, 1.5, 20))
    for rows, colour, area in ((shown, "0.65", size), (named, NAMED_COLOUR, max(size, 6))):
        x, y = points[:, rows]
        axes.scatter(x, y, s=area, color=colour, linewidths=0, rasterized=rows.size > 5000)
    axes.margins(0.1)
    places = (places + 0.1) / 1.2
    taken = [Bbox([place - 0.01, place + 0.01]) for place in places[:, named[:200]].T]
    for row, label in labels.items():
        if box := _free_box(places[:, row], _LETTER * len(label), taken):
            taken.append(box)
            axes.annotate(
                label,
                tuple(points[:, row]),
                tuple(box.get_points().mean(axis=0)),
                textcoords="axes fraction",
                arrowprops={"arrowstyle": "-", "lw": 0.5, "color": "0.3", "shrinkA": 0},
                bbox={"pad": 0.5, "color": "none"},
                fontsize=7.5,
                ha="center",
                va="center",
                parse_math=False,
            ).set_in_layout(False)


def _free_box(place: Floats, width: float, taken: list[Bbox]) -> Bbox | None:
    """Find the nearest room for a label within the panel, if there is any."""
    half = np.array([width, _LINE]) / 2
    steps = sorted(
        product(np.arange(-0.3, 0.31, 0.03), repeat=2), key=lambda step: math.hypot(*step)
    )
    for centre in place + np.array(steps):
        box = Bbox([centre - half, centre + half])
        if np.all(abs(centre - 0.5) < 0.5 - half) and not box.count_overlaps(taken):
            return box
    return None
