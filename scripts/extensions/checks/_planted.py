"""Two columns of z-scores with planted effects, and the oracle that knows their law."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from sparsedep.sample import Floats


@dataclass(frozen=True)
class Planted:
    """A law of z-scores whose first rows are shared, and whose next are each column's own hits."""

    shared: int
    own: int  # in each column
    sizes: tuple[float, ...]  # the equally likely sizes of an effect in x
    y_factor: float = 1  # y's sizes over x's
    same_size: bool = True  # whether a shared row draws one size for both columns, or one for each
    signs: tuple[int, ...] = (1, -1)  # equally likely, and the same in both columns of a shared row
    n: int = 20_000
    # The rest spoil the scores, and the oracle does not know of them.
    width: float = 1  # the noise's standard deviation
    correlation: float = 0  # of the two columns' noise
    decimals: int | None = None  # to which the p-values are rounded

    def draw(self, rng: Generator) -> Floats:
        """Draw the two columns, as the rows of one array."""
        z = self.width * rng.standard_normal((2, self.n))
        z[1] = self.correlation * z[0] + np.sqrt(1 - self.correlation**2) * z[1]
        hits = self.shared + 2 * self.own
        sizes = rng.choice(self.sizes, (1 if self.same_size else 2, hits))
        effects = sizes * rng.choice(self.signs, hits) * [[1], [self.y_factor]]
        effects[1, self.shared : self.shared + self.own] = 0
        effects[0, self.shared + self.own :] = 0
        z[:, :hits] += effects
        return z

    def false_chances(self, z: Floats, signed: bool) -> Floats:
        """Return each row's true chance of having no effect in at least one column.

        Unless `signed`, the chance is given the absolute values alone.
        """
        x_effects = np.outer(self.signs, self.sizes)
        x = _likelihood_ratios(z[0], x_effects, signed)
        y = _likelihood_ratios(z[1], x_effects * self.y_factor, signed)
        if self.same_size:
            both = (x * y).mean(axis=(0, 1))
        else:
            both = (x.mean(axis=1) * y.mean(axis=1)).mean(axis=0)
        noise = self.n - self.shared - 2 * self.own
        false = noise + self.own * (x + y).mean(axis=(0, 1))
        return false / (false + self.shared * both)


def _likelihood_ratios(z: Floats, effects: Floats, signed: bool) -> Floats:
    """Return the density under each effect over that under none, by sign, size and row."""
    effects = (effects if signed else effects[:1])[..., None]
    return (np.exp if signed else np.cosh)(effects * z) * np.exp(-(effects**2) / 2)
