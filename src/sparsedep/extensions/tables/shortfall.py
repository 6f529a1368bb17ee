"""How far each test falls short of the oracle's power."""

from collections.abc import Iterator

import pandas as pd

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Estimate, Results, bootstrap, mean

NEEDS = ("lrt",)
RANK_TESTS = ("adaptive_rank", "spearman", "hc_rank")


def shortfalls(results: Results, oracle: str, **where: object) -> dict[str, pd.DataFrame]:
    """Subtract each other test's decisions from the oracle's, in the rows that match `where`.

    Each table has a row for each replicate and a column for each cell of the grid.
    """
    best = results.rejected(oracle, **where)
    return {t: best - results.rejected(t, **where) for t in results.styles if t != oracle}


def worst(shortfall: pd.DataFrame) -> Estimate:
    """Estimate the shortfall in the cell where it is largest."""
    return bootstrap(shortfall, lambda means: means.max(axis=-1))


def build(results: Results) -> Iterator[Table]:
    """Give each test's worst and mean shortfall: over all cells, and where ranks can have power."""
    every, found = results.rejected("lrt").columns, shortfalls(results, "lrt")
    digits = results.digits(3)
    moderate = every[every.get_level_values("beta") < 0.75]
    for cells, which in ((every, "all"), (moderate, "the β < 3/4")):
        if cells.empty:
            continue
        gaps = {test: shortfall[cells] for test, shortfall in found.items()}
        rows = [
            [results.label(test), f"{worst(gap):{results.digits()}}", f"{mean(gap):{digits}}"]
            for test, gap in sorted(gaps.items(), key=lambda item: item[1].to_numpy().mean())
        ]
        yield Table(
            f"The oracle's power less each test's, over {which} cells ({len(cells)}) at "
            f"n = {labels.size(results.power.n.iloc[0])}, with 95% bootstrap intervals over "
            f"{results.replicates} replicates. Noise inflates a worst case.",
            ["Test", "Worst", "Mean"],
            rows,
            title=f"Over {which} cells",
        )
    if set(RANK_TESTS) <= set(results.styles):
        yield _against_rank_tests(results)


def _against_rank_tests(results: Results) -> Table:
    ours, *rivals = (results.rejected(test) for test in RANK_TESTS)
    first_wins = rivals[0].mean() >= rivals[1].mean()
    better = rivals[1].copy()
    better.loc[:, first_wins] = rivals[0].loc[:, first_wins]
    rows = []
    for beta in sorted(set(results.power.beta)):
        lead = (ours - better)[beta]
        gamma = lead.mean().idxmin()
        overall, least = (f"{mean(each):{results.digits(3)}}" for each in (lead, lead[[gamma]]))
        rows.append([f"{beta:g}", overall, f"{gamma:g}", least])
    names = [results.label(test) for test in RANK_TESTS]
    return Table(
        f"The power of {names[0]} less that of the better of {names[1]} and {names[2]} in each "
        "cell. Picking the better rival and the least lead after the fact favours the rivals.",
        ["β", "Mean lead", "Least at γ", "Least lead"],
        rows,
        title=f"The lead of {names[0]} over the better of {names[1]} and {names[2]}",
    )
