"""Size and power when the margins are not normal."""

from collections.abc import Iterator

import pandas as pd

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.result_tables import wrong_margins
from sparsedep.study.summaries import MARK, Results

SUITS = {"model": ("paper",)}


def build(results: Results) -> Iterator[Table]:
    """Give a table for each n and setting, with a column for each pair of margins."""
    margins = list(results.power.margins.unique())
    others = [f for f in results.varying if f not in ("margins", "contaminated")]
    factors = list(dict.fromkeys(["n", *others]))
    pvalues = results.pvalues.groupby(factors)
    for values, cells in results.power.groupby(factors):
        mixtures = cells[cells.contaminated][["beta", "gamma"]].drop_duplicates()
        order = list(mixtures.sort_values(["beta", "gamma"]).itertuples(index=False, name=None))
        parts = [] if cells.contaminated.all() else ["size"]
        parts += [f"power at β = {beta:g}, γ = {gamma:g}" for beta, gamma in order]
        rows = []
        for test in results.styles:
            own = cells[cells.test == test]
            texts = [_rates(own[own.margins == m], order, results.digits()) for m in margins]
            same = _unchanged(pvalues.get_group(values), test)
            rows.append([results.styles[test].label, *texts, "yes" if same else "no"])
        yield Table(
            f"Each entry is {' / '.join(parts)}, with "
            f"{labels.setting(dict(zip(factors, values, strict=True)))}. From "
            f"{results.replicates} replicates: standard errors are at most "
            f"{0.5 / results.replicates**0.5:.3f}. The last column says whether every p-value is "
            "the same under all margins.",
            ["Margins", *margins, "Same"],
            rows,
            title=labels.setting(dict(zip(factors, values, strict=True))),
        )


def _rates(cells: pd.DataFrame, order: list[tuple], digits: int) -> str:
    """Write the size, and then the power in each cell of `order`.

    An oracle has a size for each mixture that it tests against, of which this takes the largest.
    """
    null, power = cells[~cells.contaminated], cells[cells.contaminated].set_index(["beta", "gamma"])
    rates = [] if null.empty else [null.power.max()]
    rates += [power.power[cell] for cell in order]
    mark = f" {MARK}" if wrong_margins(cells).any() else ""
    return "/".join(labels.fixed(rate, digits) for rate in rates) + mark


def _unchanged(pvalues: pd.DataFrame, test: str) -> bool:
    """Tell whether each sample gets one p-value from the test, whatever its margins."""
    samples = ["contaminated", "beta", "gamma", "replicate"]
    own = pvalues[pvalues.test == test]
    return bool(own.groupby(samples, dropna=False).pvalue.nunique().max() == 1)
