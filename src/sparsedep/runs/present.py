"""The tables of a folder such as results/, seen as a run."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sparsedep.plugins import syntax
from sparsedep.plugins.lookup import PACKAGE, WORKFLOW
from sparsedep.study import CURRENT, records
from sparsedep.study.saved import SavedRun
from sparsedep.study.start import say

CURE = "Run the study again, which makes it anew"
EDITED = "is no longer what the tables were made from. Run the study again"


class PresentRun(SavedRun):
    """A run whose tables lie where the workflow wrote them."""

    def table(self, kind: str, experiment: str) -> Path:
        return self.folder / kind / f"{experiment}.tsv"


def current(folder: Path, names: Sequence[str] = ()) -> PresentRun:
    """Open the working folder's results for `save` and `compare`, if they are what the user sees.

    The last whole run must have shown them, and the user's files must be those that made them.
    """
    shown = _last_config(file := folder / "provenance.json")
    if CURRENT not in shown.get("runs", [CURRENT]):
        raise ValueError(
            f"the figures in {folder} show the saved run {' and '.join(shown['runs'])}, and not "
            "the tables beside them. Run the study again without `run`, which keeps what it can"
        )
    tables = sorted(folder.glob("pvalues/*.tsv"))
    if shown and not names:
        left = [
            table.stem
            for table in tables
            if table.stem not in shown["experiments"]
            and not records.read(table).get("experiment", {}).get("extension")
            and table.stat().st_mtime <= file.stat().st_mtime
        ]
        names = [table.stem for table in tables if table.stem not in left]
        say([f"{name} is left out, as the config no longer has it" for name in left if names])
    run = opened(folder, names)
    made = records.joined(run.experiments.values())
    if edited := _edited(made["own_code"], Path.cwd()):
        raise ValueError(f"{edited} {EDITED}, or put the file back as it was")
    # Our own code may have been upgraded, and that is just when a run is worth keeping.
    if edited := _edited(made["code"], PACKAGE.parent, WORKFLOW):
        say([f"{edited} {EDITED} to see what that changes"])
    return run


def _last_config(provenance: Path) -> dict[str, Any]:
    return (
        {}
        if records.fault(provenance) or not provenance.is_file()
        else json.loads(provenance.read_bytes())["config"]
    )


def _edited(digests: Mapping[str, str], *roots: Path) -> str | None:
    """Name the first of these files that has another digest now, or is gone."""
    syntax.read.cache_clear()
    for name, digest in digests.items():
        files = (root / name for root in roots)
        if not any(file.is_file() and syntax.read(file).digest == digest for file in files):
            return name
    return None


def opened(folder: Path, names: Sequence[str] = ()) -> PresentRun:
    """Open these experiments, or else all. A table that disagrees with its record is refused."""
    run = PresentRun(folder, {})
    if not (names := names or sorted(file.stem for file in folder.glob("pvalues/*.tsv"))):
        raise ValueError(f"{folder / 'pvalues'} holds no table; run the study first")
    for name in names:
        pvalues, power = run.table("pvalues", name), run.table("power", name)
        for table in (pvalues, power):
            if fault := records.fault(table) if table.is_file() else "is missing":
                raise ValueError(f"{table} {fault}. {CURE}, or delete both tables of {name}")
        record, of_power = records.read(pvalues), records.read(power)
        if record["recipe"] not in of_power["sources"].values():
            raise ValueError(f"{power} was made from other p-values than {pvalues}. {CURE}")
        kept = record.keys() - {"format_version", "arguments", "sources", "checksums"}
        kept -= {"settings", "accepted"}
        run.experiments[name] = {key: record[key] for key in record if key in kept}
        run.experiments[name]["level"] = of_power["level"]
        if touched := of_power.get("touched", {}) | record.get("touched", {}):
            run.experiments[name]["touched"] = touched
    return run
