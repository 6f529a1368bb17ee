"""What a simulation job is told."""

from dataclasses import dataclass

from sparsedep.calibration.choice import PvalueSource, assumes_more
from sparsedep.plugins import catalog

Value = float | int | str | bool | None
GRID_MODEL = "paper"  # the model whose cells come from the config's `grid`
BLOCK = 50  # null draws that come from one random stream
SIMULATED = (PvalueSource.SHARED, PvalueSource.NUMERICAL)  # the sources that need a null law


@dataclass(frozen=True)
class Cells:
    """A model, and for each cell the `values` of the parameters with these `names`.

    A value of None leaves the parameter at its default.
    """

    model: str | None = None
    names: tuple[str, ...] = ()
    values: tuple[tuple[Value, ...], ...] = ((),)

    @property
    def on_grid(self) -> bool:
        """Whether these are cells of β and γ, whose samples are made from the stored replicates."""
        return self.model == GRID_MODEL


NULL_SAMPLE = Cells(GRID_MODEL, ("beta", "gamma"), ((None, None),))  # one for all β and γ


@dataclass(frozen=True)
class Margin:
    """A distribution of scipy.stats, by its name and its parameters."""

    name: str
    parameters: tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class NullLaw:
    """The null law of a test's score, which many tasks share. It has `cells` if it needs them."""

    test: str
    source: str
    n: int
    seed: int
    cells: Cells = Cells()
    alternative: str = "greater"
    tail: str = "both"
    centred: bool = False


@dataclass(frozen=True)
class Task:
    """One test on the samples of some cells. In the paper, those are a panel: one β with all its γ.

    `source` says where its p-values come from: see calibration/choice.py. `draws` is the size of
    its null law if it has one, and `permutations` their number for each sample if any may be
    needed. `centred` says that the statistic is margin-centred before it meets the null law.
    """

    test: str
    source: str
    n: int
    seed: int
    cells: Cells = Cells()
    alternative: str = "greater"
    tail: str = "both"
    draws: int | None = None
    permutations: int | None = None
    centred: bool = False
    contaminated: bool = True
    both_signs: bool = False
    margins: tuple[Margin | None, Margin | None] = (None, None)

    @property
    def null_law(self) -> NullLaw | None:
        """The law that the task's scores are looked up in, unless it is known or permuted."""
        if self.source not in SIMULATED:
            return None
        cells = self.cells if catalog.traits(self.test).per_cell else Cells()
        shared = self.alternative, self.tail, self.centred
        return NullLaw(self.test, self.source, self.n, self.seed, cells, *shared)

    @property
    def wrong_margins(self) -> bool:
        """Whether the null law assumes margins that the samples do not have."""
        changed = [margin for margin in self.margins if margin]
        if not changed or self.source == PvalueSource.PERMUTATION:
            return False
        kind = "normal" if all(margin.name == "norm" for margin in changed) else "any"
        standard = all({*margin.parameters} <= {("loc", 0), ("scale", 1)} for margin in changed)
        return not (kind == "normal" and standard) and assumes_more(catalog.traits(self.test), kind)
