"""An experiment of the config, and how it divides into settings, tasks and batches."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from sparsedep.calibration.choice import PvalueSource, in_study
from sparsedep.plugins import catalog
from sparsedep.study import FACTORS, OWN_MARGINS
from sparsedep.study.tasks import (
    BLOCK,
    GRID_MODEL,
    NULL_SAMPLE,
    SIMULATED,
    Cells,
    Margin,
    Task,
    Value,
)


@dataclass(frozen=True)
class Panel:
    """One β of the config's grid, with all its γ."""

    beta: float
    gamma: tuple[float, ...]


@dataclass(frozen=True)
class Experiment:
    """An entry of the config's experiments, whose keys config/README.md explains.

    The paper's model has its cells in `grid`, and any other model has them in `cells`.
    """

    name: str
    extension: bool
    model: str
    grid: tuple[Panel, ...]
    cells: Cells | None
    tests: tuple[str, ...]
    together: bool
    n: tuple[int, ...]
    calibration: tuple[str, ...]
    alternative: tuple[str, ...]
    margins: tuple[str, ...]
    contaminated: tuple[bool, ...]
    both_signs: bool
    tail: str
    seed: int
    replicates: int
    batch: int | None
    draws: Mapping[str, int]
    permutations: Mapping[str, int]
    distributions: Mapping[str, tuple[Margin | None, Margin | None]]
    variants: Mapping[str, Mapping[str, Value]] | None = None  # those among its tests

    def settings(self) -> Iterator["Setting"]:
        """Go through every combination of the values that the experiment lists."""
        for values in itertools.product(*(getattr(self, factor) for factor in FACTORS)):
            yield Setting(self, *values)


@dataclass(frozen=True)
class Setting:
    """An experiment at one value of each factor."""

    experiment: Experiment
    n: int
    calibration: str
    alternative: str
    margins: str
    contaminated: bool

    @property
    def name(self) -> str:
        """Such as "paper", or "two_sided,alternative=greater" where that key is a list."""
        varied = [factor for factor in FACTORS[1:] if getattr(self.experiment, factor)[1:]]
        return ",".join([self.experiment.name, *(f"{f}={getattr(self, f)}" for f in varied)])

    @property
    def columns(self) -> dict[str, Value]:
        """The values that all the setting's rows share in the p-value table."""
        experiment = self.experiment
        keys = (
            ["both_signs", "seed"] if experiment.tail == "both" else ["both_signs", "seed", "tail"]
        )
        shared = {factor: getattr(self, factor) for factor in FACTORS}
        if catalog.model(experiment.model).margins == "any":
            shared["margins"] = OWN_MARGINS
        return shared | {key: getattr(experiment, key) for key in keys}

    def batches(self) -> list[str]:
        """Cut the replicates into ranges such as "0-200", each of which is one job's work."""
        size = self.experiment.batch or min(max(2 * 10**8 // self.n, 1), 200)
        return _parts(self.experiment.replicates, size)

    def task(self, test: str, cells: Cells) -> Task:
        """Decide how the test of this name gets its p-values on these cells."""
        traits, experiment = catalog.traits(test), self.experiment
        source = in_study(traits, self.n, self.calibration, catalog.model(experiment.model).margins)
        # On another model's samples, ties may make a test turn down its known law.
        permutes = source is PvalueSource.PERMUTATION or (traits.exact and not cells.on_grid)
        shared = source is PvalueSource.SHARED and self.calibration == "shared"
        return Task(
            test,
            source.value,
            self.n,
            experiment.seed,
            cells,
            self.alternative,
            experiment.tail if traits.tailed else "both",
            draws=experiment.draws[test] if source in SIMULATED else None,
            permutations=experiment.permutations[test] if permutes else None,
            centred=traits.additive and shared,
            contaminated=self.contaminated,
            both_signs=experiment.both_signs,
            margins=experiment.distributions.get(self.margins, (None, None)),
        )

    def tasks(self) -> Iterator[tuple[str, str, tuple[Task, ...]]]:
        """Give each job's tasks, after the names that its tests and its cells have in paths."""
        experiment = self.experiment
        for tests in [experiment.tests] if experiment.together else zip(experiment.tests):
            for where, cells in self._cells(any(catalog.traits(test).per_cell for test in tests)):
                yield "+".join(tests), where, tuple(self.task(test, cells) for test in tests)

    def _cells(self, oracle: bool) -> Iterator[tuple[str, Cells]]:
        """Under the null there is one sample for all cells; an oracle is tried at each middle γ."""
        experiment = self.experiment
        if experiment.cells:
            yield f"model={experiment.model}", experiment.cells
            return
        panels: dict[object, tuple] = {"none": NULL_SAMPLE.values}
        if self.contaminated:
            panels = {p.beta: tuple((p.beta, gamma) for gamma in p.gamma) for p in experiment.grid}
        elif oracle:
            panels = {"none": tuple((p.beta, p.gamma[len(p.gamma) // 2]) for p in experiment.grid)}
        if experiment.together:
            yield f"model={GRID_MODEL}", replace(NULL_SAMPLE, values=sum(panels.values(), ()))
        else:
            yield from ((f"beta={b}", replace(NULL_SAMPLE, values=v)) for b, v in panels.items())


def null_parts(task: Task) -> list[str]:
    """Cut the draws of a task's null law, if it has one, into a range for each job."""
    if not (draws := task.draws):
        return []
    if task.source == PvalueSource.NUMERICAL or catalog.traits(task.test).additive:
        return _parts(draws, draws)
    # About half a minute of whole samples to a job, in at most 100 jobs.
    return _parts(draws, BLOCK * math.ceil(max(5e9 / task.n, draws / 100) / BLOCK))


def _parts(total: int, size: int) -> list[str]:
    return [f"{start}-{min(start + size, total)}" for start in range(0, total, size)]
