"""Snakemake's command line, made to accept `--config n=...`.

Snakemake 9 refuses one-letter keys there (its issue 3015) before it reads the Snakefile, so `n`
is passed on as `sample_size`. The Makefile's environment starts `snakemake` through this module.
"""

import os
import sys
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


def command(args: list[str]) -> list[str]:
    """Give the command that starts Snakemake with these arguments.

    -P keeps the working folder's files, such as a random.py, from hiding Python's own.
    """
    return [sys.executable, "-P", "-m", "snakemake", *translated(args)]


def run(args: list[str]) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    os.execv(sys.executable, command(args))


if __name__ == "__main__":
    run(sys.argv[1:])
