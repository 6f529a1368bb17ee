"""A replicate: two independent standard normal vectors, from which every cell's sample is made."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from sparsedep.files import atomic
from sparsedep.streams import stream


def draw(seed: int, n: int, replicate: int) -> np.ndarray:
    """Draw the two vectors of the replicate with this number, as an array of shape (2, n)."""
    return stream(seed, "data", n, replicate).standard_normal((2, n))


def write(path: Path, count: int, arrays: Iterable[np.ndarray]) -> None:
    """Write `count` arrays of one shape as one .npy file, holding only one at a time."""
    with atomic(path) as partial, partial.open("wb") as file:
        for index, array in enumerate(arrays):
            if index == 0:
                header = np.lib.format.header_data_from_array_1_0(array)
                np.lib.format.write_array_header_1_0(
                    file, header | {"shape": (count, *array.shape)}
                )
            file.write(array.data)  # unlike np.save, this reports a full disk by name


def read(path: Path, index: int) -> np.ndarray:
    """Read one array of such a file. It is mapped afresh, so that only one stays in memory."""
    return np.asarray(np.load(path, mmap_mode="r"))[index]
