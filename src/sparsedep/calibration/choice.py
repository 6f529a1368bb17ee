"""Choosing how a statistic becomes a p-value. The Snakefile asks too, so NumPy is not imported."""

from enum import StrEnum

from sparsedep.plugins.catalog import MARGINS, Traits


class PvalueSource(StrEnum):
    """Where a p-value comes from."""

    KNOWN = "known"  # the file's `pvalue`
    NUMERICAL = "numerical"  # draws of the file's `numerical_null`, which cost the same at any n
    SHARED = "shared"  # draws under the null, which a study's replicates share
    PERMUTATION = "permutation"
    SHIFT = "shift"
    SIGNS = "signs"
    BOUND = "bound"  # the file's `tail_bound`, below what draws resolve


def has_numerical_law(test: Traits, n: int) -> bool:
    """Tell whether the test's file offers a `numerical_null` for samples of n rows."""
    return test.numerical_from is not None and n >= test.numerical_from


def assumes_more(test: Traits, margins: str) -> bool:
    """Tell whether the test's null law assumes more about each column than these `margins`."""
    return MARGINS.index(test.margins) > MARGINS.index(margins)


def in_study(test: Traits, n: int, calibration: str, margins: str) -> PvalueSource:
    """Choose the source of a test's p-values in an experiment whose samples have these `margins`.

    `calibration` is the config's. A null law that assumes more about the margins is never used.
    """
    if assumes_more(test, margins):
        return PvalueSource.PERMUTATION
    if test.exact:
        return PvalueSource.KNOWN
    # Other margins may have ties, and only ranks that break them keep the normal samples' law.
    if calibration == "permutation" or (margins == "any" and not test.ranked):
        return PvalueSource.PERMUTATION
    return PvalueSource.NUMERICAL if has_numerical_law(test, n) else PvalueSource.SHARED
