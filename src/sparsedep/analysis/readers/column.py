"""A column of numbers, with what floating point alone cannot say of them."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Column:
    """The numbers of one column of a file.

    `values` is NaN where a cell is missing, and holds the limit itself for a value beyond a
    limit, such as <.0001. `ordinal` is what rank tests use. It has the order and the signs of the
    numbers as written, and values beyond a limit are tied in it, past every other value.
    """

    values: NDArray[np.float64]
    ordinal: NDArray[np.float64]
    out_of_range: int = 0  # how many numbers were too small or too large for floating point
    # For each row, -1 below a limit, 1 above one, and otherwise 0. None if no row is beyond one.
    beyond: NDArray[np.int8] | None = None
    signs: NDArray[np.int8] | None = None  # for each row, -1, 0 or 1, from the column of --sign

    @classmethod
    def of(
        cls,
        values: NDArray[np.float64],
        exact: dict[int, Decimal],
        beyond: NDArray[np.int8] | None,
    ) -> "Column":
        """Build a column. `exact` holds, by row, the numbers that floating point cannot hold."""
        if not exact and beyond is None:
            return cls(values, values)
        ordinal = _signed_ranks(values, exact)
        if beyond is not None:
            ordinal = np.where(beyond, beyond * (len(values) + 1.0), ordinal)
        return cls(values, ordinal, len(exact), beyond)

    def take(self, rows: NDArray[np.intp]) -> "Column":
        """Return the column of the given rows alone."""
        values = self.values[rows]
        ordinal = values if self.ordinal is self.values else self.ordinal[rows]
        beyond = self.beyond[rows] if self.beyond is not None and self.beyond[rows].any() else None
        signs = None if self.signs is None else self.signs[rows]
        return Column(values, ordinal, self.out_of_range, beyond, signs)

    def with_signs(self, signs: NDArray[np.float64]) -> "Column":
        """Return the column with these signs beside it. A row whose sign is NaN becomes missing."""
        unknown = np.isnan(signs)
        values = np.where(unknown, np.nan, self.values)
        ordinal = values if self.ordinal is self.values else np.where(unknown, np.nan, self.ordinal)
        known = np.where(unknown, 0, signs).astype(np.int8)
        return replace(self, values=values, ordinal=ordinal, signs=known)

    def negated(self, rows: NDArray[np.bool_]) -> "Column":
        """Return the column with the marked rows negated, so that >10 becomes <-10."""
        sign = np.where(rows, -1.0, 1.0)
        return Column(sign * self.values, sign * self.ordinal, self.out_of_range, self._sides(rows))

    def inverted(self, rows: NDArray[np.bool_]) -> "Column":
        """Return a column of ratios with the marked rows inverted, so that >10 becomes <0.1."""
        with np.errstate(divide="ignore", over="ignore"):
            return Column.of(np.where(rows, 1 / self.values, self.values), {}, self._sides(rows))

    def written(self, row: int) -> str:
        """Spell one row's value for a table, as in 0.25 or <0.0001."""
        side = "" if self.beyond is None else {-1: "<", 0: "", 1: ">"}[int(self.beyond[row])]
        return f"{side}{float(self.values[row])!r}"

    def first_limit(self) -> str | None:
        """Spell the first value that lies beyond a limit, or return None if there is none."""
        return None if self.beyond is None else self.written(int(np.flatnonzero(self.beyond)[0]))

    def _sides(self, reversed_rows: NDArray[np.bool_]) -> NDArray[np.int8] | None:
        return None if self.beyond is None else np.where(reversed_rows, -self.beyond, self.beyond)


def limit_notes(name: str, column: Column) -> list[str]:
    """Tell the user how values beyond a limit are ranked, and where that order is a guess."""
    if column.beyond is None:
        return []
    notes = [
        f"column {name!r} has values beyond a limit ({np.count_nonzero(column.beyond):,}, such as "
        f"{column.first_limit()}), which rank tests take as tied, past every other value"
    ]
    plain = column.values[column.beyond == 0]
    below, above = (column.values[column.beyond == side] for side in (-1, 1))
    passing = (plain < below.max(initial=-np.inf)) | (plain > above.min(initial=np.inf))
    if passing.any():
        notes.append(
            f"column {name!r} also has plain numbers beyond one of its limits ({passing.sum():,}), "
            "so its order is partly a guess; write those as beyond that limit too"
        )
    return notes


def _signed_ranks(values: NDArray[np.float64], exact: dict[int, Decimal]) -> NDArray[np.float64]:
    """Rank the sizes and keep the signs. Equal floats are told apart by the numbers as written."""
    sizes = [number.copy_abs() for number in exact.values()]
    place = {size: i for i, size in enumerate(sorted({Decimal(0), Decimal("inf"), *sizes}))}
    finer = np.where(np.isinf(values), len(place) - 1, 0)
    finer[list(exact)] = [place[size] for size in sizes]
    coarse = np.unique(np.abs(values), return_inverse=True)[1].astype(np.int64)
    ranks = 1 + np.unique(coarse * len(place) + finer, return_inverse=True)[1]
    signs = np.sign(values)
    signs[list(exact)] = [-1 if number < 0 else 1 for number in exact.values()]
    return signs * ranks
