"""`sparsedep init`: a small working folder with the study of docs/own-study.md."""

import argparse
from pathlib import Path

from sparsedep.cli.subcommand import Commands
from sparsedep.plugins.lookup import WORKFLOW

FILES = (
    "config/config.yaml",
    "methods/quadrant.py",
    "methods/oracle.py",
    "models/tilted.py",
    "article.tex",
)


def add_parser(commands: Commands) -> None:
    """Add `init` to the subcommands."""
    parser = commands.add_parser(
        "init",
        help="write a small study with a test and a model of your own",
        description="Write a small study of your own. No file is overwritten.",
    )
    parser.add_argument("folder", nargs="?", type=Path, default=Path(), help="default: this one")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Write those of the starter's files that the folder does not hold yet."""
    folder = options.folder
    for name in FILES:
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        text = (WORKFLOW / "workflow/starter" / name).read_bytes()
        try:
            with path.open("xb") as file:
                file.write(text)
            print(f"Wrote {path}")
        except FileExistsError:
            print(f"Kept {path}, which exists")
    print(f"Next, run `sparsedep study` in {'this folder' if folder == Path() else folder}.")
    return 0
