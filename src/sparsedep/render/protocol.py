"""What the paper's own counts of permutations would change, predicted from the run's p-values."""

import copy
from collections.abc import Iterator

from sparsedep.render.blocks import Block, Heading, Table
from sparsedep.render.labels import fixed
from sparsedep.study.claims import CLAIMS, PERMUTATIONS, Verdict, overall
from sparsedep.study.intervals import rounded
from sparsedep.study.result_tables import has_shared_law
from sparsedep.study.summaries import PERMUTED, Results

CELL = ["beta", "gamma"]


def blocks(results: Results) -> Iterator[Block]:
    """Lay out the prediction, if some test of the run took a shared null law instead."""
    if not (table := gap_table(results)).rows:
        return
    yield Heading(2, "With the paper's counts of permutations")
    yield (
        "A test with B permutations rejects if at most k = ⌊level (B + 1)⌋ − 1 of them reach the "
        "statistic. If a sample's exact p-value is p, the chance of that is P(Binomial(B, p) ≤ k). "
        "We take the run's p-values as exact, and average that chance over the replicates."
    )
    yield table
    changed = changes(results)
    yield f"Under that prediction, {len(changed) or 'none'} of the verdicts would change."
    yield from (f"{claim} It would be {verdict}." for claim, verdict in changed.items())


def permuted(results: Results) -> Results:
    """Give the same results, with each decision replaced by its chance under the paper's count."""
    found, rows = copy.copy(results), results.pvalues
    counts = rows.test.map(PERMUTATIONS).where(has_shared_law(rows))
    found.pvalues = rows.assign(**{PERMUTED: counts})
    return found


def gap_table(results: Results) -> Table:
    """Give for each test the cell in which the paper's count would move its power most."""
    predicted, rows = permuted(results), []
    for test in results.power.test[has_shared_law(results.power)].unique():
        if test in PERMUTATIONS:
            ours, theirs = (r.by_cell(r.decisions(test), CELL) for r in (results, predicted))
            cell = (theirs - ours).abs().idxmax()
            powers = (fixed(each, 3) for each in (ours[cell], theirs[cell]))
            gap = f"{rounded(theirs[cell] - ours[cell], 3):+.3f}".replace("-", "−")
            where = f"{cell[0]:g}, {cell[1]:g}"
            rows.append([results.label(test), f"{PERMUTATIONS[test]:,}", where, *powers, gap])
    return Table(
        "Each test's power in this run, and as predicted with the paper's B permutations, in the "
        "cell where they differ most. Noise inflates such a largest gap.",
        ["Test", "B", "β, γ", "Run", "With B", "Gap"],
        rows,
    )


def changes(results: Results) -> dict[str, Verdict]:
    """Find the claims whose verdict the prediction changes, and give their new verdicts."""
    before, after = _verdicts(results), _verdicts(permuted(results))
    return {claim: verdict for claim, verdict in after.items() if verdict != before[claim]}


def _verdicts(results: Results) -> dict[str, Verdict]:
    return {
        claim: overall(
            [
                check.verdict(check.measure(results, check.decisions(results, beta)))
                for check in checks
                for beta in check.betas
            ]
        )
        for claims in CLAIMS.values()
        for claim, checks in claims.items()
    }
