"""How far each test falls short of the oracle's power."""

from collections.abc import Iterator

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results, bootstrap, mean

NEEDS = ("lrt",)
RANK_TESTS = ("adaptive_rank", "spearman", "hc_rank")


def build(results: Results) -> Iterator[Table]:
    oracle = results.rejected("lrt")
    moderate = oracle.columns[oracle.columns.get_level_values("beta") < 0.75]
    for cells, which in ((oracle.columns, "all"), (moderate, "the β < 3/4")):
        if cells.empty:
            continue
        gaps = {t: (oracle - results.rejected(t))[cells] for t in results.styles if t != "lrt"}
        rows = [
            [results.label(test), f"{bootstrap(gap, lambda g: g.max(axis=-1))}", f"{mean(gap):3}"]
            for test, gap in sorted(gaps.items(), key=lambda item: item[1].to_numpy().mean())
        ]
        yield Table(
            f"The oracle's power less each test's, over {which} cells ({len(cells)}) at "
            f"n = {labels.size(results.power.n.iloc[0])}, with 95% bootstrap intervals over "
            f"{results.replicates} replicates. Noise inflates a worst case.",
            ["Test", "Worst", "Mean"],
            rows,
        )
    if set(RANK_TESTS) <= set(results.styles):
        yield _against_rank_tests(results)


def _against_rank_tests(results: Results) -> Table:
    ours, *rivals = (results.rejected(test) for test in RANK_TESTS)
    first_wins = rivals[0].mean() >= rivals[1].mean()
    better = rivals[0] * first_wins + rivals[1] * ~first_wins
    rows = []
    for beta in sorted(set(results.power.beta)):
        lead = (ours - better)[beta]
        gamma = lead.mean().idxmin()
        rows.append([f"{beta:g}", f"{mean(lead):3}", f"{gamma:g}", f"{mean(lead[[gamma]]):3}"])
    names = [results.label(test) for test in RANK_TESTS]
    return Table(
        f"The power of {names[0]} less that of the better of {names[1]} and {names[2]} in each "
        "cell. Picking the better rival and the least lead after the fact favours the rivals.",
        ["β", "Mean lead", "Least at γ", "Least lead"],
        rows,
    )
