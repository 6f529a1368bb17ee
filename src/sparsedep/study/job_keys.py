"""Looking up a job's task from its wildcards. Experiments that ask for the same task share it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from sparsedep.study.experiment import Experiment, Setting
from sparsedep.study.tasks import Panel


@dataclass(frozen=True)
class JobKey:
    """The wildcards that the jobs of one task share. They differ only in their batch or draws.

    `cells` is such as "beta=0.6". As text, the key is the folder of the jobs' files.
    """

    n: int
    setting: str
    test: str
    cells: str

    def __str__(self) -> str:
        return f"n={self.n}/{self.setting}/test={self.test}/{self.cells}"


class Tasks:
    """All the panels and null laws of a config, each under the first setting that asks for it.

    A job has one panel, or with `together` one for each test.
    """

    def __init__(self, experiments: Iterable[Experiment]) -> None:
        self.panels: dict[JobKey, tuple[Panel, ...]] = {}
        self.null_laws: dict[JobKey, Panel] = {}
        self._settings: dict[JobKey, Setting] = {}
        self._first: dict[object, JobKey] = {}
        for setting in (each for experiment in experiments for each in experiment.settings()):
            for tests, cells, panels in setting.panels():
                key = JobKey(setting.n, setting.name, tests, cells)
                self.panels[key], self._settings[key] = panels, setting
                self._first.setdefault(_identity(setting, panels), key)
                for law, _ in setting.null_laws(panels):
                    where = cells if law.cells.model else "any"
                    key = JobKey(setting.n, setting.name, law.test, where)
                    self.null_laws[self._first.setdefault(law, key)] = law

    def panels_of(self, setting: Setting) -> list[JobKey]:
        """Tell where each of a setting's panels has its p-values."""
        return [self._first[_identity(setting, panels)] for *_, panels in setting.panels()]

    def nulls_of(self, key: JobKey) -> Iterator[tuple[JobKey, list[str]]]:
        """Tell where each null law that a panel needs is kept, and in which parts it is drawn."""
        for law, parts in self._settings[key].null_laws(self.panels[key]):
            yield self._first[law], parts


def _identity(setting: Setting, panels: tuple[Panel, ...]) -> object:
    """P-values are the same only if their null laws have as many draws."""
    return panels, tuple(parts[-1] for _, parts in setting.null_laws(panels))
