"""The hint `other_direction`: the evidence has the sign that was not asked for."""

import math

from sparsedep.api.data_warnings.findings import Evidence
from sparsedep.api.data_warnings.rank_grid import is_strong
from sparsedep.api.data_warnings.warning import DataWarning, option


def other_direction_warnings(
    evidence: Evidence, alternative: str, dependent_noise: bool, for_command: bool
) -> list[DataWarning]:
    """Give any strong evidence against a one-sided `alternative`, unless that for it is far more.

    With `dependent_noise`, as from linked rows or a shared scale, evidence of both signs arises by
    chance and the p-value would not hold. It is then left out, and much more evidence is needed.
    """
    if alternative == "two-sided":
        return []
    sign = -1 if alternative == "greater" else 1
    other = evidence.strongest(sign, dependent_noise)
    if not is_strong(other.log_p, dependent_noise):
        return []
    # A factor of two either way counts as a draw, which is worth a hint unless noise explains it.
    if (
        other.evidence
        < (2 if dependent_noise else 0.5) * evidence.strongest(-sign, dependent_noise).evidence
    ):
        return []
    exponent = max(-300, math.ceil(other.log_p / math.log(10)))
    pvalue = "" if dependent_noise else f" (p is roughly 1e{exponent} or less)"
    strength = "are signs" if dependent_noise else "is strong evidence"
    message = (
        f"There {strength} of {'negative' if sign < 0 else 'positive'} dependence, which "
        f"was not asked for: {other.words}{pvalue}. One column may be reversed, as by the opposite "
        "contrast, the other allele, or ln p beside -log p. If so, reverse it, or give "
        f"{option('alternative', 'less' if sign < 0 else 'greater', for_command)}. A direction "
        f"chosen after looking needs {option('alternative', 'two-sided', for_command)}."
    )
    return [DataWarning("other_direction", message)]
