"""Names for settings, shared by the figures and the tables."""

from collections.abc import Iterable, Mapping
from typing import Any

from sparsedep.mixture import is_dense
from sparsedep.study import OWN_MARGINS
from sparsedep.study.summaries import Results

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
    return f"{value:g}" if isinstance(value, float) else str(value)


def scale(results: Results) -> str:
    """State the size of a study, such as "n = 10⁶; 200 replicates", and add any `caution`."""
    power = results.power
    sizes = ", ".join(map(size, sorted(set(power.n))))
    counts = " or ".join(f"{count:,}" for count in sorted(set(power.replicates)))
    return f"n = {sizes}; {counts} replicates{caution(power.margins)}"


def caution(margins: Iterable[str]) -> str:
    """Return a sentence to append if some margins are not normal, and otherwise nothing."""
    if set(margins) <= {"normal", OWN_MARGINS}:
        return ""
    return ". On other margins, a known or shared null law holds only for a rank test"
