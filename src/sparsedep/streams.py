"""Random streams keyed by a seed and by names, never by the order of the work."""

import hashlib
import json

import numpy as np


def stream(seed: int, *names: object) -> np.random.Generator:
    """Give the generator for these names. Different names give independent generators."""
    key = hashlib.sha256(json.dumps([seed, *names]).encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(key, "little")))
