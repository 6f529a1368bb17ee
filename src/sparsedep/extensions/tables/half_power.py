"""The γ of half power, or the value of another `x`, at each n."""

import math
from collections.abc import Iterator
from typing import Any

from sparsedep.boundaries import detection_boundary
from sparsedep.extensions.half_power import half_power, layout
from sparsedep.render import labels, series
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results

KEEPS_APART = True
X = "gamma"  # unless the entry names another, or the model has none
SUITS = {"contaminated": (True,), "x": "numbers"}


def build(results: Results) -> Iterator[Table]:
    """Give a table for each other setting, with a row for each test and a column for each n."""
    results, x, groups = layout(results)
    for values, cells in groups:
        setting = labels.setting(values)
        sizes = {f"n = {labels.size(n)}": {"n": n} for n in sorted(set(cells.n))}
        columns = {"n": {}} if x == "n" else sizes
        bound = ""
        if series.has_boundary(cells, x):
            bound = f", where the boundary is {detection_boundary(cells.beta.iloc[0]):g}"
        yield Table(
            f"The {labels.GREEK.get(x, x)} at which power passes 1/2{setting and ' with '}{setting}"
            f"{bound}; ± is half the width of a 95% interval.",
            ["Test", *columns],
            [
                [
                    results.label(test, cells),
                    *(_text(results, test, x, values | n) for n in columns.values()),
                ]
                for test in results.styles
            ],
            title=setting,
            turnable=True,
        )


def _text(results: Results, test: str, x: str, where: dict[str, Any]) -> str:
    if (curve := results.decisions(test, None, **where)).empty:
        return "—"
    found, digits = half_power(results, curve, x), results.digits(0 if x == "n" else 3)
    if not math.isfinite(found.value):
        return "off the grid"
    width = found.upper - found.lower
    reach = f"± {width / 2:.{digits}f}" if math.isfinite(width) else "(edge)"
    return f"{labels.fixed(found.value, digits)} {reach}"
