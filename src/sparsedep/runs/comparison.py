"""What differs between two runs: their settings, their code and their power."""

import json
from collections.abc import Iterator
from typing import Any

from sparsedep.runs.power_changes import Table, changes
from sparsedep.study import records, result_tables
from sparsedep.study.intervals import rounded
from sparsedep.study.saved import SavedRun

IDENTICAL, SAME, DIFFERENT = "identical", "the same within Monte Carlo error", "different"
MOST_LINES = 15


def compare(a: SavedRun, b: SavedRun) -> dict[str, Any]:
    """Compare the cells that both runs have. The result is the JSON of `sparsedep compare`."""
    names = [name for name in a.experiments if name in b.experiments]
    found = changes({name: (_table(a, name), _table(b, name)) for name in names})
    if found.empty:
        raise ValueError(f"the runs share no cell: {_outline(a)}, and {_outline(b)}")
    cells = found[found.cell.notna()]
    verdict = (
        DIFFERENT if found.beyond_error.any() else IDENTICAL if found.identical.all() else SAME
    )
    made = [_made_with(run, names) for run in (a, b)]
    code = [each["code"] | each["own_code"] for each in made]
    moved = found[found.change != 0].drop(columns="identical")
    return {
        "a": str(a.folder),
        "b": str(b.folder),
        "verdict": verdict,
        "settings": {
            name: differing
            for name in names
            if (differing := _differing(*(_settings(run, name) for run in (a, b))))
        },
        "code": sorted(_differing(*code)),
        "packages": _differing(*(each["packages"] for each in made)),
        "shared_cells": len(cells),
        "paired_cells": int(cells.paired.sum()),
        "cells_only_in_a": _count(a) - len(cells),
        "cells_only_in_b": _count(b) - len(cells),
        "changes": json.loads(moved.to_json(orient="records")),
    }


def _made_with(run: SavedRun, names: list[str]) -> dict[str, dict[str, str]]:
    """Give the digests and versions that really ran, whatever --touch has accepted since."""
    found = records.joined(run.experiments[name] for name in names)
    ran = found.pop("touched", {})
    return {key: {name: ran.get(name, each[name]) for name in each} for key, each in found.items()}


def _table(run: SavedRun, name: str) -> Table:
    record = run.experiments[name]
    pvalues = result_tables.read(run.table("pvalues", name))
    # A variant is known by its name, so that a change of its constants shows as one of power.
    constants = {
        key for each in (record["experiment"].get("variants") or {}).values() for key in each
    }
    pvalues = pvalues.drop(columns=list(constants - {"test"}))
    return Table(pvalues, record["level"], record["experiment"]["draws"])


def _count(run: SavedRun) -> int:
    return sum(len(result_tables.read(run.table("power", name))) for name in run.experiments)


def _settings(run: SavedRun, name: str) -> dict[str, Any]:
    return run.experiments[name]["experiment"] | {"level": run.experiments[name]["level"]}


def _differing(a: dict[str, Any], b: dict[str, Any]) -> dict[str, list[Any]]:
    return {key: [a.get(key), b.get(key)] for key in a | b if a.get(key) != b.get(key)}


def _outline(run: SavedRun) -> str:
    sizes = {name: each["experiment"]["n"] for name, each in run.experiments.items()}
    parts = [f"{name} at n = {' or '.join(f'{n:,}' for n in sizes[name])}" for name in sizes]
    return f"{run.folder} has {', '.join(parts)}"


def as_text(found: dict[str, Any]) -> Iterator[str]:
    """Put a comparison into lines for the terminal."""
    yield f"A is {found['a']}, and B is {found['b']}."
    settings: dict[str, list[str]] = {}
    for name, differing in found["settings"].items():
        for key, pair in differing.items():
            settings.setdefault(_setting(key, *pair), []).append(name)
    listed = [f"{text} ({', '.join(names)})" for text, names in settings.items()]
    packages = [_setting(name, *pair) for name, pair in found["packages"].items()]
    for title, items in (("Settings", listed), ("Code", found["code"]), ("Packages", packages)):
        yield f"{title}: {'these differ' if items else 'the same'}."
        yield from _cut([f"  {item}" for item in items])
    way = "pair by pair, on the same samples" if found["paired_cells"] else "on separate samples"
    yield f"Power: {found['shared_cells']:,} cells are compared, {way}."
    if found["cells_only_in_a"] or found["cells_only_in_b"]:
        yield (
            f"  Left out are {found['cells_only_in_a']:,} cells that only A has, and "
            f"{found['cells_only_in_b']:,} that only B has."
        )
    yield from _power_lines(found["changes"])
    yield f"Verdict: {found['verdict']}."


def _power_lines(rows: list[dict[str, Any]]) -> Iterator[str]:
    if not (cells := [row for row in rows if row["cell"] is not None]):
        return
    clear = [row for row in rows if row["beyond_error"]]
    yield (
        f"  The power differs in {len(cells):,} of them, and by more than Monte Carlo error in "
        f"{sum(row['cell'] is not None for row in clear):,}. The 95% intervals hold all at once."
    )
    clear.sort(key=lambda row: (row["cell"] is not None, -abs(row["change"])))
    largest = max(cells, key=lambda row: abs(row["change"]))
    yield from _cut([*map(_line, clear)]) if clear else [f"{_line(largest)}, the largest"]


def _line(row: dict[str, Any]) -> str:
    cell = ["mean over its cells"] if row["cell"] is None else []
    cell += [f"{key}={value}" for key, value in (row["cell"] or {}).items()]
    numbers = (rounded(row[key], 3) for key in ("power_a", "power_b", "change", "lower", "upper"))
    change = "{:.3f} -> {:.3f}, {:+.3f} [{:+.3f}, {:+.3f}]".format(*numbers)
    return f"  {', '.join([row['experiment'], row['test'], *cell])}: {change}"


def _setting(key: str, a: Any, b: Any) -> str:
    if isinstance(a, dict) and isinstance(b, dict):
        a, b = ({name: pair[k] for name, pair in _differing(a, b).items()} for k in (0, 1))
    texts = [
        json.dumps(each[0] if isinstance(each, list) and len(each) == 1 else each)
        for each in (a, b)
    ]
    return f"{key}: {' -> '.join(texts)}".replace('"', "") if len("".join(texts)) < 160 else key


def _cut(lines: list[str]) -> list[str]:
    more = len(lines) - MOST_LINES
    return [*lines[:MOST_LINES], f"  and {more:,} more, which --json lists"] if more > 1 else lines
