"""The numerical null laws of higher criticism against whole normal samples."""

import pandas as pd
from checks._laws import measure_laws, tables

__all__ = ["measure", "tables"]

SIZES = {  # n: samples, and draws of each law
    30: (20_000, 80_000),
    10**4: (15_000, 60_000),
    10**5: (4000, 40_000),
    10**6: (1200, 20_000),
}


def measure(seed: int, effort: float) -> pd.DataFrame:
    return measure_laws(["hc", "hc_plugin"], SIZES, seed, effort)
