"""The plot of `sparsedep power`: power against n."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from pathlib import Path

import numpy as np
from matplotlib.ticker import AutoLocator, LogLocator

from sparsedep.api.planning import Power
from sparsedep.plugins import catalog
from sparsedep.render import canvas


def save(curves: Mapping[str, Sequence[Power]], target: float | None, note: str, path: str) -> None:
    """Draw each test's curve and the `target` power, if any, with `note` above them."""
    styles = {method: catalog.traits(method).style for method in curves}
    # A search starts from a few rows, where the curves are flat.
    least = min(curve[-1].n for curve in curves.values()) / 30 if target else 0
    with canvas.journal_style():
        figure, (axes,) = canvas.panels(1, height=3.4)
        for method, line in canvas.lines(styles).items():
            points = [astuple(each) for each in curves[method] if each.n >= least]
            n, power, lower, upper, _ = np.array(points).T
            canvas.error_bars(axes, n, power, (lower, upper), line)
        guides = []
        if target:
            axes.axhline(target, **canvas.BOUNDARY)
            guides.append((canvas.BOUNDARY, "Target"))
        canvas.power_axis(axes)
        axes.set(xscale="log", xlabel="Rows, n")
        axes.set_ylabel("Power, with 95% intervals")
        low, high = axes.get_xlim()
        steps = (1,) if high > 300 * low else (1, 2, 5)
        axes.xaxis.set_major_locator(LogLocator(subs=steps) if high > 5 * low else AutoLocator())
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.xaxis.set_minor_formatter("")
        canvas.stamp(figure, note)
        canvas.legend(figure, styles, *guides)
        canvas.save(figure, Path(path))
