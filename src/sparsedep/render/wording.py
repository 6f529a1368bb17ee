"""Names for settings, shared by the figures and the tables."""

from collections.abc import Mapping
from typing import Any

from sparsedep.mixture import is_dense

SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def size(n: int) -> str:
    """10⁶ for a power of ten, and 2,000 otherwise."""
    zeros = len(str(n)) - 1
    return "10" + str(zeros).translate(SUPERSCRIPTS) if n == 10**zeros else f"{n:,}"


def regime(beta: float) -> str:
    return "dense" if is_dense(beta) else "sparse"


def gamma_axis(beta: float) -> str:
    return "γ, where ρ = n⁻ᵞ" if is_dense(beta) else "γ, where ρ = 1 − n⁻ᵞ"


def setting(values: Mapping[Any, Any]) -> str:
    """Such as "β = 0.2, two-sided"."""
    words = {
        "beta": lambda value: f"β = {value:g}",
        "gamma": lambda value: f"γ = {value:g}",
        "n": lambda value: f"n = {size(value)}",
        "calibration": lambda value: f"{value} calibration",
        "alternative": lambda value: value if value == "two-sided" else f"one-sided ({value})",
        "margins": lambda value: f"{value} margins",
        "contaminated": lambda value: "mixture" if value else "null",
    }
    return ", ".join(words[factor](value) for factor, value in values.items())
