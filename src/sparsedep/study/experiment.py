"""An experiment of the config, and how it divides into settings, panels and batches."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sparsedep.calibration.choice import PvalueSource, in_study
from sparsedep.plugins import catalog
from sparsedep.study import FACTORS, OWN_MARGINS
from sparsedep.study.tasks import BLOCK, CalibratedTest, Cells, Margin, NullLaw, Panel, Value


@dataclass(frozen=True)
class GridPanel:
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
    grid: tuple[GridPanel, ...]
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

    def test(self, name: str) -> CalibratedTest:
        """Decide how the test of this name gets its p-values in this setting."""
        traits, experiment = catalog.traits(name), self.experiment
        source = in_study(traits, self.n, self.calibration, catalog.model(experiment.model).margins)
        # On another model's samples, ties may make a test turn down its known law.
        permutes = source is PvalueSource.PERMUTATION or (
            source is PvalueSource.KNOWN and experiment.model != "paper"
        )
        return CalibratedTest(
            name,
            source.value,
            self.alternative,
            experiment.tail if traits.tailed else "both",
            permutations=experiment.permutations[name] if permutes else None,
            centred=traits.additive
            and source is PvalueSource.SHARED
            and self.calibration == "shared",
        )

    def panels(self) -> Iterator[tuple[str, str, Panel]]:
        """Give each panel, after the names that its tests and its cells have in paths."""
        experiment = self.experiment
        margins = experiment.distributions.get(self.margins, (None, None))
        for names in [experiment.tests] if experiment.together else zip(experiment.tests):
            tests = tuple(map(self.test, names))
            for where, cells in self._cells(any(catalog.traits(name).oracle for name in names)):
                law = self.contaminated, experiment.both_signs, margins
                yield "+".join(names), where, Panel(tests, self.n, experiment.seed, cells, *law)

    def null_laws(self, panel: Panel) -> Iterator[tuple[NullLaw, list[str]]]:
        """Give the null laws that a panel's tests need, each with the parts it is drawn in."""
        for test in panel.tests:
            if test.source in (PvalueSource.SHARED, PvalueSource.NUMERICAL):
                draws, oracle = self.experiment.draws[test.name], catalog.traits(test.name).oracle
                # About half a minute of whole samples to a job, in at most 100 jobs.
                size = BLOCK * math.ceil(max(5e9 / self.n, draws / 100) / BLOCK)
                quick = test.source == PvalueSource.NUMERICAL or catalog.traits(test.name).additive
                law = NullLaw(test, self.n, panel.seed, panel.cells if oracle else Cells())
                yield law, _parts(draws, draws if quick else size)

    def _cells(self, oracle: bool) -> Iterator[tuple[str, Cells]]:
        """Under the null there is one sample for all cells; an oracle is tried at each middle γ."""
        experiment, names = self.experiment, ("beta", "gamma")
        if experiment.cells:
            yield f"model={experiment.model}", experiment.cells
            return
        panels: dict[object, tuple] = {"none": ((None, None),)}
        if self.contaminated:
            panels = {p.beta: tuple((p.beta, gamma) for gamma in p.gamma) for p in experiment.grid}
        elif oracle:
            panels = {p.beta: ((p.beta, p.gamma[len(p.gamma) // 2]),) for p in experiment.grid}
        if experiment.together:
            yield "model=paper", Cells("paper", names, sum(panels.values(), ()))
        else:
            yield from ((f"beta={b}", Cells("paper", names, each)) for b, each in panels.items())


def _parts(total: int, size: int) -> list[str]:
    return [f"{start}-{min(start + size, total)}" for start in range(0, total, size)]
