"""How often `sparsedep compare` calls two seeds different, and the least change that it finds.

Each run is the paper's experiment at the quick size. A change is planted by scaling one test's
p-values, which is the hardest kind to tell from the error of its null law.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import plain

from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import centring
from sparsedep.render.blocks import Table
from sparsedep.runs import power_changes
from sparsedep.study import nulls, samples
from sparsedep.study.config import resolve
from sparsedep.study.experiment import Setting
from sparsedep.study.tasks import NullLaw, Task

ROOT = Path(__file__).parents[3]
SEEDS, N, REPLICATES, DRAWS = 20, 2000, 100, 2000
FACTORS = (1.1, 1.2, 1.4, 1.7, 2, 3, 4, 6)
TESTS = list(plain.STATISTICS)  # the paper's ten
CHANGED = ("pearson", "hc_rank")  # one with a formula, and one with a shared null law


def measure(seed: int, effort: float, level: float, grid: list[dict[str, Any]]) -> pd.DataFrame:
    """Compare every pair of runs as they are, and each run with changed copies of two runs."""
    count, full = max(2, round(SEEDS * effort)), effort >= 0.1
    given = {"n": N, "replicates": REPLICATES if full else 10, "level": level, "seed": seed}
    entries = {"tests": TESTS if full else list(CHANGED), "grid": grid, "experiments": {"e": {}}}
    laws = {"calibration": "shared", "draws": {"default": DRAWS}, "permutations": {}}
    (setting,) = resolve(given | entries | laws, ROOT).experiments["e"].settings()
    draws = setting.experiment.draws
    runs = [power_changes.Table(each, level, draws) for each in _runs(setting, seed, count)]
    rows = [("none", "other", 1.0, 0.0, _different(a, b)) for a, b in combinations(runs, 2)]
    for k, run in enumerate(runs):
        for test, factor in ((test, factor) for test in CHANGED for factor in FACTORS):
            own, p = run.pvalues.test == test, run.pvalues.pvalue
            changed = replace(run, pvalues=run.pvalues.assign(pvalue=p.mask(own, p / factor)))
            gain = np.mean((p[own] > level) & (p[own] <= factor * level))
            for seeds, other in (("same", run), ("other", runs[k - 1])):
                rows.append((test, seeds, factor, gain, _different(other, changed)))
    return pd.DataFrame(rows, columns=["test", "seed", "factor", "gain", "different"])


def _different(a: power_changes.Table, b: power_changes.Table) -> bool:
    return bool(power_changes.changes({"paper": (a, b)}).beyond_error.any())


def _runs(setting: Setting, seed: int, count: int) -> list[pd.DataFrame]:
    """The seeds are the inner loop, so that each oracle's quadrature is done only once."""
    parts: list[list[pd.DataFrame]] = [[] for _ in range(count)]
    for *_, (task,) in setting.tasks():
        for values in task.cells.values:
            for k, found in enumerate(parts):
                cell = replace(task, cells=replace(task.cells, values=(values,)), seed=seed + k)
                columns = {"test": task.test, "beta": values[0], "gamma": values[1]}
                columns |= {"seed": cell.seed, "null_law": cell.source, "calibration": "shared"}
                found.append(pd.DataFrame(columns | {"pvalue": _pvalues(setting, cell)}))
    return [pd.concat(each, ignore_index=True) for each in parts]


_LAWS: dict[NullLaw, np.ndarray] = {}


def _pvalues(setting: Setting, cell: Task) -> np.ndarray:
    test = Procedure(cell.test, mixture=samples.mixtures(cell.cells, cell.n)[0])
    drawn = (next(samples.of_replicate(cell, k)) for k in range(setting.experiment.replicates))
    if not (law := cell.null_law):
        return np.array([test.exact(sample)[1] for sample in drawn])
    if law not in _LAWS:
        (_LAWS[law],) = nulls.simulate(law, range(DRAWS))
    scores = np.array([test.score(sample) - centring(test, sample) for sample in drawn])
    return resampled_pvalues(scores, _LAWS[law])


def tables(found: pd.DataFrame) -> Iterator[Table | str]:
    alarms = found[found.test == "none"].different
    runs = round((1 + (1 + 8 * alarms.size) ** 0.5) / 2)
    yield (
        f"The verdict is different in {alarms.sum()} of {alarms.size} pairs of runs that differ "
        f"only in their seed. The pairs are made from {runs} runs "
        f"of the paper's experiment at n = {N:,}, so they are not independent."
    )
    rows = []
    for (test, factor), part in found[found.test != "none"].groupby(["test", "factor"]):
        shares = [part.different[part.seed == seed].mean() for seed in ("same", "other")]
        rows.append([test, f"{factor:g}", f"{part.gain.mean():.3f}", *map("{:.0%}".format, shares)])
    yield Table(
        "How often a run is called different once one test's p-values are divided by a factor. "
        "The gain is that of the test's power, averaged over its cells.",
        ["Test", "Factor", "Gain", "Same seed", "Other seed"],
        rows,
    )
