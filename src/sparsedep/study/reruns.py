"""Which results disagree with the plan, why they do, and accepting them under --touch."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from sparsedep.study import provenance, records
from sparsedep.study.job import Job, located
from sparsedep.study.plan import PROVENANCE, Plan

MOST_LINES = 12


def fault(job: Job, results: Path) -> str | None:
    """Say why a job's outputs in `results` cannot be used, or give None if they can."""
    faults = (records.fault(located(results, file), job.recipe) for file in job.outputs)
    return next(filter(None, faults), None)


def explained(plan: Plan, results: Path, stale: Iterable[Job]) -> list[str]:
    """Give a line for each cause for which these jobs run again, with their number."""
    known: dict[str, set[str]] = {}

    def settings(job: Job) -> set[str]:
        """Find the changed settings of a job, and of the jobs behind it."""
        if (first := job.outputs[0]) not in known:
            record, known[first] = records.read(located(results, first)), set()
            if record.get("settings", job.settings) != job.settings:
                known[first].update(_changed_settings(record["arguments"], job.arguments))
                varied = ({"": {"variants": e}} for e in (record.get("variants", {}), job.variants))
                known[first].update(_changed_settings(next(varied), next(varied)))
                before = record["sources"].values()
                known[first].update(f"{f} changed" for f, c in job.given.items() if c not in before)
                known[first].update(*(settings(plan.job(file)) for file in job.sources))
                known[first] = known[first] or {"the settings behind an input changed"}
        return known[first]

    counts: Counter[str] = Counter()
    examples: dict[str | None, str] = {}
    for job in stale:
        if job.outputs[0] in PROVENANCE.values():  # it repeats every change to the config
            continue
        file = located(results, job.outputs[0])
        found, record, causes = fault(job, results), records.read(file), set()
        if found == records.OUTDATED:
            causes = {*settings(job), *(_as_cause(plan, record, n) for n in _changed(plan, record))}
        counts.update(causes or [examples.setdefault(found, f"a result such as {file} {found}")])
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    lines = [f"{_jobs(count)} must run again, as {cause}" for cause, count in ranked]
    more = len(lines) - MOST_LINES
    return [*lines[:MOST_LINES], f"there are {more} more causes"] if more > 1 else lines


def accept(plan: Plan, results: Path, stale: Iterable[Job]) -> list[str]:
    """Take whole results as up to date if only code or packages changed, and say what was done.

    A record keeps the recipe that made it, and names under `touched` what really ran.
    """
    accepted, refused, names = 0, 0, set[str]()
    for job in stale:
        files = [located(results, file) for file in job.outputs]
        record = records.read(files[0])
        whole = all(file.exists() and not records.fault(file) for file in files)
        if not whole or record.get("settings") != job.settings:
            refused += 1
            continue
        touched = record.pop("touched", {})
        for name, key in _changed(plan, record).items():
            touched.setdefault(name, record[key][name])
            record[key][name] = plan.made_with[name]
        # An edit that was accepted and then undone leaves nothing to tell.
        if touched := {n: ran for n, ran in touched.items() if ran != plan.made_with.get(n)}:
            record["touched"] = touched
        records.write(files, record | {"accepted": job.recipe})
        accepted, names = accepted + 1, names | touched.keys()
    provenance.amend(results)
    changed = f", though they were made before a change to {', '.join(sorted(names))}"
    notes = {
        f"--touch accepts the results of {_jobs(accepted)}{changed if names else ''}": accepted,
        f"{_jobs(refused)} must still run, as --touch accepts only whole results whose records "
        "show the same settings": refused,
    }
    return [note for note, count in notes.items() if count]


def _changed(plan: Plan, record: dict[str, Any]) -> dict[str, str]:
    """Find the files and packages behind a result that are now different, each with its kind."""
    return {
        name: key
        for key in records.MADE_WITH
        for name, before in record.get(key, {}).items()
        if plan.made_with.get(name, before) != before
    }


def _as_cause(plan: Plan, record: dict[str, Any], name: str) -> str:
    if name in record["packages"]:
        return f"{name} changed from {record['packages'][name]} to {plan.made_with[name]}"
    return f"{name} changed"


def _changed_settings(before: Any, now: Any, path: tuple[str, ...] = ()) -> Iterator[str]:
    """Name each value that differs. An argument that only bundles settings is left unnamed."""
    if json.dumps(before, sort_keys=True) == json.dumps(now, sort_keys=True):
        return
    if isinstance(before, dict) and isinstance(now, dict):
        for key in before | now:
            yield from _changed_settings(before.get(key), now.get(key), (*path, key))
    elif _are_alike(before, now):
        for pair in zip(before, now, strict=True):
            yield from _changed_settings(*pair, path)
    else:
        yield f"the setting {'.'.join(path[1:] or path)} changed"


def _are_alike(before: Any, now: Any) -> bool:
    return isinstance(before, list) and isinstance(now, list) and len(before) == len(now)


def _jobs(count: int) -> str:
    return f"{count:,} job{'s' * (count != 1)}"
