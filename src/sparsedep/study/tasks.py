"""What a job is told. It goes in the rule's `params:`, so a change to it reruns the job."""

import json
from dataclasses import dataclass, is_dataclass
from typing import Any

from sparsedep.plugins.catalog import Style

Value = float | int | str | bool | None
Named = tuple[tuple[str, Value], ...]


@dataclass(frozen=True)
class Cells:
    """A model, and for each cell the values of its parameters. None leaves one to its default."""

    model: str | None = None
    names: tuple[str, ...] = ()
    values: tuple[tuple[Value, ...], ...] = ((),)


@dataclass(frozen=True)
class Margin:
    """A distribution of scipy.stats."""

    name: str
    parameters: Named


@dataclass(frozen=True)
class Test:
    """A test, and its `way` to a p-value: see calibration/choice.py."""

    name: str
    alternative: str
    tail: str
    source: str
    permutations: int | None = None
    centred: bool = False


@dataclass(frozen=True)
class Panel:
    """Tests on the samples of some cells."""

    tests: tuple[Test, ...]
    n: int
    seed: int
    cells: Cells
    contaminated: bool = True
    both_signs: bool = False
    margins: tuple[Margin | None, Margin | None] = (None, None)


@dataclass(frozen=True)
class NullLaw:
    """A test's shared null law. An oracle has one for each cell."""

    test: Test
    n: int
    seed: int
    cells: Cells = Cells()


@dataclass(frozen=True)
class Series:
    """The columns that a number of `batches` share in an experiment's table."""

    columns: Named
    batches: int


@dataclass(frozen=True)
class Output:
    """A figure, a table or the page of claims."""

    kind: str
    experiments: tuple[str, ...]
    tests: tuple[str, ...]
    styles: tuple[Style, ...]  # one for each test
    parameters: tuple[str, ...] = ("beta", "gamma")  # the columns that name a cell
    beta: tuple[float, ...] = ()
    x: str | None = None
    caption: str = ""


@dataclass(frozen=True)
class Code:
    """The digest of a script, of the `modules` that it loads by name, and of all their imports."""

    modules: tuple[str, ...]
    digest: str
    packages: tuple[str, ...]


def encoded(task: object) -> str:
    return json.dumps(task, default=lambda part: {"type": type(part).__name__, **vars(part)})


def decoded(text: str) -> Any:
    return _built(json.loads(text))


def _built(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_built, value))
    if isinstance(value, dict):
        kind: Any = globals()[value.pop("type")]
        assert is_dataclass(kind)
        return kind(**{key: _built(item) for key, item in value.items()})  # type: ignore[operator]
    return value
