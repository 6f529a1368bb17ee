"""`sparsedep study`: the packaged workflow, run in the current folder."""

import argparse
import re
from pathlib import Path

from sparsedep.cli import launcher, watch
from sparsedep.plugins.lookup import PACKAGE

ROOT = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
SHIPPED = re.compile(r"(--[\w-]+=)?((config|workflow/profiles)/.+)")
SNAKEFILE = f"--snakefile={ROOT / 'Snakefile'}"
# These are Snakemake's defaults. A user's profile with fewer would leave results out of date.
TRIGGERS = ("--rerun-triggers", "code", "input", "mtime", "params", "software-env")
UNFILTERED = {"--verbose", "--printshellcmds", "-p", "--quiet", "-q", "--debug", "--debug-dag"}


def run(args: list[str]) -> int:
    """Hand `args` to Snakemake. The folder's config/config.yaml extends the packaged one."""
    parser = argparse.ArgumentParser("sparsedep study", add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", type=Path, default=Path())
    folder = parser.parse_known_args([a for a in args if not re.match("-[^-d].", a)])[0].directory

    # Snakemake keeps only the last --configfile, so all the files go in one.
    files, args = _config_files_apart([_shipped_if_missing(arg) for arg in args])
    if (own := folder / "config/config.yaml").is_file() and folder.resolve() != ROOT.resolve():
        files.insert(0, str(own.absolute()))
    if not any(
        re.match("--(cores|jobs|profile|workflow-profile|executor)|-[cje]", a) for a in args
    ):
        args = ["--cores=all", *args]
    args = [*(["--configfile", *files] if files else []), *TRIGGERS, SNAKEFILE, *args]
    return launcher.run(args) if UNFILTERED & {*args} else watch.run(launcher.command(args), folder)


def _shipped_if_missing(arg: str) -> str:
    """Make a path such as config/quick.yaml mean the packaged file, unless the folder has one."""
    match = SHIPPED.fullmatch(arg)
    if match and not Path(match[2]).exists() and (ROOT / match[2]).exists():
        return f"{match[1] or ''}{ROOT / match[2]}"
    return arg


def _config_files_apart(args: list[str]) -> tuple[list[str], list[str]]:
    """Split the arguments into the files of every --configfile, and all the others."""
    files, others, listing = [], [], False
    for arg in args:
        option, _, value = arg.partition("=")
        if option in ("--configfile", "--configfiles"):
            files += [value] if value else []
            listing = not value
            others.append(SNAKEFILE)  # in its place, so that the option before it still ends here
        elif listing and not arg.startswith("-"):
            files.append(arg)
        else:
            listing = False
            others.append(arg)
    return files, others
