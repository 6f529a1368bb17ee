"""How far each test falls short of the oracle's power."""

from collections.abc import Iterator, Sequence

import pandas as pd

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.intervals import Estimate
from sparsedep.study.summaries import Results

NEEDS = ("lrt",)
RANK_TESTS = ("adaptive_rank", "spearman", "hc_rank")
SUITS = {
    "model": ("paper",),
    "n": "one",
    "calibration": "one",
    "alternative": "one",
    "margins": "one",
    "contaminated": (True,),
}


def shortfalls(results: Results, oracle: str, **where: object) -> dict[str, pd.DataFrame]:
    """Give the decisions of the oracle less each other test, in the rows that match `where`."""
    return {t: results.decisions(oracle, t, **where) for t in results.styles if t != oracle}


def worst(results: Results, shortfall: pd.DataFrame, by: Sequence[str] = ()) -> Estimate:
    """Estimate the shortfall in the cell where it is largest."""
    return results.estimate(shortfall, lambda means: means.max(axis=-1), by).within(-1, 1)


def build(results: Results) -> Iterator[Table]:
    """Give each test's worst and mean shortfall: over all cells, and where ranks can have power."""
    found, every = shortfalls(results, "lrt"), results.power[results.power.test == "lrt"]
    for most, which in ((1, "all"), (0.75, "the β < 3/4")):
        if (cells := every[every.beta < most]).empty:
            continue
        gaps = {test: shortfall[shortfall.beta < most] for test, shortfall in found.items()}
        means = {test: results.mean(gap) for test, gap in gaps.items()}
        rows = [
            [
                results.label(test),
                f"{worst(results, gaps[test]):{results.digits()}}",
                f"{means[test]:{results.digits(3)}}",
            ]
            for test in sorted(gaps, key=lambda test: means[test].value)
        ]
        yield Table(
            f"The oracle's power less each test's, over {which} cells ({len(cells)}) at "
            f"n = {labels.size(results.power.n.iloc[0])}, with 95% intervals over "
            f"{results.replicates} replicates. Noise inflates a worst case.",
            ["Test", "Worst", "Mean"],
            rows,
            title=f"Over {which} cells",
        )
    if set(RANK_TESTS) <= set(results.styles):
        yield _against_rank_tests(results)


def _against_rank_tests(results: Results) -> Table:
    ours, *rivals = RANK_TESTS
    rows = []
    for beta in sorted(set(results.power.beta)):
        first, second = (results.decisions(ours, rival, beta=beta) for rival in rivals)
        leads = [results.by_cell(each, "gamma") for each in (first, second)]
        wins = leads[0].index[leads[0] <= leads[1]]
        lead = pd.concat([first[first.gamma.isin(wins)], second[~second.gamma.isin(wins)]])
        gamma = results.by_cell(lead, "gamma").idxmin()
        parts = (lead, lead[lead.gamma == gamma])
        overall, least = (f"{results.mean(each):{results.digits(3)}}" for each in parts)
        rows.append([f"{beta:g}", overall, f"{gamma:g}", least])
    names = [results.label(test) for test in RANK_TESTS]
    return Table(
        f"The power of {names[0]} less that of the better of {names[1]} and {names[2]} in each "
        "cell. Picking the better rival and the least lead after the fact favours the rivals.",
        ["β", "Mean lead", "Least at γ", "Least lead"],
        rows,
        title=f"The lead of {names[0]} over the better of {names[1]} and {names[2]}",
    )
