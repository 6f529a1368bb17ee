"""Fit the width and the correlation of the noise in two columns of scores.

Each is the value under which the best mixture of effects is likeliest. Effects below twice the
width are left out of that mixture, so where they are common they count as noise, which errs on
the safe side. The constants were tuned on settings other than those of the workflow's check.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sparsedep.api.score_bins import Bins, cell_counts, kernels
from sparsedep.api.scores import MOST_CORRELATION, Scores, as_z
from sparsedep.sample import Floats

REACH = 4  # larger scores say little about the noise, so they share the outermost bins
SIZES = np.array([0, 2, 2.5, 3, 3.5, 4, 5, 8])
SEARCH_STEPS, FINAL_STEPS = 60, 500  # of EM
# A correlation counts if it adds this much to twice the log-likelihood. Independent noise passes 9
# once in 370 samples. A lower bar suits unsigned scores, as their correlation has only one side.
SIGNED_EVIDENCE, UNSIGNED_EVIDENCE = 9, 6
LEAST_CORRELATION = 0.01  # less hardly changes which rows are named
WIDTH_SIZES = np.r_[0, np.geomspace(2, 30, 19)]
# Effects can mimic wider noise, but not the reverse, so the likeliest width is too small, at times
# by far. The fit therefore pretends that this further share of rows is known to have no effect, and
# takes the widest noise whose log-likelihood is within this margin of the best.
KNOWN_NULL, WIDTH_MARGIN = 0.003, 0.4


@dataclass(frozen=True)
class Noise:
    """The noise of two columns of scores, and the columns in bins that suit it."""

    widths: tuple[float, float]
    seen: float  # the fitted correlation, or 0 without evidence of one; its size, if unsigned
    correlation: float  # what the rule that names rows assumes
    bins: tuple[Bins, Bins]

    def as_options(self) -> dict[str, Any]:
        """Give the values in use, under the names of the options that would fix them."""
        correlation = self.correlation if self.bins[0].signed else None
        return {"noise_correlation": correlation, "noise_width": list(self.widths)}

    def description(self, alternative: str, pvalue: float) -> str | None:
        """Say what correlated noise means for a test's result, if signed scores show any."""
        if not (self.seen and self.bins[0].signed):
            return None
        sought = alternative in ("two-sided", "greater" if self.seen > 0 else "less")
        also = ", and the test's small p-value too" if sought and pvalue <= 0.05 else ""
        return (
            f"The noise in x and y is correlated (fitted {self.seen:.2f}). A common control or "
            f"shared samples would explain that{also}. Widespread small effects look the same."
        )


def fit_noise(x: Floats, y: Floats, scores: Scores, listed: bool = False) -> Noise:
    """Fit what `scores` leaves open. `listed` says that only the significant rows have values."""
    columns = list(zip((x, y), scores.kinds, strict=True))
    widths = scores.widths or (fitted_width(*columns[0]), fitted_width(*columns[1]))
    x_bins, y_bins = (
        Bins.of(*column, scores.signed, width, listed)
        for column, width in zip(columns, widths, strict=True)
    )
    seen = _fitted_correlation(x_bins.pooled(reach=REACH), y_bins.pooled(reach=REACH))
    return Noise(
        widths, seen, seen if scores.correlation is None else scores.correlation, (x_bins, y_bins)
    )


def fitted_width(column: Floats, kind: str) -> float:
    """Estimate the standard deviation of the noise in one column's z-scores, as 1 or more."""
    widest = median_width(column, kind) * (1 + 4 / np.sqrt(min(column.size, 25_000)))
    bins = Bins.of(column, kind, False, widest).pooled(3, 3)
    widths = np.geomspace(1, widest, 80)
    units = widths[:, None] / widest
    chances = bins.chances(units * WIDTH_SIZES, units[..., None])
    chances = np.insert(chances, 0, WIDTH_SIZES == 0, axis=1)
    counts = np.r_[KNOWN_NULL * column.size, np.bincount(bins.of_rows, minlength=len(bins))]
    fits = _best_log_likelihood(chances, counts, _start(WIDTH_SIZES), FINAL_STEPS)
    return round(float(widths[fits >= fits.max() - WIDTH_MARGIN].max()), 3)


def median_width(column: Floats, kind: str) -> float:
    """Return the width that noise alone would need to give the median size. Hits only raise it."""
    sizes = np.abs(as_z(column[:: 1 + column.size // 50_000], kind))
    return float(np.clip(np.quantile(sizes, 0.5, method="lower") / 0.6745, 1, 1000))


def _fitted_correlation(x: Bins, y: Bins) -> float:
    from scipy.optimize import minimize_scalar

    if _too_narrow(x) or _too_narrow(y):
        return 0.0
    counts, effects = cell_counts(x, y), np.r_[-SIZES[:0:-1], SIZES]
    i, j = np.nonzero(counts)
    start = np.outer(_start(effects), _start(effects)).ravel()

    def misfit(correlation: float, steps: int = SEARCH_STEPS) -> float:
        a, b = kernels(x, y, effects, correlation)
        chances = (a[:, i].transpose(1, 2, 0) @ b[:, j].swapaxes(0, 1)).reshape(i.size, -1)
        return -2 * float(_best_log_likelihood(chances, counts[i, j], start, steps))

    bounds = -MOST_CORRELATION if x.signed else 0, MOST_CORRELATION
    best = minimize_scalar(misfit, bounds=bounds, options={"xatol": 0.002})
    needed = SIGNED_EVIDENCE if x.signed else UNSIGNED_EVIDENCE
    if abs(best.x) < LEAST_CORRELATION or misfit(0) - best.fun < needed:
        return 0.0
    # Until EM has found all the weak shared hits, a correlation can stand in for them.
    plain = misfit(0, FINAL_STEPS) - misfit(best.x, FINAL_STEPS) > needed
    return round(float(best.x), 3) if plain else 0.0


def _too_narrow(bins: Bins) -> bool:
    """Whether the centre is far too crowded for scores, so that any high correlation fits best."""
    central, n = (bins.edges[:-1] < 0.45) & (bins.edges[1:] > -0.45), bins.of_rows.size
    return bool(
        central[bins.of_rows].mean() > bins.chances(np.zeros(1), 0.7)[central].sum() + 2 / n**0.5
    )


def _start(effects: Floats) -> Floats:
    """EM is slow to empty a weight, so it starts from rows that mostly have no effect."""
    return np.where(effects == 0, 100.0, 1)


def _best_log_likelihood(chances: Floats, counts: np.ndarray, start: Floats, steps: int) -> Floats:
    """Fit by EM a mixture of the columns of `chances`, or one for each matrix in a stack."""
    weights, counts = start[:, None], counts[:, None]
    for _ in range(steps):
        weights = weights * (chances.mT @ (counts / (chances @ weights))) + 1e-12
    return (counts * np.log(chances @ weights)).sum(axis=(-2, -1))
