"""Opening a saved run, which is only data: docs/runs.md describes its files."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sparsedep.study.records import checksum

FORMAT_VERSION = 1
NAME = r"[A-Za-z][A-Za-z0-9_-]*"
TABLES = {"power": "power/{}.tsv", "pvalues": "pvalues/{}.tsv.gz"}


@dataclass(frozen=True)
class SavedRun:
    """A saved run whose files are whole. `experiments` has the record of each table of p-values."""

    folder: Path
    experiments: dict[str, dict[str, Any]]

    def table(self, kind: str, experiment: str) -> Path:
        """Give the file of an experiment's "power" or "pvalues"."""
        return self.folder / TABLES[kind].format(experiment)


def find(name: str, root: Path) -> SavedRun:
    """Open the working folder's run of this name, or else that of the workflow in `root`."""
    places = Path("runs"), root / "workflow/runs"
    for place in places:
        if (place / name).is_dir():
            return opened(place / name)
    names = sorted({folder.parent.name for place in places for folder in place.glob("*/run.json")})
    raise ValueError(f"there is no saved run {name!r} in runs/; the runs are {', '.join(names)}")


def opened(folder: Path) -> SavedRun:
    """Check every file of a saved run against its SHA256SUMS, and name the first that fails."""

    def damaged(file: str, fault: str) -> ValueError:
        return ValueError(f"the saved run {folder} is damaged: {file} {fault}; get a fresh copy")

    if not (folder / "SHA256SUMS").is_file():
        raise damaged("SHA256SUMS", "is missing")
    text = (folder / "SHA256SUMS").read_text("utf-8", "replace")
    sums = {file: value for value, file in re.findall(r"^(\w{64})  (.+)$", text, re.M)}

    def check(file: str) -> None:
        if not (folder / file).is_file():
            raise damaged(file, "is missing")
        if checksum(folder / file) != sums.get(file):
            raise damaged(file, "does not match SHA256SUMS")

    for file in dict.fromkeys(["run.json", *sums]):
        check(file)
    described = json.loads((folder / "run.json").read_bytes())
    if (version := described.get("format_version")) != FORMAT_VERSION:
        raise ValueError(
            f"the saved run {folder} has format {version}; upgrade sparsedep to read it"
        )
    for name in described["experiments"]:
        for file in {table.format(name) for table in TABLES.values()} - sums.keys():
            check(file)
    return SavedRun(folder, described["experiments"])
