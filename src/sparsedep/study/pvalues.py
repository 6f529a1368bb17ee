"""The statistics and p-values of some tests on the same cells, for a batch of replicates."""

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
from sparsedep.study.nulls import source_used
from sparsedep.study.samples import mixtures, parameters
from sparsedep.study.tasks import Task

# Loaded by name, so that only the jobs which permute depend on it.
PERMUTATION = "sparsedep.calibration.permutation"


def compute(
    tasks: Sequence[Task],
    batch: range,
    samples: Callable[[int], Iterable[Sample]],
    nulls: Mapping[str, Sequence[Path]],
) -> Floats:
    """Run each task's test. The result's axes are replicate, cell, test and (statistic, p-value).

    `samples` gives a replicate's sample for each cell, and `nulls` the files of each test's law.
    """
    cells, n = tasks[0].cells, tasks[0].n
    procedures = [
        [Procedure(task.test, task.alternative, mixture, task.tail) for task in tasks]
        for mixture in mixtures(cells, n)
    ]
    found = np.empty((len(batch), len(procedures), len(tasks), 2))
    for row, replicate in enumerate(batch):
        for cell, sample in enumerate(samples(replicate)):
            names = (n, *cells.values[cell], replicate)
            for k, task in enumerate(tasks):
                found[row, cell, k] = _measure(task, procedures[cell][k], sample, names)
    for k, task in enumerate(tasks):
        if task.null_law:
            laws = np.hstack([np.load(part) for part in nulls[task.test]])
            for cell in range(len(procedures)):
                law = laws[cell if len(laws) > 1 else 0]
                found[:, cell, k, 1] = resampled_pvalues(found[:, cell, k, 1], law)
    return found


def _measure(
    task: Task, test: Procedure, sample: Sample, names: tuple[object, ...]
) -> tuple[float, float]:
    """Give the statistic and its p-value or, under a shared null law, the score to look up."""
    if task.source == PvalueSource.KNOWN and (not task.permutations or test.law_holds(sample)):
        return test.exact(sample)
    score = test.score(sample)
    if not task.permutations:
        return score, score - (centring(test, sample) if task.centred else 0)
    rng = stream(task.seed, "permutations", task.test, *names)
    null = import_module(PERMUTATION).permuted_scores(test, sample, task.permutations, rng)
    statistic = test.statistic(sample) if test.traits.exact else score
    return statistic, resampled_pvalues(np.array([score]), null)[0]


def as_text(tasks: Sequence[Task], batch: range, found: Floats) -> str:
    """Write what `compute` found as a tab-separated table. Its column `cell` numbers the cells."""
    rows, cells = [], tasks[0].cells
    described = list(zip(mixtures(cells, tasks[0].n), parameters(cells), strict=True))
    for k, task in enumerate(tasks):
        for cell, (mixture, given) in enumerate(described):
            shared: dict[str, object] = {"cell": cell, "test": task.test}
            if mixture:
                shared |= {"epsilon": mixture.epsilon, "rho": mixture.rho}
                shared["one_minus_rho"] = mixture.gap
            if not cells.on_grid:
                shared["model"] = cells.model
            shared |= {"null_law": source_used(task), "wrong_margins": task.wrong_margins}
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
