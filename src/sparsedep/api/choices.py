"""What a user may ask for. The command's help asks too, so NumPy is not imported."""

from sparsedep.calibration.choice import PvalueSource, has_numerical_law
from sparsedep.plugins import catalog
from sparsedep.plugins.catalog import Traits
from sparsedep.plugins.lookup import METHODS

NULLS = (PvalueSource.PERMUTATION.value, PvalueSource.SHIFT.value, PvalueSource.SIGNS.value)
# The signs of dependence that each alternative looks for.
SIGNS = {"greater": (1,), "less": (-1,), "two-sided": (1, -1)}


def check_methods(asked: list[str]) -> None:
    """Refuse, with the cause, a name that the command line does not offer."""
    METHODS.refuse_clashes(asked)
    for name in asked:
        if not catalog.traits(name).public:
            raise ValueError(f"unknown method {name!r}; choose from {', '.join(catalog.names())}")


def for_one_sample(test: Traits, n: int, null: str, resamples_given: bool) -> PvalueSource:
    """Choose how one dataset's p-value is drawn, for a test with no known null law.

    Only a rank test may use its numerical law, as the user's margins are unknown.
    """
    free = null == PvalueSource.PERMUTATION and test.is_rank_test and not resamples_given
    return PvalueSource.NUMERICAL if free and has_numerical_law(test, n) else PvalueSource(null)
