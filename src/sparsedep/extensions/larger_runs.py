"""What the replication report says of our larger runs, which are too slow to repeat for it.

The rule `larger_runs` writes these LaTeX commands, and the target `docs` keeps a copy of them in
workflow/latex/, from which the report reads.
"""

from collections.abc import Iterator, Mapping

from sparsedep.extensions.replication import commands, rule_of
from sparsedep.render import labels, latex, verdicts
from sparsedep.render.blocks import Table
from sparsedep.render.latex_text import escaped
from sparsedep.study.claims import CLAIMS, powerless
from sparsedep.study.intervals import Estimate
from sparsedep.study.summaries import Results


def definitions(runs: Mapping[str, Results], direct: Table, commit: str) -> str:
    """Define the table of the `runs` settle, alone and settle_size, and of the check v_lrt."""
    rule = rule_of(runs["settle"], powerless("lrt_v", (0.6,)), 0.6)
    rows = [
        *_rules(runs["settle"], ""),
        *([f"{rule}, from {row[0]}", f"{row[1]} draws", row[3], row[-1]] for row in direct.rows),
        *_rules(runs["alone"], ", without centring"),
        *_sizes(runs["settle_size"]),
    ]
    table = Table(
        f"Our larger runs ({labels.scale(runs['settle']).partition(';')[0]}), which this report "
        f"quotes and does not repeat. They are among the project's extensions, made at "
        f"commit {commit[:12]}.",
        ["Rule, or size", "Samples", "Found [95% interval]", "Verdict"],
        rows,
        keys=2,
    )
    level = runs["settle"].level
    centred, alone = (f"{level + float(row[3].split()[0]):.3f}" for row in direct.rows)
    found = {"LargerTable": latex.floats([table], "larger", {"width": "174mm"})}
    return commands(found | {"SparseCentred": escaped(centred), "SparseAlone": escaped(alone)})


def _rules(results: Results, how: str) -> Iterator[list[str]]:
    checks = (check for claims in CLAIMS.values() for each in claims.values() for check in each)
    for check, beta in ((c, beta) for c in checks if c.cells == "detectable" for beta in c.betas):
        if not check.decisions(results, beta).empty:
            cells, verdict = verdicts.line(results, check, beta)
            yield [
                rule_of(results, check, beta) + how,
                f"{results.replicates:,}",
                cells[3],
                verdict,
            ]


def _sizes(results: Results) -> Iterator[list[str]]:
    for row in results.power.itertuples():
        against = labels.setting({"beta": row.beta, "gamma": row.gamma})
        found = f"{Estimate(row.power, row.lower, row.upper):3}"
        verdict = "holds" if row.lower <= results.level <= row.upper else "misses"
        name = f"Size of the {results.label(row.test)} against {against}"
        yield [name, f"{row.replicates:,}", found, f"{verdict} {results.level:g}"]
