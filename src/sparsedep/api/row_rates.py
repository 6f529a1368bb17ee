"""Rate every row by the rule that suits the columns, and say when the rates are in doubt."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from sparsedep.api import bulk, effect_mixture, rank_noise, rank_rule
from sparsedep.api.choices import SIGNS
from sparsedep.api.data_warnings import DataWarning
from sparsedep.api.noise_fit import Noise, fit_noise
from sparsedep.api.rank_rule import Corners
from sparsedep.api.scores import WORDS, Scores, as_z, from_z
from sparsedep.sample import Floats

UNRELIABLE = "rows_unreliable"
ENDS = {"both": (1, -1), "high": (1,), "low": (-1,)}
DIRECTIONS = {(1, 1): "high_high", (-1, -1): "low_low", (1, -1): "high_low", (-1, 1): "low_high"}
NO_DIRECTION = "unknown"
TOLERATED = 1.5  # the factor by which shared noise may raise the false rows without a warning
FOR_STUDENT = (
    "No width of normal noise suits t statistics with few degrees of freedom, so give their "
    "p-values with their signs instead."
)


@dataclass(frozen=True)
class RowRates:
    """How likely the rows are to be falsely named, and any reasons to doubt those figures."""

    qvalues: Floats  # for each row, the least false discovery rate at which it is named
    chances: Floats | None  # each row's own chance of being false, which only scores can give
    rows: NDArray[np.intp]  # the numbers of the named rows
    directions: NDArray[np.str_]  # of the named rows
    noise: Noise | None = None
    warnings: tuple[DataWarning, ...] = ()


def row_rates(
    x: Floats,
    y: Floats,
    tail: str,
    alternative: str,
    scores: Scores | None = None,
    names: tuple[str, str] | None = None,
    fdr: float = 0.05,
    noise: Noise | None = None,
) -> RowRates:
    """Rate every row, by the mixture rule if the columns are `scores`, and otherwise by ranks.

    Scores are passed as the user gave them, not oriented, and their `noise` is fitted unless it is
    given. The rule from ranks uses a given `noise` only for its warning. Given the columns' `names`
    in their files, the warnings use them, and their cures are options of the command.
    """
    if x.size == 0:
        return RowRates(x, x if scores else None, np.empty(0, np.intp), np.empty(0, str))
    corners = corners_of(tail, alternative)
    if scores:
        noise = noise or fit_noise(x, y, scores)
        qvalues, chances = effect_mixture.rates(*noise.bins, noise.correlation, corners)
        doubts = _misfits(x, y, scores, noise, names)
    else:
        qvalues, chances, doubts = rank_rule.qvalues(x, y, corners), None, []
    rows = np.flatnonzero(qvalues <= fdr)

    if noise:
        correlation, folded = noise.seen, not noise.bins[0].signed
        # A correlation that the user gave is doubted only beyond the error of the fitted one.
        unallowed = correlation - noise.correlation
        if noise.correlation and abs(unallowed) < 3 / np.sqrt(x.size):
            unallowed = 0
    else:
        correlation, folded = rank_noise.shared_noise(x, y, corners)
        unallowed = correlation
    # Either rule names the rows that noise alone would put this far out, by its own reckoning.
    share = fdr * max(1, rows.size) / x.size
    if _inflation(unallowed, folded, corners, share) > TOLERATED:
        doubts.append(_shared_noise(correlation, folded, scores, bool(names)))
    directions = _directions(x, y, rows, corners, scores)
    return RowRates(qvalues, chances, rows, directions, noise, tuple(map(unreliable, doubts)))


def listed_noise(x: Floats, y: Floats, declared: Scores | None, tail: str) -> Noise | None:
    """Fit the noise of two lists, whose omitted rows hold the score of no effect.

    Their ranks cannot show it, but their values can if they are scores. Undeclared values count as
    p-values if the hits are low, and otherwise as z-scores. The result is None if they cannot be,
    since a list that was cut at a score holds all the rows that noise alone puts beyond it.
    """
    low = tail == "low" and min(x.min(), y.min()) >= 0 and max(x.max(), y.max()) <= 1
    signed = bool(x.min() < 0 and y.min() < 0)
    scores = declared or Scores(("p", "p") if low else ("z", "z"), signed, tail)
    for column, kind in zip((x, y), scores.kinds, strict=True):
        sizes = np.abs(as_z(column, kind))
        cut = sizes.min(where=sizes > 0, initial=np.inf)
        if not 1 < cut < np.inf or np.mean(sizes > 0) < 0.8 * from_z(cut, "p"):
            return None
    return fit_noise(x, y, replace(scores, correlation=0), listed=True)


def corners_of(tail: str, alternative: str) -> Corners:
    """List the pairs of ends, of x and of y, where shared hits are sought: 1 is high, −1 low."""
    return [(end, end * sign) for end in ENDS[tail] for sign in SIGNS[alternative]]


def unreliable(reason: str) -> DataWarning:
    """Warn that the rate may not hold, for this reason."""
    return DataWarning(UNRELIABLE, f"The false discovery rate may not hold. {reason}")


def _directions(
    x: Floats, y: Floats, rows: NDArray[np.intp], corners: Corners, scores: Scores | None
) -> NDArray[np.str_]:
    """Say for each of these rows in which of the corners it lies."""
    if scores and not scores.signed:
        return np.full(rows.size, NO_DIRECTION)
    if scores:
        points = [
            as_z(c[rows], kind).clip(-99, 99) for c, kind in zip((x, y), scores.kinds, strict=True)
        ]
    else:
        points = [np.where(c[rows] > np.quantile(c, 0.5, method="lower"), 1, -1) for c in (x, y)]
    nearest = np.argmax(np.array(corners) @ points, axis=0)
    return np.array([DIRECTIONS[corner] for corner in corners])[nearest]


def _inflation(correlation: float, folded: bool, corners: Corners, share: float) -> float:
    """Say roughly by what factor this correlation multiplies the noise in the corners.

    Independent noise puts this `share` of the rows there. Near the point (m, m), a small
    correlation r multiplies the normal density by exp(r m²).
    """
    from scipy.special import ndtri

    sides = (1, -1, 1, -1) if folded else [a * b for a, b in corners]
    tail = np.sqrt(share / len(sides))
    mean = np.exp(-(ndtri(tail) ** 2) / 2) / np.sqrt(2 * np.pi) / tail
    return float(np.exp(correlation * mean**2 * np.array(sides)).mean())


def _shared_noise(correlation: float, folded: bool, scores: Scores | None, command: bool) -> str:
    if scores and scores.signed:
        option = "--noise-correlation" if command else "noise_correlation"
        return (
            f"The noise's correlation was given as {scores.correlation:g}, but it looks like "
            f"{correlation:.2f}. Leave out {option} to fit it."
        )
    ways = (
        "--scores z for z-scores, or --scores p --sign COL for p-values and their effects"
        if command
        else 'scores="z" for z-scores, or scores="signed-log10p" for sign(effect) × −log10 p'
    )
    size = f"about {'±' * folded}{correlation:.2f}"
    if not scores and abs(correlation) > 0.6:  # ranks understate a large one
        size = "0.6 or more in size"
    return (
        "x and y are dependent even among unremarkable rows, like noise with a correlation of "
        f"{size}. A common control or shared samples do that, and "
        "so do effects in a third of the rows or more. Only signed scores for all the rows tested "
        f"can allow for it: give {ways}."
    )


def _misfits(
    x: Floats, y: Floats, scores: Scores, noise: Noise, names: tuple[str, str] | None
) -> list[str]:
    """Describe each column whose bulk is not the noise that the rule takes it for."""
    labels = (f"x ({names[0]})", f"y ({names[1]})") if names else ("x", "y")
    option, widen = ("--scores", "--noise-width fit") if names else ("scores", 'noise_width="fit"')
    reasons, wide = [], []
    for column, kind, width, label in zip((x, y), scores.kinds, noise.widths, labels, strict=True):
        fitted = bulk.excess_width(column, kind, width) if scores.widths else None
        if fault := bulk.null_fault(column, kind, fitted or width):
            reasons.append(
                f"{label} is declared to hold {WORDS[kind]}, but it {fault}. Give raw z-scores or "
                f"p-values for all the rows tested, or leave out {option} to use ranks alone."
            )
        elif fitted:
            wide.append(f"{fitted / width:.1f} times too wide in {label}")
    if wide:
        reasons.append(
            f"The noise looks {' and '.join(wide)}, as it also does when many rows have small "
            f"effects. Give {widen} to name only the rows that stand out from it. {FOR_STUDENT}"
        )
    return reasons
