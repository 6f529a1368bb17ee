"""Draw where the dependence lies."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context, rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.typing import NDArray

from sparsedep.analysis.analysis import Analysis
from sparsedep.analysis.excess import LEVEL, Excess, excess
from sparsedep.analysis.overlap_map import overlap_map
from sparsedep.analysis.paths import check_plot_path
from sparsedep.analysis.report import noise_finding
from sparsedep.analysis.rows_file import strongest_first
from sparsedep.analysis.scatter import NAMED_COLOUR, draw_scatter, plain_columns
from sparsedep.api.row_ranks import row_ranks
from sparsedep.files import atomic
from sparsedep.kernels.ranks import has_ties, ranks
from sparsedep.render import fonts
from sparsedep.sample import Floats

_MAX_POINTS, _LABELLED = 5000, 8
_CURVES = {
    1: ("#0072B2", "-", "observed: ranks agree"),
    -1: ("#D55E00", "--", "observed: ranks mirrored"),
}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "text.parse_math": False,  # a column may be named "cost in $"
    "text.usetex": False,
    "pdf.fonttype": 42,
    "svg.hashsalt": "sparsedep",
}
# Without a date, the same analysis gives the same file.
_METADATA: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def save_plot(analysis: Analysis, path: str | Path) -> None:
    """Write the plot of `draw` in the format that the path's suffix names."""
    image_format = check_plot_path(path, analysis.request.files)
    with rc_context(_STYLE), atomic(Path(path)) as temporary:
        figure, metadata = draw(analysis), _METADATA.get(image_format)
        if any(fonts.is_postscript(f) for t in figure.findobj(Text) for f in t.get_fontfamily()):
            rcParams["pdf.fonttype"] = 3  # the one form in which Matplotlib can embed such a font
        figure.savefig(temporary, format=image_format, dpi=200, metadata=metadata)


def draw(analysis: Analysis) -> Figure:
    """Draw the four panels, with footnotes for whatever limits their reading."""
    request, r = analysis.request, ranks(analysis.sample)
    tested = _labels(analysis, analysis.columns.turned or (request.x, request.y))
    figure = Figure(figsize=(10.4, 9.4), layout="constrained")
    a, b, c, d = figure.subplots(2, 2, gridspec_kw={"wspace": 0.06, "hspace": 0.04}).flat
    _draw_ranks(a, r, tested)
    shuffles = 999 if analysis.n <= 100_000 else 199
    _draw_excess(b, excess(r, request.alternative, request.seed, shuffles))
    _draw_overlaps(c, analysis, tested)
    _draw_values(d, analysis)
    if footnotes := _footnotes(analysis):
        lines = (textwrap.fill(_legible(each), 165) for each in footnotes)
        figure.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=8, parse_math=False)
    for text in figure.findobj(Text):
        text.set_fontfamily(fonts.covering(text.get_text(), text.get_fontfamily())[0])
    return figure


def _labels(analysis: Analysis, names: tuple[str, str]) -> list[str]:
    files = analysis.request.files
    if len(files) == 1:
        return list(map(_legible, names))
    return [_legible(f"{name} in {Path(f).name}") for name, f in zip(names, files, strict=True)]


def _legible(text: str) -> str:
    """Write each character that no installed font has as its code point, such as <U+4E2D>."""
    return text.translate({ord(c): f"<U+{ord(c):04X}>" for c in fonts.covering(text)[1]})


def _footnotes(analysis: Analysis) -> list[str]:
    request, warnings = analysis.request, list(analysis.warnings)
    if not request.fdr and analysis.naming.rows.size:  # the dots are drawn all the same
        warnings += analysis.naming.warnings()
    # A message gives its cause in its first sentences, and the report has the rest.
    ends = (each.message.find(". ", 50) + 1 or None for each in warnings)
    notes = [f"Warning: {each.message[:end]}" for each, end in zip(warnings, ends, strict=True)]
    notes += noise_finding(analysis)
    if request.universe:
        notes.append("The rows that a file does not list are tied.")
    if has_ties(analysis.sample):
        notes.append("Tied values are ranked in random order, as in the tests.")
    if request.null != "permutation":
        notes.append(f"The panels assume the permutation null, not {request.null}.")
    if fonts.covering(request.x + request.y)[1]:
        notes.append("Characters that no installed font has are written as code points, <U+…>.")
    return list(dict.fromkeys(notes))


