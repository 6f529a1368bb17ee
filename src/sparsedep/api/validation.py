"""Checks on what a user passes to the API, and notes on data that a test does not suit."""

import numbers
from typing import Any

import numpy as np

from sparsedep.calibration.procedure import Procedure
from sparsedep.kernels.moments import standardised
from sparsedep.mixture import Mixture
from sparsedep.sample import Floats, Sample


def check_choice(argument: str, value: Any, choices: list[str] | tuple[str, ...]) -> None:
    """Refuse a value of this argument that is not among the choices, and list them."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"unknown {argument} {value!r}; choose from {', '.join(choices)}")


def checked_columns(x: Any, y: Any) -> tuple[Floats, Floats]:
    """Turn x and y into arrays of floats, or say why no test could use them."""
    columns = _numbers("x", x), _numbers("y", y)
    n, other = (column.size for column in columns)
    if n != other:
        raise ValueError(f"x and y must have the same length, not {n} and {other}")
    for name, column in zip("xy", columns, strict=True):
        low, high = (column.min(), column.max()) if n else (0, 1)
        if np.isnan(low):
            raise ValueError(f"{name} contains NaN; drop the incomplete pairs first")
        if low == high and n > 1:
            raise ValueError(f"{name} is constant, so dependence cannot be tested")
    if n >= 2**31:
        raise ValueError(f"at most {2**31 - 1} pairs can be tested, not {n}")
    return columns


def check_suits(sample: Sample, test: Procedure) -> None:
    """Refuse a sample that is too short for this test, or has an infinity that it cannot use."""
    for name, column in (("x", sample.x), ("y", sample.y)):
        if not test.traits.is_rank_test and np.isinf(column).any():
            raise ValueError(f"{name} contains inf, which {test.name} cannot use; a rank test can")
    if sample.n < test.traits.min_n:
        raise ValueError(f"{test.name} needs at least {test.traits.min_n} pairs, not {sample.n}")


def _numbers(name: str, values: Any) -> Floats:
    if np.ma.is_masked(values):
        raise ValueError(
            f"{name} has missing values (masked or NaN); drop the incomplete pairs first"
        )
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers, with no NaN: {error}") from None
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {array.shape}")
    return array


def checked_mixture(test: Procedure, epsilon: Any, rho: Any) -> Mixture | None:
    """Give the mixture that a likelihood ratio needs, or None for a test that takes none."""
    method = test.name
    if not test.traits.oracle:
        if epsilon is not None or rho is not None:
            raise ValueError(f"{method} takes no epsilon or rho; only the likelihood ratios do")
        return None
    for name, value, top in (("epsilon", epsilon, 0.5), ("rho", rho, 1)):
        closed = name == "rho" and not test.traits.additive  # the pairs have no density at ρ = 1
        real = isinstance(value, numbers.Real)
        if not real or not (0 < float(value) < top or (closed and value == top)):
            end = "]" if closed else ")"
            raise ValueError(f"{method} needs {name} in (0, {top}{end}, not {value!r}")
    return Mixture(float(epsilon), float(rho))


def checked_resamples(n_resamples: Any) -> int | None:
    """Give the number of resamples as an int, or None if the user left it to the test."""
    if n_resamples is None:
        return None
    whole = isinstance(n_resamples, numbers.Real) and float(n_resamples).is_integer()
    if not whole or isinstance(n_resamples, bool) or n_resamples < 1:
        raise ValueError(f"n_resamples must be a whole number from 1 up, not {n_resamples!r}")
    return int(n_resamples)


def margin_notes(sample: Sample, test: Procedure) -> list[str]:
    """Write a note for each column that is plainly not what the test assumes."""
    method, assumed = test.name, test.traits.margins
    if assumed == "any":
        return []
    return [
        f"{method} assumes {assumed} margins, and {name} is plainly not {assumed}; "
        "prefer a rank test such as adaptive_rank."
        for name, column in (("x", sample.x), ("y", sample.y))
        if _plainly_not_normal(standardised(column) if assumed == "normal" else column)
    ]


def _plainly_not_normal(z: Floats) -> bool:
    """Whether the range, mean, variance or shape is far beyond a standard normal's."""
    from scipy.special import ndtr

    if np.abs(z).max() > 8:  # a normal value passes 8 once in 10^15
        return True
    # A slight shift of both means is enough to make Σxy significant. Both limits are six
    # standard errors, which a normal column of some length passes about once in 10^8.
    if abs(z.mean()) > 6 / np.sqrt(z.size) or abs(z.var() - 1) > 6 * np.sqrt(2 / z.size):
        return True
    edges = np.linspace(-3, 3, 61)
    counts, _ = np.histogram(z, edges.size - 1, range=(edges[0], edges[-1]))
    below = np.sum(z < edges[0]) + np.append(0, np.cumsum(counts))
    distance = np.abs(below / z.size - ndtr(edges)).max()
    # A normal column passes 2.2/√n once in 10^4 (the DKW inequality). The floor of 0.02 is a
    # choice: it keeps a long column from being flagged for a slight departure.
    return bool(distance > max(0.02, 2.2 / np.sqrt(z.size)))
