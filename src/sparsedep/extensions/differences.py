"""The power of one test less that of others, which a figure and a table both show."""

import copy
from collections.abc import Mapping
from dataclasses import astuple, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sparsedep.render import series
from sparsedep.study import FACTORS
from sparsedep.study.intervals import Z
from sparsedep.study.result_tables import wrong_margins
from sparsedep.study.summaries import Estimate, Results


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


def average(rows: pd.DataFrame) -> Estimate | None:
    """Estimate the mean of `gap` over cells, or give None if they differ in their replicates."""
    by_replicate = rows.groupby("replicate").gap
    return paired(by_replicate.mean()) if by_replicate.size().nunique() == 1 else None


def having(rows: pd.DataFrame, values: Mapping[str, object]) -> pd.DataFrame:
    """Keep the rows that have these values, of which some may be missing ones."""
    for column, value in values.items():
        rows = rows[rows[column].isin([value])]
    return rows


def against_first(results: Results) -> Results:
    """Make results in which each later test stands for the first one less that test.

    Their `power`, `lower` and `upper` are those of the difference. Their `pvalues` have the column
    `gap`, which is 1 where only the first test rejects, −1 where only the other does, and else 0.
    """
    first, *rivals = results.entry.tests
    if not rivals:
        raise ValueError("the kind difference needs at least two `tests` that were run")
    if not results.power.contaminated.all():
        raise ValueError("the kind difference needs contaminated samples only")
    cell = ["run", "experiment", *FACTORS, *results.parameters]
    rows = results.pvalues.assign(
        rejected=(results.pvalues.pvalue <= results.level).astype(float),
        wrong_margins=wrong_margins(results.pvalues),
    )
    own = rows.loc[rows.test == first, [*cell, "replicate", "rejected", "wrong_margins"]]
    rows = rows[rows.test != first].merge(own, "left", [*cell, "replicate"], suffixes=("", "_1"))
    if rows.empty or rows.rejected_1.isna().any():
        raise ValueError(
            f"the kind difference compares tests on the same samples, so {first} and a rival must "
            "both be among the tests of each experiment and run that it shows"
        )
    rows["gap"] = rows.rejected_1 - rows.rejected
    rows["wrong_margins"] |= rows.wrong_margins_1
    found = rows.groupby(["test", *cell], sort=False, dropna=False, as_index=False).agg(
        estimate=("gap", paired), wrong_margins=("wrong_margins", "any")
    )
    found[["power", "lower", "upper"]] = [astuple(each) for each in found.estimate]

    gaps = copy.copy(results)
    rest = results.power.drop(columns=["power", "lower", "upper", "wrong_margins"], errors="ignore")
    gaps.pvalues, gaps.power = rows, rest.merge(found, on=["test", *cell])
    gaps.styles = {
        test: replace(style, label=f"{results.styles[first].label} − {style.label}")
        for test, style in series.distinct(results.styles).items()
        if test != first
    }
    return gaps
