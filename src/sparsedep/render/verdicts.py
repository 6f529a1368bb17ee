"""The page of claims: each one's rule, numbers and verdict."""

from collections.abc import Iterator

from sparsedep.render import closed_form, labels, protocol
from sparsedep.render.blocks import Block, Heading, Table
from sparsedep.study.claims import CLAIMS, LARGE, SLIGHT, Check, Verdict, overall
from sparsedep.study.summaries import Results

HEADER = ["Quantity", "β", "Rule", "Found [95% interval]", "Worst γ", "Without one γ", "Outcome"]
CELLS = {"detectable": "mean inside the boundary", "easiest": "easiest γ", "hardest": "hardest γ"}
CELLS["undetectable"] = "mean below γ = 2β"  # only Proposition 3 has such a rule


def page(results: Results) -> Iterator[Block]:
    """Lay out the rules, and then a table for each claim, under the figure that it is about."""
    yield Heading(1, "The paper's claims")
    yield (
        f"From {results.replicates} replicates at n = {labels.size(results.power.n.iloc[0])} and "
        f"level {results.level:g}, with {results.power.calibration.iloc[0]} calibration. "
        "The paper's claims are about n = 10⁶. The wording, the γ grids and the rules are ours."
    )
    yield (
        "Each rule bounds a power or a difference of powers. A claim is confirmed if all its 95% "
        "intervals lie within their bounds, not confirmed if one lies wholly outside, and "
        f"inconclusive otherwise. A difference is large above {LARGE:g}, and a test is powerless "
        f"within {SLIGHT:g} of the level. The intervals resample the replicates, which tests and "
        "cells share, and count the error of each shared null law."
    )
    yield (
        "A mean over γ depends on our grid. So each comes with the γ that is least favourable to "
        "the claim, whose value noise inflates, and with the outcome if one γ were left out. "
        "The propositions are limit theorems. One n can agree with them, but cannot prove them."
    )
    yield from filter(None, [labels.runs(results.entry.runs), labels.caution(results)])
    for figure, claims in CLAIMS.items():
        yield Heading(2, figure)
        for claim, checks in claims.items():
            lines = [line(results, check, beta) for check in checks for beta in check.betas]
            yield Heading(3, claim)
            yield Table(
                f"Verdict: {overall([verdict for _, verdict in lines])}.",
                HEADER,
                [[*cells, verdict] for cells, verdict in lines],
            )
    yield from closed_form.blocks(results)
    yield from protocol.blocks(results)


def wording(results: Results, check: Check) -> tuple[str, str]:
    """Name the quantity that a rule bounds, and its bounds."""
    names = [results.label(t) if t in results.styles else t for t in (check.test, check.rival) if t]
    bounds = [(check.above, "above"), (check.below, "below")]
    rule = " and ".join(f"{word} {bound:g}" for bound, word in bounds if abs(bound) <= 1)
    return " − ".join([*names, "level"] if check.over_level else names), rule.replace("-", "−")


def line(results: Results, check: Check, beta: float) -> tuple[list[str], Verdict]:
    """Apply one rule at one β. Returns the cells of its row in the table, and its verdict."""
    rows = check.decisions(results, beta)
    found = check.measure(results, rows)
    quantity, rule = wording(results, check)
    cells = [f"{quantity}, {CELLS[check.cells]}", f"{beta:g}", rule]
    digits = results.digits(3)
    cells.append(f"{found:{digits}}" if found else "not simulated")
    if rows.empty or rows.gamma.nunique() < 2:
        return [*cells, "", ""], check.verdict(found)
    gamma, worst = check.worst(results, rows)
    turns: dict[str, list[str]] = {}
    for without, verdict in check.turns(results, rows).items():
        turns.setdefault(verdict, []).append(f"{without:g}")
    cells.append(f"{labels.fixed(worst, digits)} at {gamma:g}".replace("-", "−"))
    cells.append("; ".join(f"{k} without {' or '.join(v)}" for k, v in turns.items()) or "the same")
    return cells, check.verdict(found)
