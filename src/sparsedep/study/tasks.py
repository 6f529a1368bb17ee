"""What a simulation job is told. It goes in the rule's `params:`, so a change reruns the job."""

from dataclasses import dataclass

Value = float | int | str | bool | None
BLOCK = 50  # null draws that come from one random stream


@dataclass(frozen=True)
class Cells:
    """A model, and for each cell the `values` of the parameters with these `names`.

    A value of None leaves the parameter at its default. Under the null, the paper's model has one
    sample for all β and γ, whose values are both None.
    """

    model: str | None = None
    names: tuple[str, ...] = ()
    values: tuple[tuple[Value, ...], ...] = ((),)


@dataclass(frozen=True)
class Margin:
    """A distribution of scipy.stats, by its name and its parameters."""

    name: str
    parameters: tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class CalibratedTest:
    """A test, with the `source` of its p-values: see calibration/choice.py.

    `permutations` is their number for each sample, if any may be needed. `centred` says that the
    statistic is margin-centred before it is compared with a shared null law.
    """

    name: str
    source: str
    alternative: str = "greater"
    tail: str = "both"
    permutations: int | None = None
    centred: bool = False


@dataclass(frozen=True)
class Panel:
    """Tests on the samples of some cells. In the paper, those are one β with all its γ."""

    tests: tuple[CalibratedTest, ...]
    n: int
    seed: int
    cells: Cells
    contaminated: bool = True
    both_signs: bool = False
    margins: tuple[Margin | None, Margin | None] = (None, None)


@dataclass(frozen=True)
class NullLaw:
    """A test's null law, which all replicates share. An oracle has one for each cell."""

    test: CalibratedTest
    n: int
    seed: int
    cells: Cells = Cells()
