"""Looking up a job's task from its wildcards. Experiments that ask for the same task share it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sparsedep.study.experiment import Experiment, Setting
from sparsedep.study.tasks import NullLaw, Panel


@dataclass(frozen=True)
class JobKey:
    """The wildcards of a series of files, less the batch. `cells` is such as "beta=0.6"."""

    n: int
    setting: str
    test: str
    cells: str

    def __str__(self) -> str:
        return f"n={self.n}/{self.setting}/test={self.test}/{self.cells}"


class Jobs:
    """A task is kept under the first setting that asks for it."""

    def __init__(self, experiments: Iterable[Experiment]) -> None:
        self.panels: dict[JobKey, tuple[Setting, Panel]] = {}
        self.null_laws: dict[JobKey, NullLaw] = {}
        self._first: dict[object, JobKey] = {}
        for setting in (each for experiment in experiments for each in experiment.settings()):
            for tests, cells, panel in setting.panels():
                place = JobKey(setting.n, setting.name, tests, cells)
                self.panels[place] = setting, panel
                self._first.setdefault(_key(setting, panel), place)
                for law, _ in setting.null_laws(panel):
                    place = JobKey(
                        setting.n, setting.name, law.test.name, cells if law.cells.model else "any"
                    )
                    self.null_laws[self._first.setdefault(law, place)] = law

    def series(self, experiment: Experiment) -> Iterator[tuple[Setting, JobKey]]:
        """Where each of an experiment's panels has its p-values."""
        for setting in experiment.settings():
            yield from ((setting, self._first[_key(setting, p)]) for *_, p in setting.panels())

    def nulls(self, place: JobKey) -> Iterator[tuple[JobKey, str]]:
        """The parts of the null laws that these p-values need."""
        setting, panel = self.panels[place]
        for law, parts in setting.null_laws(panel):
            yield from ((self._first[law], part) for part in parts)


def _key(setting: Setting, panel: Panel) -> object:
    """P-values are the same only if their null laws have as many draws."""
    return panel, tuple(parts[-1] for _, parts in setting.null_laws(panel))
