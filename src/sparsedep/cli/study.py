"""`sparsedep study`: the packaged workflow, run in the current folder."""

import re
from pathlib import Path

from sparsedep.cli import launcher

PACKAGE = Path(__file__).parents[1]
SHIPPED = re.compile(r"(--[\w-]+=)?((config|workflow/profiles)/.+)")


def run(args: list[str]) -> int:
    """Hand `args` to Snakemake. A config/config.yaml in this folder extends the packaged one."""
    root = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
    args = [_shipped_if_missing(arg, root) for arg in args]
    if Path("config/config.yaml").is_file() and Path.cwd() != root:
        args = _with_config_first(args, "config/config.yaml")
    return launcher.run(["--snakefile", str(root / "Snakefile"), *args])


def _shipped_if_missing(arg: str, root: Path) -> str:
    """So that `--configfile config/quick.yaml` means the same here as in a checkout."""
    match = SHIPPED.fullmatch(arg)
    if match and not Path(match[2]).exists() and (root / match[2]).exists():
        return f"{match[1] or ''}{root / match[2]}"
    return arg


def _with_config_first(args: list[str], file: str) -> list[str]:
    """Snakemake keeps only the last --configfile option, so the files go in one."""
    for index, arg in enumerate(args):
        option, _, value = arg.partition("=")
        if option in ("--configfile", "--configfiles"):
            return [*args[:index], option, file, *filter(None, [value]), *args[index + 1 :]]
    return [f"--configfile={file}", *args]
