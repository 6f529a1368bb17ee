"""The power of the first test less that of each other one, with the mean beside each panel."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sparsedep.extensions.differences import against_first, average, having
from sparsedep.render import canvas, series
from sparsedep.render.figures.curves import draw_panels
from sparsedep.study.summaries import Results

KEEPS_APART = True
SUITS = {
    "test": "several",
    "contaminated": (True,),
    "the first test being in each experiment": (True,),
}


def draw(results: Results) -> Figure:
    """Draw a curve for each rival, with intervals that pair the tests' decisions."""
    x, factors = series.axes_of(results)
    gaps = series.apart(against_first(results), factors)
    figure = draw_panels(gaps, "Difference in power", (0, "Equal power"))
    lines, points = canvas.lines(gaps.styles), gaps.power.dropna(subset=x)
    low, high = min(points.lower.min(), 0), max(points.upper.max(), 0)
    for (values, _), axes in zip(series.groups(gaps, points, factors), figure.axes, strict=True):
        axes.set_ylim(low - 0.04 * (high - low), high + 0.04 * (high - low))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 2.5, 5, 10]))
        strip = axes.inset_axes((1.02, 0, 0.1, 1), xlim=(-1, len(lines)), ylim=axes.get_ylim())
        strip.set(xticks=[], yticks=[], facecolor="0.94")
        strip.spines[:].set_visible(False)
        strip.yaxis.set_label_position("right")
        strip.set_ylabel("Mean", fontsize="small", labelpad=2)
        strip.axhline(0, **canvas.LEVEL)
        rows = having(gaps.pvalues, values)
        for place, (test, line) in enumerate(lines.items()):
            if mean := average(gaps, rows[rows.test == test]):
                ends = [mean.lower], [mean.upper]
                canvas.error_bars(strip, [place], [mean.value], ends, line)
    return figure
