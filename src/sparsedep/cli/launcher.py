"""Snakemake's command line, made to accept `--config n=...`.

Snakemake 9 refuses one-letter keys there (its issue 3015) before it reads the Snakefile, so `n`
is passed on as `sample_size`. The Makefile's environment starts `snakemake` through this module.
"""

import os
import sys
import tempfile
from pathlib import Path
from typing import NoReturn


def translated(args: list[str]) -> list[str]:
    """Spell `n=` as `sample_size=` among the values of --config."""
    result, in_config = [], False
    for arg in args:
        if arg.startswith("-"):
            in_config = arg in ("--config", "-C")
            result.append(arg.replace("--config=n=", "--config=sample_size=", 1))
        else:
            result.append(f"sample_size{arg[1:]}" if in_config and arg.startswith("n=") else arg)
    return result


def config_files_apart(args: list[str], filler: str) -> tuple[list[str], list[str]]:
    """Split the arguments into the files of every --configfile, and all the others.

    The option `filler` takes the place of each, so that the option before it still ends there.
    """
    files, others, listing = [], [], False
    for arg in args:
        option, _, value = arg.partition("=")
        if option in ("--configfile", "--configfiles"):
            files += [value] if value else []
            listing = not value
            others.append(filler)
        elif listing and not arg.startswith("-"):
            files.append(arg)
        else:
            listing = False
            others.append(arg)
    return files, others


def _provide_for_caches() -> None:
    """Snakemake and Matplotlib write under the home folder. Without one, they get a place here."""
    try:
        (cache := Path(os.getenv("XDG_CACHE_HOME") or Path.home() / ".cache")).mkdir(exist_ok=True)
        tempfile.TemporaryFile(dir=cache).close()
    except (OSError, RuntimeError):
        os.environ["XDG_CACHE_HOME"] = str(Path(".snakemake/cache").absolute())
        os.environ.setdefault("MPLCONFIGDIR", os.environ["XDG_CACHE_HOME"])


def command(args: list[str]) -> list[str]:
    """Give the command that starts Snakemake with these arguments.

    -P keeps the working folder's files, such as a random.py, from hiding Python's own. A config
    that is not valid YAML is refused here, as Snakemake's message would name neither file nor line.
    """
    from sparsedep.study import config_files  # the other commands should not wait for YAML

    for file in config_files_apart(args, "")[0]:
        config_files.read(file)
    _provide_for_caches()
    return [sys.executable, "-P", "-m", "snakemake", *translated(args)]


def run(args: list[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    os.execv(sys.executable, command(args))


if __name__ == "__main__":
    try:
        run(sys.argv[1:])
    except (OSError, ValueError) as error:
        sys.exit(f"Cannot start: {error}")
