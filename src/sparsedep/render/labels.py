"""Names for settings, shared by the figures and the tables."""

from collections.abc import Iterable, Mapping
from typing import Any

from sparsedep.mixture import is_dense
from sparsedep.study import OWN_MARGINS
from sparsedep.study.summaries import Results

GREEK = {"beta": "β", "gamma": "γ", "epsilon": "ε", "rho": "ρ"}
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
    return f"{value:g}" if isinstance(value, float) else str(value)


def scale(results: Results) -> str:
    """Such as "n = 10⁶, 200 replicates", with any caution about the null laws."""
    power = results.power
    sizes = ", ".join(map(size, sorted(set(power.n))))
    counts = " or ".join(f"{count:,}" for count in sorted(set(power.replicates)))
    return f"n = {sizes}; {counts} replicates{caution(power.margins)}"


def caution(margins: Iterable[str]) -> str:
    if set(margins) <= {"normal", OWN_MARGINS}:
        return ""
    return ". On other margins, a known or shared null law holds only for a rank test"
