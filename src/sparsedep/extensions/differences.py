"""The power of one test less that of others, which a figure and a table both show."""

import copy
from collections.abc import Mapping
from dataclasses import astuple, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sparsedep.render import series
from sparsedep.study import FACTORS
from sparsedep.study.intervals import Estimate, Z
from sparsedep.study.result_tables import wrong_margins
from sparsedep.study.summaries import SIGN, Results


def paired(gaps: ArrayLike) -> Estimate:
    """Estimate the mean of the replicates' differences, which lie from −1 to 1.

    The interval is the normal one after adding two replicates, one that each test wins. For a
    single cell that is the interval of Bonett and Price for paired proportions. Unlike a bootstrap,
    it keeps its level where the tests disagree on few samples, or on none.

    >>> f"{paired([0] * 200):3}"
    '0.000 [−0.014, 0.014]'
    """
    padded = np.append(gaps, [-1.0, 1.0])
    centre, half = padded.mean(), Z * padded.std() / np.sqrt(padded.size)
    return Estimate(float(padded[:-2].mean()), max(centre - half, -1), min(centre + half, 1))


def average(results: Results, rows: pd.DataFrame) -> Estimate | None:
    """Estimate the mean difference over the cells of these rows of `against_first`.

    Gives None if there are no rows, or if the cells differ in their replicates.
    """
    if rows.groupby("replicate").size().nunique() != 1:
        return None
    by = ["run", "experiment", *FACTORS, *results.parameters]
    found = results.estimate(rows, lambda m: m.mean(-1), by, lambda t: paired(t.mean(axis=1)))
    return found.within(-1, 1)


def having(rows: pd.DataFrame, values: Mapping[str, object]) -> pd.DataFrame:
    """Keep the rows that have these values, of which some may be missing ones."""
    for column, value in values.items():
        rows = rows[rows[column].isin([value])]
    return rows


def against_first(results: Results) -> Results:
    """Make results in which each later test stands for the first one less that test.

    Their `power`, `lower` and `upper` are those of the difference. Their `pvalues` hold the
    decisions of both tests, with opposite signs.
    """
    first = results.entry.tests[0]
    cell = ["run", "experiment", *FACTORS, *results.parameters]
    rows = results.pvalues.assign(wrong_margins=wrong_margins(results.pvalues))
    theirs, own = rows[rows.test != first], rows[rows.test == first].drop(columns="test")
    own = theirs[["test", *cell, "replicate"]].merge(own, on=[*cell, "replicate"])
    if own.empty or len(own) < len(theirs):
        raise ValueError(
            f"the kind difference compares tests on the same samples, so {first} and a rival must "
            "both be among the tests of each experiment and run that it shows"
        )
    rows = pd.concat([own.assign(**{SIGN: 1}), theirs.assign(**{SIGN: -1})], ignore_index=True)
    cells = rows.groupby(["test", *cell], sort=False, dropna=False, as_index=False)
    found = cells.agg(wrong_margins=("wrong_margins", "any"))
    estimates = [average(results, part) for _, part in rows.groupby(cells.ngroup())]
    found[["power", "lower", "upper"]] = [astuple(each) for each in estimates if each]

    gaps = copy.copy(results)
    rest = results.power.drop(columns=["power", "lower", "upper", "wrong_margins"], errors="ignore")
    gaps.pvalues, gaps.power = rows, rest.merge(found, on=["test", *cell])
    gaps.styles = {
        test: replace(style, label=f"{results.styles[first].label} − {style.label}")
        for test, style in series.distinct(results.styles).items()
        if test != first
    }
    return gaps
