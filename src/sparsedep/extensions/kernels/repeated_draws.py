"""Random draws that are asked for again with an equal generator, and need be made only once."""

import pickle
from collections.abc import Callable, Hashable, Mapping
from functools import lru_cache, wraps
from typing import Any

from numpy.random import Generator

from sparsedep.sample import Floats

Draw = Callable[..., Floats]


def remembered(calls: int) -> Callable[[Draw], Draw]:
    """Make draw(rng, *arguments) remember its last few `calls`, by the generator's state.

    No result changes: each caller gets its own copy, and its generator moves on as if it had drawn.
    """

    def decorate(draw: Draw) -> Draw:
        @lru_cache(maxsize=calls)
        def made(generator: bytes, *arguments: Hashable) -> tuple[Floats, Mapping[str, Any]]:
            rng = Generator(pickle.loads(generator))
            return draw(rng, *arguments), rng.bit_generator.state

        @wraps(draw)
        def recall(rng: Generator, *arguments: Hashable) -> Floats:
            values, rng.bit_generator.state = made(pickle.dumps(rng.bit_generator), *arguments)
            return values.copy()

        return recall

    return decorate
