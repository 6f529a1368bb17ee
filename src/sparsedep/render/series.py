"""Dividing results into panels, and into the curves or rows of a panel."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import pandas as pd

from sparsedep.plugins.catalog import Style
from sparsedep.study.summaries import Results

MARKERS = "os^vDPX*<>pdh+x"  # the most distinct first
DASHES = ("solid", "dashed", "dotted", "dashdot")
SPARE_COLOURS = ("#e69f00", "#56b4e9", "#666666", "#8a8a00", "#004d40", "#f781bf", "#332288")


def axes_of(results: Results) -> tuple[str, list[str]]:
    """Choose the parameter along which power is shown, and those that have a panel for each value.

    By default the first is γ, or else the model's first parameter that changes, or else n.
    """
    power, paper = results.power, "model" not in results.power
    changing = [name for name in results.parameters if power[name].nunique(dropna=False) > 1]
    x = results.entry.x or ("gamma" if paper else (changing or ["n"])[0])
    factors = dict.fromkeys((["beta"] if paper else []) + changing + results.varying)
    return x, [factor for factor in factors if factor != x]


def axes_of_table(results: Results) -> tuple[str, list[str]]:
    """Do as `axes_of`, but keep n and every other parameter, since a table's caption names them."""
    x, _ = axes_of(results)
    return x, [f for f in dict.fromkeys([*results.parameters, "n", *results.varying]) if f != x]


def has_boundary(rows: pd.DataFrame, x: str) -> bool:
    """Tell whether `x` is the γ of the paper's model, which alone has a detection boundary."""
    return x == "gamma" and bool(rows.reindex(columns=["model"]).model.isna().all())


def in_order(values: pd.Series) -> list[Any]:
    """List a column's distinct values: numbers by size, and text as the config has it."""
    found = list(values.dropna().unique())
    return sorted(found) if values.dtype.kind in "iuf" else found


def groups(
    results: Results, rows: pd.DataFrame, factors: Sequence[str]
) -> list[tuple[dict[str, Any], pd.DataFrame]]:
    """Divide rows by their values of the factors, in the order in which the config lists them."""
    codes = []
    for factor in factors:
        listed = results.entry.where.get(factor, ())
        order = pd.Index(list(dict.fromkeys([*listed, *rows[factor].dropna().unique()])))
        codes.append(order.get_indexer(rows[factor]))
    parts = [part for _, part in rows.groupby(codes)] if codes else [rows]
    return [({factor: part[factor].iloc[0] for factor in factors}, part) for part in parts]


def apart(results: Results, factors: Sequence[str]) -> Results:
    """Treat one test in two runs as two tests, such as "HC, before" and "HC, current".

    The same goes for two experiments that meet in a panel, where the `factors` set the panels.
    Experiments that differ only in n do not meet, so that a curve along n can run through them.
    """
    power = results.power
    panels = power.groupby(list(dict.fromkeys(["run", "n", *factors])), dropna=False)
    unnamed = [c for c in ("model", "both_signs", "tail") if c in power and c not in factors]
    unlike = power.groupby("run")[unnamed].nunique(dropna=False).to_numpy().max() > 1
    columns = ["experiment"] if unlike or panels.experiment.nunique().max() > 1 else []
    columns += ["run"] if len(results.entry.runs) > 1 else []
    if not columns:
        return results

    def sources(table: pd.DataFrame) -> pd.Series:
        return table[columns[0]] + (", " + table.run if columns[1:] else "")

    split = copy.copy(results)
    split.power = power.assign(test=power.test + ", " + sources(power))
    split.pvalues = results.pvalues.assign(test=lambda rows: rows.test + ", " + sources(rows))
    present = set(split.power.test)
    split.styles = {
        f"{test}, {source}": replace(style, label=f"{style.label}, {source}", linestyle=dashes)
        for test, style in distinct(results.styles).items()
        for source, dashes in zip(sources(power).unique(), cycle(DASHES))
        if f"{test}, {source}" in present
    }
    return split


def marked(results: Results) -> dict[str, Style]:
    """Give the tests' styles for a legend, in which the wrong margins are marked."""
    return {test: replace(each, label=results.label(test)) for test, each in results.styles.items()}


def distinct(styles: Mapping[str, Style]) -> dict[str, Style]:
    """Fill in what the styles leave open, and change a style that repeats an earlier one.

    No two then share both marker and dashes, so that they can be told apart in grey print.
    """
    found: dict[str, Style] = {}
    markers = sorted(MARKERS, key={style.marker for style in styles.values()}.__contains__)
    colours = cycle(sorted(SPARE_COLOURS, key={s.color for s in styles.values()}.__contains__))
    for name, style in styles.items():
        taken = {(other.marker, other.linestyle): other.color for other in found.values()}
        dashes = style.linestyle or "solid"
        wished = [(style.marker, dashes)] if style.marker else []
        others = [(marker, each) for each in (dashes, *DASHES) for marker in markers]
        chosen = next((each for each in wished + others if each not in taken), others[0])
        is_twin = taken.get((style.marker, dashes)) == style.color
        colour = next(colours) if is_twin or not style.color else style.color
        found[name] = Style(style.label, colour, *chosen)
    return found
