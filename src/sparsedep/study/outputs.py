"""What a rendering job is told."""

from dataclasses import dataclass, field
from typing import Any

from sparsedep.plugins.catalog import Style
from sparsedep.study import CURRENT


@dataclass(frozen=True)
class Resampling:
    """A test's counts in one experiment. With `per_cell`, each cell has a null law of its own."""

    draws: int
    permutations: int
    per_cell: bool = False


@dataclass(frozen=True)
class Output:
    """A figure, a table or the page of claims. config/README.md explains the fields."""

    kind: str
    experiments: tuple[str, ...]
    tests: tuple[str, ...]
    styles: tuple[Style, ...]  # one for each test
    parameters: tuple[str, ...] = ("beta", "gamma")  # the columns that name a cell
    where: dict[str, tuple[Any, ...]] = field(default_factory=dict)  # the values to show, by column
    x: str | None = None
    caption: str = ""
    runs: tuple[str, ...] = (CURRENT,)
    level: float | None = None  # the config's, which a saved run's may differ from
    look: dict[str, Any] = field(default_factory=dict)  # the entry's other keys, such as `width`
    resampling: dict[str, dict[str, Resampling]] = field(default_factory=dict)  # by table and test

    @property
    def beta(self) -> tuple[float, ...]:
        """The values of β to show, or none for all."""
        return self.where.get("beta", ())

    def counts(self, run: str, experiment: str) -> dict[str, Resampling]:
        """Give the counts behind one of the tables, for each test that may resample."""
        return self.resampling.get(f"{run}/{experiment}", {})