def _draw_values(axes: Axes, analysis: Analysis) -> None:
    request, pairs = analysis.request, analysis.pairs
    points, names = plain_columns(analysis, _labels(analysis, (request.x, request.y)))
    rows, labels = analysis.naming.rows[strongest_first(analysis)[0]], {}
    if pairs.ids:
        lead = "line " if pairs.id_name == "line" else ""
        for row in rows[:_LABELLED].tolist():
            name = _legible(lead + pairs.ids[row])
            labels[row] = name if len(name) <= 24 else f"{name[:23]}…"
    draw_scatter(axes, points, rows, labels)
    for axis, name in zip((axes.xaxis, axes.yaxis), names, strict=True):
        axis.set_label_text(textwrap.fill(name, 55), parse_math=False)
    axes.set_box_aspect(1)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_title("(d) The values" + ("; dark dots are named" if rows.size else ""), loc="left")


def _draw_ranks(axes: Axes, ranks: NDArray[np.int32], names: list[str]) -> None:
    n = len(ranks)
    if n <= _MAX_POINTS:
        size = float(np.clip(3000 / n, 1.5, 20))
        axes.scatter(ranks + 1, np.arange(1, n + 1), s=size, color=_CURVES[1][0], linewidths=0)
        axes.set(xlim=(0.5 - n / 50, 0.5 + 1.02 * n), ylim=(0.5 - n / 50, 0.5 + 1.02 * n))
    else:
        _draw_density(axes, ranks)
    for axis, name in zip((axes.xaxis, axes.yaxis), names, strict=True):
        axis.set_label_text(textwrap.fill(f"Rank of {name}", 55), parse_math=False)
        axis.set_major_locator(ticker.MaxNLocator(4, integer=True, steps=[1, 2, 2.5, 5, 10]))
        axis.set_major_formatter("{x:,.0f}")
    axes.set_aspect("equal")
    axes.set_title(f"(a) Rank against rank, n = {n:,}", loc="left")


def _draw_density(axes: Axes, ranks: NDArray[np.int32]) -> None:
    n = len(ranks)
    bins = min(200, int(np.sqrt(n / 8)))  # at least 8 rows expected in a cell
    cell = np.arange(n, dtype=np.int64) * bins // n
    counts = np.bincount(cell * bins + cell[ranks], minlength=bins**2).reshape(bins, bins)
    widths = np.bincount(cell)
    ratio = counts / (np.outer(widths, widths) / n)
    reach = float(np.clip(ratio.max(), 2, 16))
    image = axes.imshow(
        np.maximum(ratio, 1 / reach),
        origin="lower",
        extent=(0.5, n + 0.5, 0.5, n + 0.5),
        cmap="RdBu_r",
        norm=LogNorm(1 / reach, reach),
        interpolation="none",
    )
    extend = "both" if ratio.max() > reach else "min"
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.04, 1)), extend=extend)
    powers = [k for k in range(-4, 5) if 2 ** abs(k) <= reach]
    labels = [f"1/{2**-k}" if k < 0 else f"{2**k}" for k in powers]
    bar.set_ticks([2.0**k for k in powers], labels=labels)
    bar.minorticks_off()
    bar.set_label("Rows observed / expected")


