"""Names for settings, shared by the figures and the tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from sparsedep.mixture import is_dense
from sparsedep.study import CURRENT
from sparsedep.study.intervals import rounded
from sparsedep.study.result_tables import wrong_margins
from sparsedep.study.summaries import MARK, Results

GREEK = {"beta": "β", "gamma": "γ", "epsilon": "ε", "rho": "ρ"}
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def size(n: int) -> str:
    """Write a sample size: as 10⁶ if it is a power of ten, and as 2,000 otherwise."""
    zeros = len(str(n)) - 1
    return "10" + str(zeros).translate(SUPERSCRIPTS) if n == 10**zeros else f"{n:,}"


def regime(beta: float) -> str:
    """Name the regime that β belongs to: "dense" or "sparse"."""
    return "dense" if is_dense(beta) else "sparse"


def gamma_axis(beta: float) -> str:
    """Label an axis of γ, whose meaning depends on the regime of β."""
    return "γ, where ρ = n⁻ᵞ" if is_dense(beta) else "γ, where ρ = 1 − n⁻ᵞ"


def setting(values: Mapping[Any, Any]) -> str:
    """Put the values of parameters and settings into words, such as "β = 0.2, two-sided"."""
    words = {
        "n": lambda value: f"n = {size(value)}",
        "calibration": lambda value: f"{value} calibration",
        "alternative": lambda value: value if value == "two-sided" else f"one-sided ({value})",
        "margins": lambda value: f"{value} margins",
        "contaminated": lambda value: "mixture" if value else "null",
    }
    return ", ".join(
        words[key](value) if key in words else f"{GREEK.get(key, key)} = {number(value)}"
        for key, value in values.items()
        if value == value  # NaN: another model's parameter
    )


def number(value: Any) -> str:
    """Write a parameter's value, without trailing zeros."""
    if not isinstance(value, float):
        return str(value)
    return f"{value:.12g}".replace("inf", "∞")


def fixed(value: float, digits: int) -> str:
    """Write a measured value with so many decimal places, or a dash if it was not simulated."""
    return f"{rounded(value, digits):.{digits}f}" if value == value else "—"


def scale(results: Results) -> str:
    """State the size of a study, such as "n = 10⁶; 200 replicates"."""
    sizes = ", ".join(map(size, sorted(set(results.power.n))))
    return f"n = {sizes}; {replicates(results.power)}"


def replicates(rows: pd.DataFrame) -> str:
    """State the replicates behind rows of power, and whose they are if the counts differ."""
    if rows.replicates.nunique() == 1:
        return f"{rows.replicates.iloc[0]:,} replicates"
    choices = (rows.run, rows.experiment, rows.run + " " + rows.experiment)
    names = next(c for c in choices if rows.replicates.groupby(c).nunique().max() == 1)
    counts = names.groupby(rows.replicates, sort=False).unique().items()
    return ", ".join(f"{count:,} replicates in {' and '.join(each)}" for count, each in counts)


def runs(names: Sequence[str]) -> str:
    """Say which runs are shown. The current run by itself needs no mention."""
    if tuple(names) == (CURRENT,):
        return ""
    shown = ("the current run" if name == CURRENT else f"the saved run {name}" for name in names)
    return f"From {' and '.join(shown)}."


def caution(results: Results) -> str:
    """Explain the MARK, if some test has the wrong margins."""
    if not wrong_margins(results.power).any():
        return ""
    return f"{MARK} Not valid: the test's null law assumes other margins than the samples have."
