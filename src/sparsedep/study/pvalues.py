"""A panel's statistics and p-values, for a batch of replicates."""

import csv
import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from numbers import Real
from pathlib import Path

import numpy as np

from sparsedep.calibration.choice import PvalueSource
from sparsedep.calibration.counting import resampled_pvalues
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import centring
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream
from sparsedep.study.model_file import mixtures, parameters
from sparsedep.study.tasks import CalibratedTest, Panel

# Loaded by name, so that only the jobs which permute depend on it.
PERMUTATION = "sparsedep.calibration.permutation"


def compute(
    panel: Panel,
    batch: range,
    samples: Callable[[int], Iterable[Sample]],
    nulls: Mapping[str, Sequence[Path]],
) -> Floats:
    """Run the panel's tests. The result's axes are replicate, cell, test and (statistic, p-value).

    `samples` gives a replicate's sample for each cell, and `nulls` the files of each test's law.
    """
    procedures = [
        [Procedure(test.name, test.alternative, mixture, test.tail) for test in panel.tests]
        for mixture in mixtures(panel.cells, panel.n)
    ]
    found = np.empty((len(batch), len(procedures), len(panel.tests), 2))
    for row, replicate in enumerate(batch):
        for cell, sample in enumerate(samples(replicate)):
            names = (panel.n, *panel.cells.values[cell], replicate)
            for k, test in enumerate(panel.tests):
                found[row, cell, k] = _measure(test, procedures[cell][k], sample, panel.seed, names)
    for k, test in enumerate(panel.tests):
        if test.source in (PvalueSource.SHARED, PvalueSource.NUMERICAL):
            laws = np.hstack([np.load(part) for part in nulls[test.name]])
            for cell in range(len(procedures)):
                law = laws[cell if len(laws) > 1 else 0]
                found[:, cell, k, 1] = resampled_pvalues(found[:, cell, k, 1], law)
    return found


def _measure(
    test: CalibratedTest, procedure: Procedure, sample: Sample, seed: int, names: tuple[object, ...]
) -> tuple[float, float]:
    """Give the statistic and its p-value or, under a shared null law, the score to look up."""
    if test.source == PvalueSource.KNOWN and (not test.permutations or procedure.law_holds(sample)):
        return procedure.exact(sample)
    score = procedure.score(sample)
    if not test.permutations:
        return score, score - (centring(procedure, sample) if test.centred else 0)
    rng = stream(seed, "permutations", test.name, *names)
    null = import_module(PERMUTATION).permuted_scores(procedure, sample, test.permutations, rng)
    statistic = procedure.statistic(sample) if procedure.traits.exact else score
    return statistic, resampled_pvalues(np.array([score]), null)[0]


def as_text(panel: Panel, batch: range, found: Floats) -> str:
    """Write what `compute` found as a tab-separated table. Its column `cell` numbers the cells."""
    rows = []
    cells = list(zip(mixtures(panel.cells, panel.n), parameters(panel.cells), strict=True))
    for k, test in enumerate(panel.tests):
        for cell, (mixture, given) in enumerate(cells):
            shared: dict[str, object] = {"cell": cell, "test": test.name}
            if mixture:
                shared |= {"epsilon": mixture.epsilon, "rho": mixture.rho}
                shared["one_minus_rho"] = mixture.gap
            if panel.cells.model != "paper":
                shared |= {"model": panel.cells.model, "null_law": test.source}
            shared |= {name: _as_column(value) for name, value in given.items()}
            for replicate, (statistic, pvalue) in zip(
                batch, found[:, cell, k].tolist(), strict=True
            ):
                rows.append(
                    shared | {"replicate": replicate, "statistic": statistic, "pvalue": pvalue}
                )
    writer = csv.DictWriter(
        text := io.StringIO(), list(rows[0]), dialect="excel-tab", lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _as_column(parameter: object) -> object:
    """A default may be anything, such as a function. Only numbers and text go in the table."""
    return parameter if isinstance(parameter, Real | str) else None