def _draw_excess(axes: Axes, found: Excess) -> None:
    for sign, curve in found.curves.items():
        colour, dashes, label = _CURVES[sign]
        marker = "o" if len(curve) <= 20 else ""
        axes.plot(found.distances, curve, dashes, color=colour, marker=marker, ms=3, label=label)
    band = f"{LEVEL:.0%} simultaneous null band ({found.shuffles} shuffles)"
    axes.fill_between(found.distances, found.lower, found.upper, color="0.87", lw=0, label=band)
    axes.axhline(0, color="0.45", linewidth=0.6, zorder=1)
    last = int(found.distances[-1])
    if last > 20:
        axes.set_xscale("symlog", linthresh=1, linscale=0.4)
    else:
        axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    axes.xaxis.set_major_formatter(_power_of_ten if last >= 10**5 else "{x:,.0f}")
    axes.set_xlim(0, last)
    axes.set_box_aspect(1)
    axes.set_xlabel("Rank difference t")
    axes.set_ylabel("Excess of rows within t (standard deviations)")
    axes.set_title("(b) Excess of small rank differences", loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    low, high = axes.get_ylim()
    axes.set_ylim(low, high + 0.25 * (high - low))  # room for the legend
    axes.legend(loc="upper left", frameon=False, fontsize=8)


def _draw_overlaps(axes: Axes, analysis: Analysis, names: list[str]) -> None:
    n, rows = analysis.n, analysis.naming.rows

    def place(rank: Floats) -> Floats:
        """Map ranks to the range −1 to 1, by the log of their distance to the nearer end.

        The row of rank k spans k − 1 to k.
        """
        depth = np.minimum(rank, n - rank)
        return np.sign(rank - n / 2) * (1 - np.log(2 * depth + 1) / np.log(n + 1))

    edges, evidence = overlap_map(ranks(analysis.sample))
    norm = LogNorm(1, max(20, evidence.max()))
    colours = colormaps["YlOrRd"].with_extremes(under="white")
    mesh = axes.pcolormesh(
        place(edges), place(edges), evidence.clip(0.1), cmap=colours, norm=norm, rasterized=True
    )
    bar = axes.figure.colorbar(mesh, cax=axes.inset_axes((1.03, 0, 0.04, 1)), extend="min")
    bar.set_ticks(ticker.LogLocator(subs=(1, 3)))
    bar.formatter = ticker.StrMethodFormatter("{x:,.0f}")
    bar.minorticks_off()
    bar.set_label("Overlap, −log₁₀ p (uncorrected)")
    points = np.empty((2, 0))
    if rows.size:
        x_ranks, by_y = row_ranks(analysis.sample)
        points = place(np.array([x_ranks[rows], np.argsort(by_y)[rows]]) + 0.5)
    size = float(np.clip(1500 / (1 + rows.size), 1, 14))
    many = rows.size > _MAX_POINTS
    axes.scatter(points[0], points[1], s=size, color=NAMED_COLOUR, linewidths=0, rasterized=many)
    axes.axhline(0, color="0.45", linewidth=0.6)
    axes.axvline(0, color="0.45", linewidth=0.6)
    depths = 10 ** np.arange(0, np.log10(n / 4), 1 if n < 40_000 else 2)
    ticks = place(np.r_[depths - 0.5, n + 0.5 - depths])
    labels = [_power_of_ten(d, 0) if d > 100 else f"{d:.0f}" for d in depths.tolist()] * 2
    ends = ("← lowest", "highest →")
    for axis, name in zip((axes.xaxis, axes.yaxis), names, strict=True):
        axis.set_ticks(ticks, labels)
        title = textwrap.fill(f"Rank of {name}", 55)
        axis.set_label_text(f"{ends[0]}    from the nearer end    {ends[1]}\n{title}")
        axis.label.set_parse_math(False)
    axes.set_aspect("equal")
    named = f"dots: {rows.size:,} named" if rows.size else "no row named"
    axes.set_title(f"(c) Overlap map; {named} at FDR {analysis.naming.fdr:g}", loc="left")


def _power_of_ten(value: float, _position: float) -> str:
    return "10" + "⁰¹²³⁴⁵⁶⁷⁸⁹"[round(np.log10(value))] if value > 1 else f"{value:.0f}"
