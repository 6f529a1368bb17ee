"""Keep rows by the values in other columns."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

from sparsedep.analysis.readers.chunks import ColumnChunk
from sparsedep.analysis.readers.layout import Layout
from sparsedep.analysis.readers.selection import Condition
from sparsedep.analysis.readers.spelling import canonical

_SHOWN = 10


class Where:
    """The conditions on one file's columns. Several `=` on one column are alternatives."""

    def __init__(self, conditions: Sequence[Condition], layout: Layout) -> None:
        self.conditions = [c for c in conditions if layout.find(c.column)]
        self.positions = [layout.position(c.column) for c in self.conditions]
        self.met: set[Condition] = set()  # those whose value some row holds
        self.dropped = 0
        self._seen: dict[int, set[str]] = {i: set() for i in self.positions}

    def keep(self, chunk: ColumnChunk) -> ColumnChunk:
        """Return the rows of the chunk that meet the conditions, and count the others."""
        kept = [True] * len(chunk.lines) if self.conditions else []
        for position, seen in self._seen.items():
            column = chunk.texts[position]
            passing = self._passing(position, set(column))
            kept = [keep and cell in passing for keep, cell in zip(kept, column, strict=True)]
            if len(seen) <= _SHOWN:
                seen.update(column)
        self.dropped += kept.count(False)
        return chunk if all(kept) else chunk.only(kept)

    def none_left(self) -> ValueError:
        """Return the error for a file that has lost all its rows to the conditions."""
        named = dict(zip(self.positions, self.conditions, strict=True))
        return ValueError(f"--where leaves no rows; {'; '.join(map(self.holds, named.values()))}")

    def holds(self, condition: Condition) -> str:
        """Say which values the condition's column holds, as in "'TEST' holds 'ADD', 'AGE'"."""
        seen = sorted(self._seen[self.positions[self.conditions.index(condition)]])
        listed = [*map(repr, seen[:_SHOWN]), *(["..."] if len(seen) > _SHOWN else [])]
        return f"{condition.column!r} holds {', '.join(listed)}"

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
    """Return what a cell is compared by, so that 1 is also 1.0, 1,0 and 1.00E+00."""
    try:
        number = Decimal(cell.replace(",", "."))
    except InvalidOperation:
        return canonical(cell.strip())
    # Decimal would read 1_0 as 10.
    return cell.strip() if number.is_nan() or "_" in cell else number
