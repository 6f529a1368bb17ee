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
from sparsedep.plugins import catalog
from sparsedep.sample import Floats, Sample
from sparsedep.streams import stream
from sparsedep.study.nulls import source_used
from sparsedep.study.samples import DEBUG, described, explain, mixtures, parameters
from sparsedep.study.tasks import NULL_SAMPLE, Task, Value

# Loaded by name, so that only the jobs which permute depend on it.
PERMUTATION = "sparsedep.calibration.permutation"


def compute(
    tasks: Sequence[Task],
    batch: range,
    samples: Callable[[int], Iterable[Sample]],
    nulls: Mapping[str, Sequence[Path]],
    origin: Mapping[str, str] | None = None,
) -> Floats:
    """Run each task's test. The result's axes are replicate, cell, test and (statistic, p-value).

    `samples` gives a replicate's sample for each cell, and `nulls` the files of each test's law.
    `origin` names the `experiment` and its `margins`, for the message of an error.
    """
    cells, n = tasks[0].cells, tasks[0].n
    given = parameters(cells)
    procedures = [
        [Procedure(task.test, task.alternative, mixture, task.tail, cell) for task in tasks]
        for mixture, cell in zip(mixtures(cells, n), given, strict=True)
    ]
    found = np.empty((len(batch), len(procedures), len(tasks), 2))
    seen: list[set[int]] = [set() for _ in given]
    for row, replicate in enumerate(batch):
        drawn = iter(samples(replicate))
        for cell, values in enumerate(cells.values):
            who = f"the model {cells.model}"
            try:
                sample = next(drawn)
                if not cells.on_grid:
                    _refuse_copies(sample, seen[cell], row + 1)
                for k, task in enumerate(tasks):
                    who, names = f"the test {task.test}", (n, *values, replicate)
                    found[row, cell, k] = _measure(task, procedures[cell][k], sample, names)
            except ValueError as error:
                call = _call(tasks[0], replicate, values, origin or {})
                where = f"in replicate {replicate} at {described({'n': n} | given[cell])}"
                explain(error, f"That was {who} {where}, whose sample is {call}")
                raise
    for k, task in enumerate(tasks):
        if task.null_law:
            laws = np.hstack([np.load(part) for part in nulls[task.test]])
            for cell in range(len(procedures)):
                law = laws[cell if len(laws) > 1 else 0]
                found[:, cell, k, 1] = resampled_pvalues(found[:, cell, k, 1], law)
    return found


def _refuse_copies(sample: Sample, seen: set[int], count: int) -> None:
    """Columns of few values may repeat by chance, but not in half of the replicates."""
    seen.add(hash((sample.x.tobytes(), sample.y.tobytes())))
    if 2 * len(seen) <= count:
        raise ValueError(
            "the replicates are copies of one another. A model must take all its randomness from "
            "its argument `rng`, and neither it nor a test may seed a generator of its own"
        )


def _call(task: Task, replicate: int, values: tuple[Value, ...], origin: Mapping[str, str]) -> str:
    """Write the call that gives a sample back, whatever the folder's config may say by then."""
    cell = {} if task.cells == NULL_SAMPLE else dict(zip(task.cells.names, values, strict=True))
    words: dict[str, object] = {"replicate": replicate, **cell, "n": task.n, "seed": task.seed}
    words |= {"model": task.cells.model, "contaminated": task.contaminated}
    if task.cells.on_grid:
        words |= {"margins": origin.get("margins"), "both_signs": task.both_signs}
    text = ", ".join(f"{name}={value!r}" for name, value in words.items())
    return f"sparsedep.study_sample({origin.get('experiment')!r}, {text})".replace("=inf", "=1e999")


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
    try:
        null = import_module(PERMUTATION).permuted_scores(test, sample, task.permutations, rng)
    except ValueError as error:
        explain(error, f"It arose in a permutation, and not on the sample itself. {DEBUG}")
        raise
    statistic = test.statistic(sample) if test.traits.exact else score
    return statistic, resampled_pvalues(np.array([score]), null)[0]


def as_text(tasks: Sequence[Task], batch: range, found: Floats) -> str:
    """Write what `compute` found as a tab-separated table. Its column `cell` numbers the cells."""
    rows, cells = [], tasks[0].cells
    constants = {task.test: dict(catalog.traits(task.test).constants) for task in tasks}
    of_cells = list(zip(mixtures(cells, tasks[0].n), parameters(cells), strict=True))
    for k, task in enumerate(tasks):
        for cell, (mixture, given) in enumerate(of_cells):
            shared: dict[str, object] = {"cell": cell, "test": task.test}
            if mixture:
                shared |= {"epsilon": mixture.epsilon, "rho": mixture.rho}
                shared["one_minus_rho"] = mixture.gap
            if not cells.on_grid:
                shared["model"] = cells.model
            shared |= {"null_law": source_used(task), "wrong_margins": task.wrong_margins}
            shared |= constants[task.test] | (given if cells.on_grid else _as_columns(given))
            for replicate, (statistic, pvalue) in zip(
                batch, found[:, cell, k].tolist(), strict=True
            ):
                rows.append(
                    shared | {"replicate": replicate, "statistic": statistic, "pvalue": pvalue}
                )
    writer = csv.DictWriter(
        text := io.StringIO(),
        list({name: 0 for row in rows[:: len(batch)] for name in row}),
        dialect="excel-tab",
        lineterminator="\n",
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _as_columns(cell: Mapping[str, object]) -> dict[str, object]:
    """A default may be anything. None is written out, and such as a function goes by its name."""
    return {
        name: value
        if isinstance(value, Real | str)
        else getattr(value, "__name__", None) or ("None" if value is None else type(value).__name__)
        for name, value in cell.items()
    }
