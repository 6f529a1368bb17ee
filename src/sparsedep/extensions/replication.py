"""What the replication report says of a run, beyond its figures, tables and numbers."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from sparsedep.mixture import is_dense
from sparsedep.render import closed_form, labels, latex, protocol, verdicts
from sparsedep.render.blocks import Table
from sparsedep.render.latex_text import escaped
from sparsedep.study.claims import CLAIMS, Check, overall
from sparsedep.study.summaries import Results

WHERE = {"detectable": "mean", "easiest": "easiest γ", "hardest": "hardest γ"}
WHERE["undetectable"] = "mean below γ = 2β"


def facts(results: Results, record: Mapping[str, Any]) -> str:
    """Define the commands by which the report's text refers to this run."""
    claims, made_with = verdict_table(results), record_table(results, record)
    counts = Counter(row[-1] for row in claims.rows)
    cells = results.power[["beta", "gamma"]].drop_duplicates()
    # The text's example is the middle of the first sparse panel, if the grid has one.
    panel = cells[cells.beta == min(cells.beta, key=lambda beta: (is_dense(beta), beta))]
    beta, gamma = panel.iloc[len(panel) // 2]
    exact, changed = closed_form.exact_powers(results), protocol.changes(results)
    gaps = protocol.gap_table(results)
    texts = {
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
        "GapTable": latex.floats([gaps], "gaps", {"width": "84mm"}) if gaps.rows else "",
        "Changed": len(changed),
        "ChangedClaims": escaped(" ".join(f"“{k}” would be {v}." for k, v in changed.items())),
        "ExactCells": len(exact),
        "ExactCovered": closed_form.covered(exact),
        "TurnTable": latex.floats(
            [closed_form.turn_table(results.level)], "turn", {"width": "84mm"}
        ),
    }
    return latex.comment(labels.runs(results.entry.runs)) + commands(texts)


def commands(texts: Mapping[str, object]) -> str:
    """Define a LaTeX command of each name."""
    return "".join(f"\\newcommand{{\\{name}}}{{{text}}}\n" for name, text in texts.items())


def rule_of(results: Results, check: Check, beta: float) -> str:
    """Put one rule at one β into a few words."""
    quantity, bounds = verdicts.wording(results, check)
    if check.above == -check.below:
        bounds = f"within ±{check.below:g}"
    return f"{quantity}, {WHERE[check.cells]} at β = {beta:g}: {bounds}"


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
            *_, found, worst, without = lines[check, beta][0]
            turns = " *" if without not in ("", "the same") else ""
            rule = rule_of(results, check, beta)
            short = re.sub(r"^In line with the theory, (.)", lambda m: m[1].upper(), claim)
            source = re.sub(r"(Fig|Prop)\w+ (\d).*", r"\1. \2", figure)
            rows.append([source, short, rule, found + turns, worst, verdict])
    return Table(
        "The verdict on each claim. Of a claim's rules, this shows the one that decides the "
        "verdict or is nearest to failing; results/claims.md has them all. A star means that the "
        "outcome of that rule changes if some one γ is left out.",
        ["On", "Claim", "Rule", "Found [95% interval]", "Worst, at γ", "Verdict"],
        rows,
        note=labels.caution(results),
        keys=3,
    )


def _room(results: Results, check: Check, beta: float) -> float:
    """Measure how far a rule's interval lies within its bounds. Below 0, it passes one."""
    found = check.measure(results, check.decisions(results, beta))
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
