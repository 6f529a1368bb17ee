"""What the replication report says of a run, beyond its figures, tables and numbers."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from sparsedep.mixture import is_dense
from sparsedep.render import labels, latex, verdicts
from sparsedep.render.blocks import Table
from sparsedep.render.latex_text import escaped
from sparsedep.study.claims import CLAIMS, Check, overall
from sparsedep.study.summaries import Results

WHERE = {"detectable": "mean", "easiest": "easiest γ", "hardest": "hardest γ"}


def facts(results: Results, record: Mapping[str, Any]) -> str:
    """Define the commands by which the report's text refers to this run."""
    claims, made_with = verdict_table(results), record_table(results, record)
    counts = Counter(row[-1] for row in claims.rows)
    cells = results.power[["beta", "gamma"]].drop_duplicates()
    # The text's example is the middle of the first sparse panel, if the grid has one.
    panel = cells[cells.beta == min(cells.beta, key=lambda beta: (is_dense(beta), beta))]
    beta, gamma = panel.iloc[len(panel) // 2]
    commands = {
        "RunName": escaped(labels.runs(results.entry.runs).rstrip(".")),
        "SampleSize": escaped(labels.size(results.power.n.iloc[0])),
        "Cells": len(cells),
        "Cell": f"beta={beta},gamma={gamma}",
        "Claims": len(claims.rows),
        "Confirmed": counts["confirmed"],
        "NotConfirmed": counts["not confirmed"],
        "Inconclusive": counts["inconclusive"],
        "VerdictTable": latex.floats([claims], "verdicts", {"width": "174mm"}),
        "RecordTable": latex.floats([made_with], "record", {"width": "84mm"}),
    }
    run = latex.comment(labels.runs(results.entry.runs))
    return run + "".join(f"\\newcommand{{\\{name}}}{{{text}}}\n" for name, text in commands.items())


def verdict_table(results: Results) -> Table:
    """Give a row for each claim, with its verdict and the one rule that is nearest to failing."""
    rows = []
    for figure, claims in CLAIMS.items():
        for claim, checks in claims.items():
            rules = [(check, beta) for check in checks for beta in check.betas]
            lines = {rule: verdicts.line(results, *rule) for rule in rules}
            verdict = overall([each for _, each in lines.values()])
            deciding = (rule for rule in rules if lines[rule][1] == verdict)
            check, beta = min(deciding, key=lambda rule: _room(results, *rule))
            quantity, _, bounds, found, worst, without = lines[check, beta][0]
            if check.above == -check.below:
                bounds = f"within ±{check.below:g}"
            turns = " *" if without not in ("", "the same") else ""
            rule = f"{quantity.rpartition(', ')[0]}, {WHERE[check.cells]} at β = {beta:g}: {bounds}"
            short = re.sub(r"^In line with the theory, (.)", lambda m: m[1].upper(), claim)
            rows.append([figure.split()[-1], short, rule, found + turns, worst, verdict])
    return Table(
        "The verdict on each claim. Of a claim's rules, this shows the one that decides the "
        "verdict or is nearest to failing; results/claims.md has them all. A star means that the "
        "outcome of that rule changes if some one γ is left out.",
        ["Fig.", "Claim", "Rule", "Found [95% interval]", "Worst, at γ", "Verdict"],
        rows,
        note=labels.caution(results),
        keys=3,
    )


def _room(results: Results, check: Check, beta: float) -> float:
    """Measure how far a rule's interval lies within its bounds. Below 0, it passes one."""
    found = check.measure(check.values(results, beta), results.level)
    return min(found.lower - check.above, check.below - found.upper) if found else -2.0


def record_table(results: Results, record: Mapping[str, Any]) -> Table:
    """Lay out the `record` of the table of p-values."""
    first, experiment = results.power.iloc[0], record["experiment"]
    commit = (record["commit"] or "unknown")[:12] + (", edited" if record["modified"] else "")
    rows = [
        ["Run", results.entry.runs[0]],
        ["Seed", str(first.seed)],
        ["Rows", labels.size(first.n)],
        ["Replicates", f"{results.replicates:,}"],
        ["Level", f"{results.level:g}"],
        ["Calibration", first.calibration],
        _counts(experiment, "permutations" if first.calibration == "permutation" else "draws"),
        ["Commit", commit],
        ["Digest of the inputs", record["recipe"][:12]],
        ["Python", record["python"]],
        *([name, version] for name, version in record["packages"].items()),
    ]
    if touched := record.get("touched"):
        rows.append(["Changed since, and accepted by --touch", ", ".join(touched)])
    return Table("The record of the run.", ["Item", "Value"], rows)


def _counts(experiment: Mapping[str, Any], kind: str) -> list[str]:
    counts = sorted(set(experiment[kind].values()))
    ends = dict.fromkeys(f"{count:,}" for count in (*counts[:1], *counts[-1:]))
    return [f"{kind.capitalize()}, by test", " to ".join(ends)]
