"""The tables of a folder such as results/, seen as a run."""

from collections.abc import Sequence
from pathlib import Path

from sparsedep.study import records
from sparsedep.study.saved import SavedRun

CURE = "Run the study again, which makes it anew"


class PresentRun(SavedRun):
    """A run whose tables lie where the workflow wrote them."""

    def table(self, kind: str, experiment: str) -> Path:
        return self.folder / kind / f"{experiment}.tsv"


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
