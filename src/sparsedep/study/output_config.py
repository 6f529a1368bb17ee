"""From an entry of the config's figures, tables or claims to what its job is told."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from sparsedep.plugins.lookup import is_own, kinds
from sparsedep.plugins.outline import Outline
from sparsedep.study import CURRENT, FACTORS, TAKEN, contents
from sparsedep.study.contents import Contents, Raw, Values
from sparsedep.study.outputs import Output
from sparsedep.study.schema import check_among, listed

CONTENT = ("kind", "experiment", "tests", "beta", "where", "x", "styles", "caption", "run")
CLAIMS_SUIT = {"model": ("paper",)} | dict.fromkeys(FACTORS, "one")


def runs_of(section: str, entry: Raw, raw: Raw) -> tuple[str, ...]:
    """Name the runs that an entry shows. The claims are about one run: the last of a list."""
    runs = listed(entry.get("run") or raw.get("run") or CURRENT)
    return runs[-1:] if section == "claims" else runs


def output(
    section: str, name: str, raw: Raw, shown: Sequence[Contents]
) -> tuple[Output | None, str | None]:
    """Check an entry against the tables that it shows. Give its Output if any, and any note."""
    entry, key = raw[section][name], f"{section}.{name}"
    names, kind, x = listed(entry["experiment"]), entry.get("kind", ""), entry.get("x")
    parameters = tuple(dict.fromkeys(each for tables in shown for each in tables.parameters))
    if x:
        check_among(f"{key}.x", x, [*parameters, "n"])
    values = contents.joined(shown)
    where, lacked = _chosen(key, entry, values, parameters)

    run = {test: style for tables in shown for test, style in tables.styles.items()}
    tests, notes = tuple(test for test in entry.get("tests", run) if test in run), []
    file = Outline(kinds(section)[kind]) if kind else None
    needs = file.constant("NEEDS", ()) if file else ()
    if missing := [test for test in (needs if tests else entry["tests"]) if test not in tests]:
        return None, f"{key} is not made, as it lacks the tests {', '.join(missing)}"
    if not all(where.values()):
        return None, f"{key} is not made, as its experiment lacks {' and '.join(lacked)}"
    if missing := [test for test in entry.get("tests", []) if test not in run] + lacked:
        notes.append(f"{key} leaves out {', '.join(missing)}: not in {' or '.join(names)}")
    # Only our own kinds declare these. In a user's file, the names may mean anything.
    declared = file.constant if file and not is_own(file.path) else lambda _, default: default
    x = x or next((name for name in parameters if name == declared("X", None)), None)
    values |= {name: list(each) for name, each in where.items()} | {"test": list(tests)}
    suits = declared("SUITS", {}) if file else CLAIMS_SUIT
    if fault := contents.unsuited(suits, values | _axes(values, parameters, x, shown)):
        raise ValueError(f"{key}: {f'the kind {kind}' if kind else 'the page of claims'} {fault}")
    runs = runs_of(section, entry, raw)
    if section == "figures" and runs[1:] and file and not file.defines("KEEPS_APART"):
        raise ValueError(f"{key}: the kind {kind} shows one run at a time; make a figure for each")
    if kind and Path(own := f"{section}/{kind}.py").is_file() and not is_own(kinds(section)[kind]):
        notes.append(f"{key} uses the built-in kind {kind}; to use {own} instead, rename that file")
    styles = tuple(
        replace(run[test], **raw["styles"].get(test, {}) | entry.get("styles", {}).get(test, {}))
        for test in tests
    )
    level = None if runs == (CURRENT,) else raw["level"]
    look = {name: value for name, value in entry.items() if name not in CONTENT}
    look, caption = raw.get(f"{section[:-1]}_defaults", {}) | look, entry.get("caption", "")
    found = Output(kind, names, tests, styles, parameters, where, x, caption, runs, level, look)
    for (one, each), tables in zip(product(runs, names), shown, strict=True):
        found.resampling[f"{one}/{each}"] = {
            t: r for t, r in tables.resampling.items() if t in tests
        }
    return found, ". ".join(notes) or None


def _chosen(
    key: str, entry: Raw, values: Values, parameters: Sequence[str]
) -> tuple[dict[str, tuple[Any, ...]], list[str]]:
    """Give an entry's `where`, with `beta` as its short form, and the values that no cell has."""
    where, lacked = {}, []
    asked = ({"beta": entry["beta"]} if "beta" in entry else {}) | entry.get("where", {})
    for name, given in asked.items():
        if name not in {*parameters, *values, *TAKEN, "epsilon", "rho"}:
            raise ValueError(
                f"{key}: the tables have no column {name!r}; choose by {', '.join(values)}"
            )
        where[name] = tuple(each for each in listed(given) if each in values.get(name, [each]))
        if lost := [str(each) for each in listed(given) if each not in where[name]]:
            lacked.append(f"{'β' if name == 'beta' else name} = {', '.join(lost)}")
    return where, lacked


def _axes(
    values: Values, parameters: Sequence[str], x: str | None, shown: Sequence[Contents]
) -> Values:
    """Give what a kind's SUITS may ask about, besides the columns."""
    on_grid, (first, *rivals) = values["model"] == ["paper"], values["test"]
    changing = [name for name in parameters if on_grid or len(values.get(name, [])) > 1]
    x = x or ("gamma" if on_grid else [*changing, "n"][0])
    # The paper's null samples belong to no cell, but for an oracle.
    told = any(each.per_cell for tables in shown for each in tables.resampling.values())
    bare = on_grid and values["contaminated"] == [False] and x != "n" and not told
    with_rivals = [tables for tables in shown if tables.styles.keys() & set(rivals)]
    return {
        "x": [] if bare else values.get(x, [0]),
        "a parameter as x": [x] if x in parameters else [],
        "the parameters that change": changing,
        "the first test being in each experiment": [first in each.styles for each in with_rivals],
    }
