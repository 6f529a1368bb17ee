"""What a set of results was made with."""

import json
import platform
import subprocess
from importlib import metadata
from pathlib import Path

from sparsedep.files import write_text
from sparsedep.study import records
from sparsedep.study.job import located

FORMAT_VERSION = 1  # of the p-value and power tables
PACKAGES = ("sparsedep", "numpy", "scipy", "numba", "pandas", "matplotlib", "seaborn", "snakemake")


def environment() -> dict[str, object]:
    """Give Python's version, our commit, and the commit of the working folder if git holds it."""
    root = Path(__file__).parents[3]
    if (root / ".git").exists() and (root / "Snakefile").exists():
        ours = _commit(root)
    else:  # a git install knows its commit, but a wheel has only its version
        package = _installed("sparsedep")
        origin = json.loads((package and package.read_text("direct_url.json")) or "{}")
        ours = {"commit": origin.get("vcs_info", {}).get("commit_id"), "modified": None}
    return ours | {
        "folder": _commit(Path.cwd()),
        "version": getattr(_installed("sparsedep"), "version", None),
        "python": platform.python_version(),
    }


def record(config: dict[str, object], files: list[str], copies: list[Path]) -> dict[str, object]:
    """Describe what `files` were made with. `copies` are their paths in this job."""
    made = {file: records.read(copy) for file, copy in zip(files, copies, strict=True)}
    return {
        "format_version": FORMAT_VERSION,
        **environment(),
        **records.joined(made.values()),
        "packages": {name: getattr(_installed(name), "version", None) for name in PACKAGES},
        "files": files,
        "checksums": {file: each["checksums"][Path(file).name] for file, each in made.items()},
        "config": config,
    }


def amend(results: Path) -> None:
    """Copy into each provenance what --touch has changed in the records of its files."""
    for file in results.glob("provenance*.json"):
        if not records.fault(file):
            found = json.loads(file.read_bytes())
            found.pop("touched", None)
            made = records.joined(records.read(located(results, each)) for each in found["files"])
            write(file, found | made | {"packages": found["packages"]})
            records.write([file], records.read(file))


def write(file: Path, found: dict[str, object]) -> None:
    """Write a provenance."""
    write_text(file, json.dumps(found, indent=1, ensure_ascii=False) + "\n")


def _commit(folder: Path) -> dict[str, object]:
    """Results and the manual do not count as changes."""
    if not (commit := _git(folder, "rev-parse", "HEAD")):
        return {"commit": None, "modified": None}
    spared = [f":!{name}" for name in ("docs", "results", "runs", "workflow/runs", ".snakemake")]
    return {"commit": commit, "modified": bool(_git(folder, "status", "--porcelain", ".", *spared))}


def _git(root: Path, *arguments: str) -> str:
    try:
        done = subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""


def _installed(name: str) -> metadata.Distribution | None:
    return next(iter(metadata.distributions(name=name)), None)
