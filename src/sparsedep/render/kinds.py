"""Running the file of a kind of figure or table, which may be the user's own."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sparsedep.plugins import loading, lookup
from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study import FACTORS
from sparsedep.study.summaries import MARK, Results


def draw(results: Results) -> Any:
    """Draw a figure, and give what its kind returns."""
    function, _ = _loaded("figures", "draw", results)
    return function(results)


def build(results: Results) -> list[Table]:
    """Build the tables of an entry, with the user's caption and with their notes.

    A kind that does not itself keep runs apart is built once for each.
    """
    entry, found = results.entry, []
    _, together = _loaded("tables", "build", results)
    for part in [results] if together or not entry.runs[1:] else map(results.of_run, entry.runs):
        run = labels.runs(part.entry.runs) or ("From the current run." if entry.runs[1:] else "")
        # Without its stamp, a table still has to be told from that of the other run.
        stamp = run if entry.look.get("stamp", True) or part is not results else ""
        for table in _loaded("tables", "build", part)[0](part):
            table = _checked(table, entry.kind)
            notes = [table.note, labels.caution(part) if MARK in str(table) else "", stamp]
            found.append(replace(table, note=" ".join(filter(None, notes))))
    if not found:
        raise ValueError(f"the kind {entry.kind} has no table to show for these results")
    caption = entry.caption.strip()
    caption += "." if caption[-1:] not in ".!?:" and found[0].caption else ""
    return [replace(found[0], caption=f"{caption} {found[0].caption}".strip()), *found[1:]]


def numbers(results: Results) -> Any:
    """Give the rows by which a manuscript quotes a table, for a kind that defines `numbers`."""
    path = lookup.kinds("tables")[results.entry.kind]
    return loading.guarded(path, loading.load(path).numbers)(results)


def _loaded(section: str, name: str, results: Results) -> tuple[Callable[[Results], Any], bool]:
    """Give a kind's function, and tell whether it keeps runs and experiments apart by itself."""
    path = lookup.kinds(section)[results.entry.kind]
    module, kind = loading.load(path), f"the kind {results.entry.kind}"
    if not callable(function := getattr(module, name, None)):
        raise ValueError(f"{lookup.shown(path)} must define {name}(results)")
    if lacking := [test for test in getattr(module, "NEEDS", ()) if test not in results.styles]:
        runs = " and ".join(results.entry.runs)
        raise ValueError(f"{kind} needs the tests {', '.join(lacking)}, which {runs} lacks")
    together = bool(getattr(module, "KEEPS_APART", False))
    own = f", as {lookup.shown(path)} does not set KEEPS_APART" if lookup.is_own(path) else ""
    if not together and section == "figures" and results.entry.runs[1:]:
        raise ValueError(f"{kind} shows one run at a time{own}; make a figure for each run")
    cell = ["run", "test", *FACTORS, *results.parameters]
    if not together and results.power.duplicated(cell).any():
        raise ValueError(
            f"{kind} cannot show two experiments that share a cell{own}; make an entry for each"
        )
    # A generator's errors arise only once it is read, so it is read inside the guard.
    whole = function if section == "figures" else lambda results: _listed(function(results))
    return loading.guarded(path, whole), together


def _listed(tables: Any) -> list[Any]:
    return [tables] if isinstance(tables, Table) else list(tables)


def _checked(table: Any, kind: str) -> Table:
    """Check what a user's kind gave, and turn its cells into text."""
    if not isinstance(table, Table):
        raise ValueError(f"tables/{kind}.py: build must give Tables, not a {type(table).__name__}")
    header, *rows = ([str(cell) for cell in row] for row in (table.header, *table.rows))
    if not header or any(len(row) != len(header) for row in rows):
        raise ValueError(f"tables/{kind}.py: each row must have as many cells as the header")
    return replace(table, header=header, rows=rows)
