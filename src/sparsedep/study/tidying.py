"""Readying results/ for a run: room on the disk, and no file left to describe older results."""

import json
import math
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from sparsedep.study import records
from sparsedep.study.arguments import plain, span
from sparsedep.study.experiment import Experiment
from sparsedep.study.job import Job, located
from sparsedep.study.plan import PROVENANCE, Plan

BYTES = 24  # for each pair: the data with their ranks


def check_room(results: Path, jobs: Iterable[Job]) -> None:
    """Refuse these jobs if the data that they add would not fit on the disk."""
    drawn = [job.arguments for job in jobs if job.script == "paper/generate"]
    _check_batches(results, {(each["n"], each["batch"]) for each in drawn})


def check_room_for(results: Path, plan: Plan, experiment: Experiment) -> None:
    """Refuse an experiment whose new replicates would not fit, without planning all its jobs."""
    made = records.read(results / f"pvalues/{experiment.name}.tsv").get("experiment")
    if experiment.cells or experiment.together or made == plain(experiment):
        return
    new = set()
    for setting in experiment.settings():
        folder = results / "batches" / plan.folders[next(setting.tasks())[-1]]
        new |= {(setting.n, b) for b in setting.batches() if not (folder / f"{b}.tsv").exists()}
    _check_batches(results, new)


def _check_batches(results: Path, batches: set[tuple[int, str]]) -> None:
    data = results.absolute() / "data"
    missing = [(n, batch) for n, batch in batches if not (data / f"n={n}/{batch}.npy").exists()]
    needed = sum(BYTES * n * len(span(batch)) for n, batch in missing)
    disk = next(path for path in (data, *data.parents) if path.exists())
    if needed > (free := shutil.disk_usage(disk).free):
        raise ValueError(
            f"this run needs {math.ceil(needed / 1e6):,} MB of disk, but {free // 10**6:,} MB are "
            f"free; lower n or replicates, or delete old folders of {results / 'data'}"
        )


def drop_provenance(results: Path, jobs: Sequence[Job]) -> None:
    """Delete any provenance that describes a file which these jobs will replace."""
    replaced = {file for job in jobs for file in job.outputs}
    for file in (located(results, name) for name in PROVENANCE.values()):
        with suppress(OSError, ValueError, KeyError):
            if replaced.intersection(json.loads(file.read_bytes())["files"]):
                file.unlink()
                records.path_of(file).unlink()


def drop_orphans(results: Path, plan: Plan, jobs: Sequence[Job]) -> Iterator[str]:
    """Delete what the config no longer makes, if it shows results that are replaced, and say so.

    `jobs` are about to run. A file is ours only if our record has its checksum.
    """
    coming = {job.outputs[0]: job.recipe for job in jobs}
    for path in _unasked(results, plan):
        record = records.read(path)
        shown = {f: recipe for f, recipe in record.get("sources", {}).items() if _is_table(f)}
        now = {f: coming.get(f) or records.read(located(results, f)).get("recipe") for f in shown}
        if any(now[file] not in (None, recipe) for file, recipe in shown.items()):
            files = [file for file in path.parent.iterdir() if file.name in record["checksums"]]
            if ours := sorted(file for file in files if not records.fault(file)):
                for file in ours:
                    file.unlink()
                yield (
                    f"removed {', '.join(map(str, ours))}, which the config no longer makes, and "
                    "which showed results that have been replaced"
                )
            path.unlink()


def _unasked(results: Path, plan: Plan) -> Iterator[Path]:
    """Find the records of the figures, tables and claims that the config does not have."""
    for section in ("figures", "tables"):
        found = sorted(results.glob(f"{section}/*.record"))
        yield from (path for path in found if path.stem not in getattr(plan.config, section))
    if not plan.config.claims:
        yield results / "claims.record"


def _is_table(file: str) -> bool:
    """The tables of a saved run, unlike these, are never replaced."""
    return file.startswith(("results/pvalues/", "results/power/"))
