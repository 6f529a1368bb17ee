"""Two columns of z-scores with planted effects, and the oracle that knows their law."""

from dataclasses import dataclass
from itertools import product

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
    width: float = 1  # the noise's standard deviation
    correlation: float = 0  # of the two columns' noise
    decimals: int | None = None  # to which the p-values are rounded, which the oracle ignores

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
        r, sizes = self.correlation, np.array(self.sizes) / self.width
        precision = np.linalg.inv([[1, r], [r, 1]])
        points = [z] if signed else [z * [[a], [b]] for a in (1, -1) for b in (1, -1)]

        def density(x_sizes: Floats, y_sizes: Floats) -> Floats:
            """Average the rows' densities, up to a constant, over these pairs of sizes."""
            effects = np.concatenate([sign * np.c_[x_sizes, y_sizes] for sign in self.signs])
            total = np.zeros(z.shape[1])
            for point, effect in product(points, effects):
                noise = point / self.width - effect[:, None]
                total += np.exp(-np.sum(noise * (precision @ noise), axis=0) / 2)
            return total / len(effects)

        x, y = (sizes, sizes) if self.same_size else np.array(list(product(sizes, sizes))).T
        false = (self.n - self.shared - 2 * self.own) * density(0 * sizes[:1], 0 * sizes[:1])
        false += self.own * (density(sizes, 0 * sizes) + density(0 * sizes, sizes * self.y_factor))
        return false / (false + self.shared * density(x, y * self.y_factor))
