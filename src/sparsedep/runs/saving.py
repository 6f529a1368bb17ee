"""Writing a saved run. docs/runs.md describes its files."""

import gzip
import json
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml

from sparsedep.plugins import catalog
from sparsedep.plugins.variants import define
from sparsedep.runs import present
from sparsedep.study import records, saved

Record = dict[str, Any]


def save(folder: Path, results: Path, names: Sequence[str], shipped: Sequence[str]) -> list[str]:
    """Save these experiments of `results`, or else all, and give their names.

    The `folder` appears whole or not at all. `shipped` lists the packaged config's experiments.
    """
    if folder.exists():
        raise ValueError(f"{folder} exists, and a saved run is never overwritten")
    run = present.current(results, names)
    _check_one_run(run)
    for record in run.experiments.values():
        define(record["experiment"].get("variants") or {})
        record["styles"] = {test: _style(test) for test in record["experiment"]["tests"]}
    described = {"format_version": saved.FORMAT_VERSION, "experiments": run.experiments}
    files = {
        "run.json": (json.dumps(described, indent=1, ensure_ascii=False) + "\n").encode(),
        "config.yaml": yaml.safe_dump(
            _config(run, shipped), sort_keys=False, default_flow_style=None, encoding="utf-8"
        ),
        **dict(_own_files(run)),
    }
    for name in run.experiments:
        files[saved.TABLES["power"].format(name)] = run.table("power", name).read_bytes()
        packed = gzip.compress(run.table("pvalues", name).read_bytes(), mtime=0)
        files[saved.TABLES["pvalues"].format(name)] = packed

    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder.parent) as scratch:
        draft = Path(scratch, "run")
        for name, content in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(content)
        sums = "".join(f"{records.checksum(draft / name)}  {name}\n" for name in sorted(files))
        (draft / "SHA256SUMS").write_text(sums, "utf-8")
        (draft / "README.md").write_text(_readme(folder.name, run), "utf-8")
        (draft / ".gitattributes").write_text("* -text\n")  # or git may change the line ends
        shutil.move(draft, folder)
    return list(run.experiments)


def touch_note(run: saved.SavedRun) -> str | None:
    """Say so if a run's tables are older than the code or the packages that it names."""
    if not (touched := records.joined(run.experiments.values()).get("touched")):
        return None
    return (
        f"these tables were made before a change to {', '.join(touched)}, and were then accepted "
        "by `snakemake --touch`. Under `touched`, run.json has what really made them"
    )


def _check_one_run(run: saved.SavedRun) -> None:
    """Refuse leftovers from another seed, level or code than those of the newest table."""

    def traits(record: Record) -> dict[str, object]:
        found = {"the seed": record["experiment"]["seed"], "the level": record["level"]}
        return found | record["code"] | record["own_code"] | record["packages"]

    newest = max(run.experiments, key=lambda name: run.table("power", name).stat().st_mtime)
    wanted, agreeing, faults = traits(run.experiments[newest]), [], []
    for name, record in run.experiments.items():
        if other := [
            key for key, value in traits(record).items() if wanted.get(key, value) != value
        ]:
            faults.append(f"{run.table('pvalues', name)} differs from {newest} in {other[0]}")
        else:
            wanted |= traits(record)
            agreeing.append(name)
    if faults:
        raise ValueError(
            f"the tables come from different runs: {'; '.join(faults)}. Bring them all up to date, "
            f"or add --experiment {' '.join(agreeing)}"
        )


def _own_files(run: saved.SavedRun) -> Iterator[tuple[str, bytes]]:
    """Give the user's tests, models and helpers."""
    for file in map(Path, records.joined(run.experiments.values())["own_code"]):
        inside = Path(*("outside" if part == ".." else part for part in file.parts))
        yield f"code/{inside.as_posix()}", file.read_bytes()


def _style(test: str) -> dict[str, Any]:
    return asdict(catalog.traits(test).style) if test in catalog.all_names() else {"label": test}


def _config(run: saved.SavedRun, shipped: Sequence[str]) -> dict[str, Any]:
    """Write a config that simulates these experiments again, and none of the packaged others."""
    entries: dict[str, Any] = dict.fromkeys(shipped)
    margins: dict[str, Any] = {}
    variants: dict[str, Any] = {}
    for name, record in run.experiments.items():
        entry = {key: value for key, value in record["experiment"].items() if value is not None}
        seed, _ = entry.pop("seed"), entry.pop("name")
        for kind, pair in entry.pop("distributions").items():
            given = {column: each for column, each in zip("xy", pair, strict=True) if each}
            margins[kind] = {
                c: {"name": m["name"], **dict(m["parameters"])} for c, m in given.items()
            }
        if cells := entry.pop("cells", None):
            rows = (zip(cells["names"], values, strict=True) for values in cells["values"])
            entry["parameters"] = [{key: v for key, v in row if v is not None} for row in rows]
            del entry["grid"], entry["margins"], entry["both_signs"]
        variants |= entry.pop("variants", {})
        entries[name] = entry
    margins.pop("normal", None)
    found = {"seed": seed, "level": record["level"], "margins": margins, "experiments": entries}
    return found | ({"variants": variants} if variants else {})


def _readme(name: str, run: saved.SavedRun) -> str:
    lines = []
    for each, record in run.experiments.items():
        entry, sizes = record["experiment"], (f"{n:,}" for n in record["experiment"]["n"])
        commit = f", commit {record['commit'][:7]}" if record["commit"] else ""
        lines.append(
            f"- `{each}`: the tests {', '.join(entry['tests'])} on the model `{entry['model']}`, "
            f"at n = {', '.join(sizes)}, with {entry['replicates']:,} replicates and seed "
            f"{entry['seed']}. Made by sparsedep {record['version']}{commit}"
            f"{', with changes' if record['modified'] else ''}.\n"
        )
    if caveat := touch_note(run):
        lines.append(f"\nNote that {caveat}.\n")
    return (
        f"# The saved run `{name}`\n\n"
        "These are the tables of a simulation study of tests for sparse dependence.\n\n"
        f"{''.join(lines)}\n"
        "`power/` and `pvalues/` hold tab-separated tables, and `run.json` the settings,\n"
        "versions, commits and digests of the code behind them. `config.yaml` simulates them\n"
        "again, with any tests and models of the author's own in `code/`.\n"
        "`sha256sum -c SHA256SUMS` checks the files.\n\n"
        f"With this folder in `runs/`, `sparsedep study --config run={name}` draws from it, and\n"
        f"`sparsedep compare {name}` compares it with your own results.\n"
    )
