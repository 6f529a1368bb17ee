"""Whether the test that a user will run can give the power that planning found for it."""

import math

from sparsedep.calibration.procedure import Function, Procedure

# A test whose draws put this many in the tail has nearly its full power: for a normal shift with
# a power of 0.8 at the 0.1% level, it has 0.795. With one in the tail, it has 0.74.
IN_TAIL = 10


class ReachWarning(UserWarning):
    """The planned power needs smaller p-values than the test gives by default."""


def reach_warnings(
    method: str | Function,
    level: float,
    n: int | None,
    *,
    default_resamples: int | None = None,
    option: str = "n_resamples",
) -> list[str]:
    """Give the reason, if any, why this test of n pairs would fall short of its planned power.

    `default_resamples` replaces the test's own limit on draws, and `option` is the name under which
    the user can ask for more. `n` is None if planning found no size.
    """
    test = Procedure(method)
    if test.traits.exact:
        return []
    # Planning draws the null law of such a test from normal samples, which has no least p-value.
    if n and not test.traits.is_rank_test and math.lgamma(n + 1) < -math.log(level):
        return [
            f"{test.name} permutes the rows, and {n} rows have only {math.factorial(n):,} orders, "
            f"which is too few for the level {level:g}. It needs more rows to give this power."
        ]
    draws, ample = default_resamples or test.traits.resamples, _draws_for(IN_TAIL, level)
    if draws >= ample:
        return []
    least, has_bound = _draws_for(1, level), test.file.tail_bound and test.traits.is_rank_test
    if draws >= least:
        outcome = "it has less power than this"
    elif has_bound:
        outcome = "it can reject only by its tail bound, which has less power than this"
    else:
        outcome = f"it can never reject, as its least p-value is 1/{draws + 1:,}"
    advice = f"Set {option} to {ample} or more to come close to this power"
    if draws < least:
        advice += f"; {least} is the fewest that can reach the level"
    return [
        f"{test.name} takes at most {draws:,} resamples by default, so at the level {level:g} "
        f"{outcome}. {advice}."
    ]


def _draws_for(in_tail: int, level: float) -> int:
    """The least B for which the p-value in_tail/(1 + B) is at most the level."""
    return math.ceil(in_tail / level - 1e-9) - 1  # the division can round up past a whole number
