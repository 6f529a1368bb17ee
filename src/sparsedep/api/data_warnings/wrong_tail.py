"""The warning `wrong_tail`: the evidence, or the rows to be named, lie away from the hits."""

import math

import numpy as np

from sparsedep.api.choices import SIGNS
from sparsedep.api.data_warnings.rank_grid import RankGrid, is_strong
from sparsedep.api.data_warnings.subsets import spaced_rows
from sparsedep.api.data_warnings.warning import DataWarning, option
from sparsedep.sample import Floats

ENDS = {"high": 1, "low": -1}
OTHER_END = {"high": "low", "low": "high"}
SCALES = {"low": "p-values", "high": "-log p"}


def apparent_tail(x: Floats, y: Floats) -> str | None:
    """Return "low" if both columns are shaped like p-values, and "high" if like −log₁₀ p."""
    columns = spaced_rows(x), spaced_rows(y)
    if min(column.min() for column in columns) < 0:
        return None
    if max(column.max() for column in columns) <= 1:
        return "low" if all(map(_looks_like_pvalues, columns)) else None
    return "high" if all(map(_looks_like_log_pvalues, columns)) else None


def far_evidence_warnings(
    grid: RankGrid,
    alternative: str,
    tail: str,
    apparent: str | None,
    dependent_noise: bool,
    for_command: bool,
) -> list[DataWarning]:
    """Warn if strong evidence at the end without hits dwarfs any at the end with them.

    The hits are at the user's `tail`. If that is "both", they are at the `apparent` tail, if any.
    """
    hits = apparent if tail == "both" else tail
    if hits is None:
        return []
    end, signs = ENDS[hits], SIGNS[alternative]
    near = max(grid.strongest_overlap(end, end * sign).evidence for sign in signs)
    overlaps = (grid.strongest_overlap(-end, -end * sign) for sign in signs)
    far = max(overlaps, key=lambda overlap: overlap.evidence)
    tries = max(1, len(signs) * grid.cut_pairs / 4)  # each corner has about a quarter of the cuts
    # Widespread dependence shows at both ends. As z-scores they then differ by chance, with a
    # standard deviation under 1.4, or by a modest factor if the dependence is lopsided.
    far_z, near_z = math.sqrt(2 * far.evidence), math.sqrt(2 * near)
    dwarfs = far_z > max(near_z + 3.5, 1.5 * near_z)
    if not (dwarfs and is_strong(math.log(tries) - far.evidence, dependent_noise)):
        return []
    if tail == "both":
        reading = f"If the columns are {SCALES[hits]}, as they seem to be, rows"
    elif tail == apparent:
        reading = "Rows"
    else:
        other = OTHER_END[tail]
        reading = (
            f"If the hits are at the {other} end of x, give {option('tail', other, for_command)}: "
            "p-values need low, and -log p or absolute values need high. Otherwise, rows"
        )
    message = (
        f"The evidence lies at the end that should hold no hits: the {far.x_rows:,} rows of x and "
        f"the {far.y_rows:,} of y that are nearest to it have {far.rows:,} in common, where chance "
        f"gives {far.chance:,.1f}. {reading} that were not tested may hold fillers, such as "
        "p-values at or near 1, and those alone make the columns dependent. Drop them by a column "
        "that marks them, such as a count, and not by x or y."
    )
    return [DataWarning("wrong_tail", message)]


def both_ends_warning(apparent: str, for_command: bool) -> DataWarning:
    """Word the warning that rows are about to be named at both ends of p-values."""
    scale = SCALES[apparent]
    message = (
        f"x and y look like {scale}, whose hits are at the {apparent} end, but rows can be named "
        f"at both ends. If they are {scale}, give {option('tail', apparent, for_command)}."
    )
    return DataWarning("wrong_tail", message)


def _looks_like_pvalues(values: Floats) -> bool:
    """Whether the counts in the fifths of [0, 1] never rise, and level off, as p-values' do.

    Fillers may swell the last fifth. Three Poisson standard deviations allow for chance, and a
    quarter for the bumps that discrete tests leave.
    """
    fifths = np.histogram(values, 5, range=(0, 1))[0]
    rises = np.diff(fifths[:4]) > 3 * np.sqrt(fifths[:3] + fifths[1:4]) + fifths[:3] / 4
    # If a tenth of the rows are null, every fifth holds 2% of all. It takes three to tell.
    floor = max(3, values.size / 50, fifths[2] / 3)
    return bool(not rises.any() and fifths.min() >= floor)


def _looks_like_log_pvalues(values: Floats) -> bool:
    """Whether 10 to the minus `values` is level between 0.2 and 0.8, where most rows are null.

    Many positive columns give falling counts, so this asks for more than p-values are asked for.
    """
    pvalues = 10 ** -np.minimum(values, 300)
    middle = np.histogram(pvalues, 3, range=(0.2, 0.8))[0]
    mean = middle.mean()
    level = np.abs(middle - mean).max() < 3 * math.sqrt(mean) + mean / 10  # a tenth for weak hits
    return bool(level and mean > values.size / 7 and _looks_like_pvalues(pvalues))
