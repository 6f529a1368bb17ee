"""Keep rows by the values in other columns."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

from sparsedep.analysis.readers.layout import Layout, matches
from sparsedep.analysis.readers.rows import ColumnChunk
from sparsedep.analysis.readers.selection import Condition

_SHOWN = 10


class Where:
    """The conditions on one file's columns. Several `=` on one column are alternatives."""

    def __init__(self, conditions: Sequence[Condition], layout: Layout) -> None:
        self.conditions = [c for c in conditions if matches(layout.names, c.column)]
        self.positions = [layout.position(c.column) for c in self.conditions]
        self.met: set[Condition] = set()  # those whose value some row holds
        self.dropped = 0
        self._seen: dict[int, set[str]] = {i: set() for i in self.positions}

    def keep(self, cells: ColumnChunk) -> ColumnChunk:
        kept = [True] * len(cells.lines) if self.conditions else []
        for position, seen in self._seen.items():
            column = cells.texts[position]
            passing = self._passing(position, set(column))
            kept = [keep and cell in passing for keep, cell in zip(kept, column, strict=True)]
            if len(seen) <= _SHOWN:
                seen.update(column)
        self.dropped += kept.count(False)
        return cells if all(kept) else cells.where(kept)

    def none_left(self) -> ValueError:
        column = dict(zip(self.positions, self.conditions, strict=True))
        holds = (
            f"{column[i].column!r} holds {', '.join(map(repr, sorted(seen)[:_SHOWN]))}"
            + ", ..." * (len(seen) > _SHOWN)
            for i, seen in self._seen.items()
        )
        return ValueError(f"--where leaves no rows; {'; '.join(holds)}")

    def _passing(self, position: int, cells: set[str]) -> set[str]:
        values = {cell: _value(cell) for cell in cells}
        found: dict[bool, list[set[str]]] = {True: [], False: []}
        for condition, at in zip(self.conditions, self.positions, strict=True):
            if at == position:
                target = _value(condition.value)
                equal = {cell for cell, value in values.items() if value == target}
                found[condition.equal].append(equal)
                if equal:
                    self.met.add(condition)
        return set().union(*found[True] or [cells]).difference(*found[False])


def _value(cell: str) -> Decimal | str:
    """1 is also 1.0, 1,0 and 1.00E+00. Decimal would read 1_0 as 10."""
    try:
        number = Decimal(cell.replace(",", "."))
    except InvalidOperation:
        return cell.strip()
    return cell.strip() if number.is_nan() or "_" in cell else number
