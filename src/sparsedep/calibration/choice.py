"""Which way a statistic becomes a p-value. It imports no NumPy, as the Snakefile asks too."""

from enum import StrEnum

from sparsedep.plugins.catalog import MARGINS, Traits


class PvalueSource(StrEnum):
    KNOWN = "known"  # the file's `pvalue`
    NUMERICAL = "numerical"  # draws of the file's `numerical_null`, which cost the same at any n
    SHARED = "shared"  # exact draws under the null, which a study's replicates share
    PERMUTATION = "permutation"
    SHIFT = "shift"
    SIGNS = "signs"
    BOUND = "bound"  # the file's `tail_bound`, below what draws resolve


NULLS = (PvalueSource.PERMUTATION.value, PvalueSource.SHIFT.value, PvalueSource.SIGNS.value)


def has_numerical_law(test: Traits, n: int) -> bool:
    return test.numerical_from is not None and n >= test.numerical_from


def for_one_sample(test: Traits, n: int, null: str, resamples_given: bool) -> PvalueSource:
    """Where no law is known. A user's margins may be anything, so only ranks avoid permuting."""
    free = null == PvalueSource.PERMUTATION and test.is_rank_test and not resamples_given
    return PvalueSource.NUMERICAL if free and has_numerical_law(test, n) else PvalueSource(null)


def in_study(test: Traits, n: int, calibration: str, margins: str) -> PvalueSource:
    """For samples with these `margins`. A law that assumes more than they give is not used."""
    if MARGINS.index(test.margins) > MARGINS.index(margins):
        return PvalueSource.PERMUTATION
    if test.exact:
        return PvalueSource.KNOWN
    # Other margins may have ties, and only ranks that break them keep the normal samples' law.
    if calibration == "permutation" or (margins == "any" and not test.ranked):
        return PvalueSource.PERMUTATION
    return PvalueSource.NUMERICAL if has_numerical_law(test, n) else PvalueSource.SHARED
