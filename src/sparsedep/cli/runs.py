"""`sparsedep save` and `sparsedep compare`: keeping a run, and setting two side by side."""

import argparse
import json
import re
import sys
from pathlib import Path

from sparsedep.cli.subcommand import Commands
from sparsedep.plugins.lookup import WORKFLOW
from sparsedep.study import CURRENT, saved

RESULTS = Path("results")
_COMPARE = """\
List what differs between two runs, and judge their power: identical, the same within Monte Carlo
error, or different. The exit status is 0, 0 or 1, and 2 if the runs cannot be compared."""


def add_parsers(commands: Commands) -> None:
    """Add `save` and `compare` to the subcommands."""
    parser = commands.add_parser(
        "save",
        help="keep the present results as a saved run",
        description="Write the tables of results/, and what they were made from, to runs/NAME.",
    )
    parser.add_argument("name", metavar="NAME", help="a new name, or a new folder's path with a /")
    parser.add_argument("--experiment", metavar="E", nargs="+", default=[], help="default: all")
    parser.set_defaults(run=save)

    parser = commands.add_parser("compare", help="compare two runs", description=_COMPARE)
    parser.add_argument("a", metavar="A", help="a saved run's name, or a folder's path with a /")
    parser.add_argument("b", metavar="B", nargs="?", default=CURRENT, help="default: results/")
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.set_defaults(run=compare)


def save(options: argparse.Namespace) -> int:
    """Save the run, under a name that the config's `run` can take."""
    from sparsedep.runs import saving
    from sparsedep.study.config_files import shipped

    name = options.name
    folder = Path(name) if "/" in name else Path("runs", name)
    if not re.fullmatch(saved.NAME, folder.name):
        raise ValueError(f"a run's name is a letter, then letters, digits, _ or -, not {name!r}")
    if name == CURRENT or ("/" not in name and (WORKFLOW / "workflow/runs" / name).exists()):
        raise ValueError(f"the name {name} is taken by one of sparsedep's own runs; choose another")
    names = saving.save(folder, RESULTS, options.experiment, list(shipped(WORKFLOW)["experiments"]))
    size = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
    print(f"Saved {', '.join(names)} in {folder}/ ({size / 1e6:.1f} MB).")
    if note := saving.touch_note(saved.opened(folder)):
        print(f"note: {note}.", file=sys.stderr)
    return 0


def compare(options: argparse.Namespace) -> int:
    """Print the comparison, and give 1 if the runs are different."""
    from sparsedep.runs import comparison

    found = comparison.compare(_opened(options.a), _opened(options.b))
    print(json.dumps(found, indent=1) if options.json else "\n".join(comparison.as_text(found)))
    return int(found["verdict"] == comparison.DIFFERENT)


def _opened(name: str) -> saved.SavedRun:
    from sparsedep.runs import present

    if "/" not in name:
        return present.current(RESULTS) if name == CURRENT else saved.find(name, WORKFLOW)
    folder = Path(name)
    is_saved = any((folder / file).exists() for file in ("run.json", "SHA256SUMS"))
    return saved.opened(folder) if is_saved else present.opened(folder)
