"""Tell what a column measures, from its name and its values."""

import re
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Scale = Literal["p-value", "-log p", "size", "ratio", "effect"]

# Each is searched for in the name's words, in lower case and with single spaces between them.
_P = r"(p|pv|[pq] ?val(ue)?s?|p ?adj|adj ?p|fdr)"
_LOG_FOLD = r"(lfc|log ?2? ?(fc|fold ?change))"
_NAMES: dict[Scale, str] = {
    "-log p": rf"\b(m|n|neg|minus)? ?(log|ln) ?(10|2)? ?{_P}\d*\b|\b{_P} ?[mn]?log|\b(m|n)?lp\b",
    "p-value": rf"\b{_P}\d*\b",
    "size": r"\b(se|sebeta|std ?err|standard error|chi ?(sq|2)\w*|abs\w*|[em]?af|freq\w*)\b",
    "ratio": r"^(?!.*(log|ln)).*\b(or|hr|odds ?ratio|hazard ?ratio)\b",
    "effect": r"\b(b|beta|z|z ?score|t|es|effect\w*|estimate|log ?or)\d*\b"
    rf"|\b{_LOG_FOLD}\d*\b",
}
# Effects that are plainly centred on 0. A "beta" may be a share of methylation, and a "t" a time.
_CENTRED = rf"\b(z|z ?score|log ?or|{_LOG_FOLD})\d*\b"
_STATISTIC = r"\b(z|z ?score|t|chi ?(sq|2)\w*)\d*\b"
_UNSIGNED = r"\b(chi ?(sq|2)\w*|lrt?|f ?(stat\w*|value)|abs ?[zt])\d*\b"
_DECLARED: dict[str, Scale] = {
    "z": "effect",
    "signed-log10p": "effect",
    "p": "p-value",
    "log10p": "-log p",
}
# A signed column of this many rows has no negative value once in a million.
_ROWS_FOR_SIGN = 20
_TAILS: dict[Scale | None, str] = {"p-value": "low", "-log p": "high"}


class Meaning(NamedTuple):
    """How to read a tested column: its name, its scale if known, and the end that has its hits."""

    name: str
    scale: Scale | None
    tail: str  # as the user gave it, so "both" may also mean that it was not given
    declared: str | None = None  # the kind of score, if the user gave it

    @property
    def natural_tail(self) -> str | None:
        """The end that holds the hits on this scale, if the scale settles it."""
        return _TAILS.get(self.scale)

    @property
    def score(self) -> str | None:
        """The kind of score, as --scores names it. Any effect that is centred on 0 is a "z"."""
        if self.declared or self.scale != "effect":
            return next((kind for kind, scale in _DECLARED.items() if scale == self.scale), None)
        return "z" if re.search(_CENTRED, _words(self.name)) else None

    @property
    def is_estimate(self) -> bool:
        """Whether this is an estimate, which unlike a test statistic is large where it is noisy."""
        is_statistic = self.declared or re.search(_STATISTIC, _words(self.name))
        return self.scale in ("effect", "ratio", "size") and not is_statistic


def meaning_of(name: str, values: NDArray[np.float64], tail: str, score: str | None) -> Meaning:
    """Describe a column by the kind of score that the user declared, or else by its name."""
    return Meaning(name, _DECLARED[score] if score else named_scale(name, values), tail, score)


def strengths(meaning: Meaning, values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Turn a column so that its hits are highest. Missing values stay missing."""
    tail = meaning.natural_tail or meaning.tail
    if tail != "both":
        return values if tail == "high" else -values
    if meaning.scale == "ratio":
        with np.errstate(divide="ignore"):
            return np.abs(np.log(values))
    return -values if neutral_value(meaning, values[~np.isnan(values)]) else np.abs(values)


def neutral_value(meaning: Meaning, values: NDArray[np.float64]) -> float:
    """The value that a row with no effect would rank at, so that hits are far from it.

    It is 1 for p-values and ratios, and otherwise 0. If the tail says that 0 or 1 lies on the side
    of the hits, as it does for ranks, it is a value just past the column's other end.
    """
    low, high = float(values.min()), float(values.max())
    like_p = meaning.scale is None and meaning.tail != "high" and low >= 0 and high <= 1
    neutral = 1.0 if like_p or meaning.scale in ("p-value", "ratio") else 0.0
    if meaning.natural_tail or low < neutral < high:
        return neutral
    if meaning.tail == "high" and neutral > low:
        return low - max(1, abs(low))
    if meaning.tail == "low" and neutral < high:
        return high + max(1, abs(high))
    return neutral


def named_scale(name: str, values: NDArray[np.float64]) -> Scale | None:
    """Return the scale that a column's name suggests, unless its values rule that scale out."""
    for scale, pattern in _NAMES.items():
        if not re.search(pattern, _words(name)):
            continue
        fits = scale == "effect" or not (values < 0).any()
        if fits and not (scale == "p-value" and (values > 1).any()):
            return scale
    return None


def named_evidence(name: str, values: NDArray[np.float64]) -> str | None:
    """Return the scale that a name suggests, or "statistic" for an unsigned one such as χ²."""
    return "statistic" if re.search(_UNSIGNED, _words(name)) else named_scale(name, values)


def has_no_sign(values: NDArray[np.float64]) -> bool:
    """Whether the column is long enough to show that it is never negative."""
    return len(values) >= _ROWS_FOR_SIGN and not (values < 0).any()


def _words(name: str) -> str:
    return " ".join(re.findall(r"[a-z\d]+", name.casefold()))
