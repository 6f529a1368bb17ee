"""The warning `misaligned`: the columns agree only once one of them is moved by a few rows."""

import math

import numpy as np

from sparsedep.api.choices import SIGNS
from sparsedep.api.data_warnings.findings import Evidence, Finding, untied_ranks
from sparsedep.api.data_warnings.rank_grid import STRONG
from sparsedep.api.data_warnings.warning import DataWarning
from sparsedep.sample import Floats

MOST_ROWS = 24  # so that hourly rows are tried in every time zone
WORTH_A_LOOK = 3.5  # a shift gets a full look if its quick z-score passes this
RANKED_ROWS = 20_000  # of a long column, for the quick look at close ranks


def misaligned_warnings(
    evidence: Evidence, alternative: str, inflation: float, second_rows: np.ndarray | None
) -> list[DataWarning]:
    """Warn if some shift gives strong evidence, and the rows as they are paired do not.

    Links between neighbours multiply the evidence by about `inflation`, and twice that is allowed
    for. If y's own file has its rows in another order, `second_rows`, that order is tried too.
    """
    found = _in_this_order(evidence, alternative, inflation, "")
    if found or second_rows is None or np.all(second_rows[1:] > second_rows[:-1]):
        return found
    order = np.argsort(second_rows)  # which has no ties
    reordered = Evidence(evidence.x[order], evidence.y[order])
    return _in_this_order(reordered, alternative, inflation, " in the second file")


def _in_this_order(
    evidence: Evidence, alternative: str, inflation: float, order: str
) -> list[DataWarning]:
    x, y, signs = evidence.x, evidence.y, SIGNS[alternative]
    most = min(MOST_ROWS, x.size // 10)

    def moved(rows: int, signs: tuple[int, ...]) -> Finding:
        kept = slice(max(0, -rows), x.size - max(0, rows))
        pair = Evidence(x[kept], np.roll(y, -rows)[kept]) if rows else evidence
        return min((pair.strongest(sign, inflation > 1) for sign in signs), key=lambda f: f.log_p)

    def is_strong(log_p: float) -> bool:
        allowance = 2 * inflation if inflation > 1 else 1
        return log_p / allowance < math.log(STRONG / (2 * most * len(signs)))

    found = [(moved(rows, signs), rows) for rows in _likely_shifts(evidence, signs, most)]
    if not found:
        return []
    best, rows = min(found, key=lambda each: each[0].log_p)
    if not is_strong(best.log_p) or (paired := moved(0, (1, -1))).log_p < math.log(STRONG):
        return []
    # Sorting, or groups of rows, would give as much evidence for the opposite shift.
    usual = min(0, paired.log_p, moved(-rows, (1, -1)).log_p)
    if not is_strong(best.log_p - 2 * usual):
        return []
    shift = f"{'up' if rows > 0 else 'down'} by {abs(rows)} row{'s' * (abs(rows) > 1)}"
    message = (
        f"The rows show little dependence as they are paired, but much once y is moved {shift}"
        f"{order}: then {best.words}. Two clocks may differ, or a column may have slipped against "
        "its ids. If so, correct that and test again. If one series really follows the other, the "
        "shift is the finding."
    )
    return [DataWarning("misaligned", message)]


def _likely_shifts(evidence: Evidence, signs: tuple[int, ...], most: int) -> list[int]:
    """Return the best shift for widespread dependence, for shared hits and for close ranks."""
    grid, n = evidence.grid, evidence.grid.n
    centred = [2 * each - 1 for each in grid.positions]
    outward = [np.sign(each) * np.log(1 - np.abs(each)) ** 2 for each in centred]
    profiles = []
    for scores in (centred, outward):
        a, b = map(_standard_scores, scores, grid.margins, grid.bins)
        z = np.correlate(np.pad(b, most), a) / math.sqrt(n)
        profiles += [sign * z for sign in signs]
    r, s = untied_ranks(evidence.x[:RANKED_ROWS], "x"), untied_ranks(evidence.y[:RANKED_ROWS], "y")
    for sign in signs:
        ranks = np.pad(s if sign > 0 else s.size - 1 - s, most, "wrap").astype(np.int16)
        windows = np.lib.stride_tricks.sliding_window_view(ranks, r.size)
        close = np.sum(np.abs(windows - r.astype(np.int16)) <= r.size // 200, axis=1)
        profiles.append((close - np.median(close)) / math.sqrt(1 + np.median(close)))
    return sorted({int(z.argmax()) - most for z in profiles if z.max() > WORTH_A_LOOK} - {0})


def _standard_scores(scores: Floats, counts: np.ndarray, bins: np.ndarray) -> np.ndarray:
    """Give each row the score of its bin, with mean 0 and variance 1."""
    scores = scores - scores @ counts / bins.size
    return (scores / math.sqrt(scores**2 @ counts / bins.size + 1e-12)).astype(np.float32)[bins]
