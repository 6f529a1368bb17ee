"""Two studies' z-scores, with a few large effects in common: the paper's motivation.

All rows are independent standard normal, but `shared` of them are moved by `shift` in both columns,
and `own` others in each column alone. `effects` is "positive"; or "signed", where each moved row
goes up or down at random, the same way in both columns; or "absolute", which gives |z|.
"""

from numpy.random import Generator

from sparsedep.extensions.kernels.repeated_draws import remembered
from sparsedep.sample import Floats

MARGINS = "any"
EFFECTS = ("positive", "signed", "absolute")


def draw(
    n: int, rng: Generator, shared: int, shift: float, own: int = 0, effects: str = "positive"
) -> tuple[Floats, Floats]:
    """Draw the two studies' scores, with the moved rows in random places."""
    if effects not in EFFECTS:
        raise ValueError(f"effects must be one of {', '.join(EFFECTS)}, not {effects!r}")
    if any(isinstance(count, str) or count < 0 or count % 1 for count in (shared, own)):
        raise ValueError(f"shared and own must be numbers of rows, not {shared!r} and {own!r}")
    if (moved := int(shared + 2 * own)) > n:
        raise ValueError(f"shared + 2 × own is {moved}, but there are only n = {n} rows")
    x, y = _noise(rng, n)
    rows = rng.choice(n, moved, replace=False)
    shifts = shift * rng.choice([-1.0, 1.0] if effects == "signed" else [1.0], moved)
    for column, part in ((x, slice(int(shared + own))), (y, slice(int(own), None))):
        column[rows[part]] += shifts[part]
    return (abs(x), abs(y)) if effects == "absolute" else (x, y)


@remembered(calls=1)  # every cell of a replicate starts from the same stream
def _noise(rng: Generator, n: int) -> Floats:
    return rng.standard_normal((2, n))
