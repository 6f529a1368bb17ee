"""What a set of results was made with."""

import json
import platform
import subprocess
from importlib import metadata
from pathlib import Path

FORMAT_VERSION = 1  # of the p-value and power tables
PACKAGES = ("sparsedep", "numpy", "scipy", "numba", "pandas", "matplotlib", "seaborn", "snakemake")


def record(config: dict[str, object], files: list[str]) -> dict[str, object]:
    """Describe the commit, the versions and the resolved `config` with which `files` were made."""
    return {
        "format_version": FORMAT_VERSION,
        **_source(),
        "python": platform.python_version(),
        "packages": {name: getattr(_installed(name), "version", None) for name in PACKAGES},
        "files": files,
        "config": config,
    }


def _source() -> dict[str, object]:
    """The commit of a checkout or of a git install. A wheel has only its version."""
    root = Path(__file__).parents[3]
    if (root / ".git").exists() and (root / "Snakefile").exists():
        changes = _git(root, "status", "--porcelain", "--", ".", ":!docs")
        return {"commit": _git(root, "rev-parse", "HEAD") or None, "modified": bool(changes)}
    package = _installed("sparsedep")
    origin = json.loads((package and package.read_text("direct_url.json")) or "{}")
    return {"commit": origin.get("vcs_info", {}).get("commit_id"), "modified": None}


def _git(root: Path, *arguments: str) -> str:
    try:
        done = subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""


def _installed(name: str) -> metadata.Distribution | None:
    return next(iter(metadata.distributions(name=name)), None)
