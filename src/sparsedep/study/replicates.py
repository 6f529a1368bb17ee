"""A replicate: two independent standard normal vectors, from which every cell's sample is made."""

from pathlib import Path

import numpy as np

from sparsedep.files import atomic
from sparsedep.streams import stream


def draw(seed: int, n: int, replicate: int) -> np.ndarray:
    return stream(seed, "data", n, replicate).standard_normal((2, n))


def write(path: Path, seed: int, n: int, replicates: range) -> None:
    """An .npy file of shape (replicates, 2, n), written one replicate at a time."""
    header = {"descr": "<f8", "fortran_order": False, "shape": (len(replicates), 2, n)}
    with atomic(path) as partial, partial.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for replicate in replicates:
            file.write(draw(seed, n, replicate).astype("<f8", copy=False).data)


def read(path: Path, index: int) -> np.ndarray:
    """Mapped afresh for each replicate, so that only one stays in memory."""
    return np.load(path, mmap_mode="r")[index]
