"""`sparsedep study`: the packaged workflow, run in the current folder."""

import argparse
import os
import re
import sys
from pathlib import Path

from sparsedep.cli import launcher, watch
from sparsedep.plugins.lookup import WORKFLOW

SHIPPED = re.compile(r"(--[\w-]+=)?((config|workflow/profiles)/.+)")
SNAKEFILE = f"--snakefile={WORKFLOW / 'Snakefile'}"
UNFILTERED = {"--verbose", "--printshellcmds", "-p", "--quiet", "-q", "--debug", "--debug-dag"}
HELP = """\
usage: sparsedep study [TARGET ...] [OPTION ...]

Run the simulation study in this folder, into results/. The settings are the paper's, and over
those the folder's config/config.yaml. Only what a change has outdated runs again.

targets, which come before the options:
  all                    the figures, tables and claims (the default)
  NAME                   the figure or table of that name, such as figure2
  figures, tables        all of those
  pvalues, null_law ...  the jobs up to that stage
  replication            a short report on the run, which needs LaTeX
  extensions             the research beyond the paper
  clean                  delete the study's files from results/

common options:
  -n, --dry-run          list the jobs that would run, and why
  --config KEY=VALUE ... change settings, as in --config n=1e4 seed=7
  --configfile FILE ...  merge in further settings; config/quick.yaml is a small run
  -f, --force            redo the targets
  -R, --forcerun X ...   redo X and all that follows, as in -R results/tests/hc
  --touch                accept the present results although code or packages have changed
  -c, --cores N          use N cores (default: all)
  -d, --directory DIR    work in that folder
  --verbose              show all that Snakemake prints

Every argument goes to Snakemake, and `snakemake --help` lists the rest."""


def run(args: list[str]) -> int:
    """Hand `args` to Snakemake. The folder's config/config.yaml extends the packaged one."""
    if {"-h", "--help"} & {*args}:
        print(HELP)
        return 0
    parser = argparse.ArgumentParser("sparsedep study", add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", type=Path, default=Path())
    folder = parser.parse_known_args([a for a in args if not re.match("-[^-d].", a)])[0].directory

    # Snakemake keeps only the last --configfile, so all the files go in one.
    files, args = launcher.config_files_apart([_shipped_if_missing(a) for a in args], SNAKEFILE)
    if own := _own_config(folder):
        files.insert(0, str(own.absolute()))
    if folder.resolve() != Path.cwd().resolve():
        print(f"note: {_which_config(folder, files)}", file=sys.stderr)
    if not _cores_are_chosen(args, folder):
        args = ["--cores=all", *args]
    args = [*(["--configfile", *files] if files else []), SNAKEFILE, *args]
    return launcher.run(args) if UNFILTERED & {*args} else watch.run(launcher.command(args), folder)


def _own_config(folder: Path) -> Path | None:
    own = folder / "config/config.yaml"
    return own if own.is_file() and folder.resolve() != WORKFLOW.resolve() else None


def _which_config(folder: Path, files: list[str]) -> str:
    """Say what a run in another folder is made from, which may not be what the user expects."""
    used = " and ".join(["the paper's config", *map(os.path.relpath, files)])
    if not _own_config(Path()):
        return f"the run in {folder} uses {used}."
    return (
        f"the run in {folder} uses {used}, and not this folder's config, tests or models. To keep "
        "a run while you try other settings here, use `sparsedep save NAME`."
    )


def _cores_are_chosen(args: list[str], folder: Path) -> bool:
    """A profile counts too: on a cluster, more cores would make each group of jobs ask for them."""
    options = "--(cores|jobs|profile|workflow-profile|executor)|-[cje]"
    profile = os.getenv("SNAKEMAKE_PROFILE") or (folder / "profiles/default").is_dir()
    return bool(profile) or any(re.match(options, arg) for arg in args)


def _shipped_if_missing(arg: str) -> str:
    """Make a path such as config/quick.yaml mean the packaged file, unless the folder has one."""
    match = SHIPPED.fullmatch(arg)
    if match and not Path(match[2]).exists() and (WORKFLOW / match[2]).exists():
        return f"{match[1] or ''}{WORKFLOW / match[2]}"
    return arg
