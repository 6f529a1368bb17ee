"""The numerical null laws of the rank tests against real permutations."""

import pandas as pd
from checks._laws import measure_laws, tables

__all__ = ["measure", "tables"]

SIZES = {  # n: permutations, and draws of each law
    100: (100_000, 100_000),
    300: (100_000, 100_000),
    10**3: (150_000, 150_000),
    10**4: (80_000, 120_000),
    10**5: (25_000, 100_000),
    10**6: (5000, 50_000),
}


def measure(seed: int, effort: float) -> pd.DataFrame:
    return measure_laws(["hc_rank", "adaptive_rank", "omnibus"], SIZES, seed, effort)
