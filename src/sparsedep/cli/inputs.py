"""The options of `sparsedep test` that choose the data."""

import argparse
import re
import shlex
from collections.abc import Sequence
from pathlib import Path

_FILE_NAME = re.compile(r"-|.*\.(csv|tsv|txt|xlsx|parquet|feather|zip|b?gz|bz2|xz|zst)", re.I)
_SEVERAL_VALUES = ("--on", "--on2", "--scores", "--sign", "--noise-width")


class _Store(argparse.Action):
    """Store a value, and keep a note if it replaces another."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        if (earlier := namespace.given.get(self.dest, values)) != values:
            namespace.replaced.append(
                f"{option_string} {earlier} was replaced by a later {values}."
            )
        namespace.given[self.dest] = values
        setattr(namespace, self.dest, values)


def add_data_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that choose the data. Each is stored under its field's name in `Request`."""
    parser.register("action", None, _Store)  # also for the options that are added later
    add = parser.add_argument_group("data").add_argument
    add("file", metavar="FILE", help="text, xlsx, Parquet or Feather; - for standard input")
    add("file2", metavar="FILE2", nargs="?", help="the file that y comes from")
    add("more_files", nargs="*", help=argparse.SUPPRESS)
    add("--x", metavar="COL", required=True, help="name of the first column")
    add("--y", metavar="COL", required=True, help="name of the second column")
    add("--where", metavar="COL=VALUE", action="append", help="keep these rows; != drops them")
    add(
        "--scores",
        metavar="KIND",
        action="append",
        help="what the columns hold, once or for each: z, p, log10p (-log10 p) or signed-log10p",
    )
    add("--sign", metavar="COL", action="append", help="take the scores' signs from this column")
    add("--no-header", action="store_true", help="take columns by number, from 1")

    add = parser.add_argument_group("joining two files").add_argument
    add("--on", metavar="ID", action="append", help="one or more id columns (default: row names)")
    add("--on2", metavar="ID", action="append", help="their names in FILE2, if they differ")
    add(
        "--universe",
        metavar="N",
        type=int,
        help="N rows were tested, and the files list only their significant ones",
    )
    add(
        "--loose-ids",
        action="store_true",
        help="also match ids that differ in case, padding, a prefix or the like",
    )
    add("--alleles", metavar="EFFECT,OTHER", help="align y's sign by these columns")
    add("--alleles2", metavar="EFFECT,OTHER", help="their names in FILE2")

    add = parser.add_argument_group("file forms (give once, or once for each file)").add_argument
    add("--decimal", metavar="MARK", action="append", help="'.' or ',' (default: detected)")
    add("--encoding", metavar="NAME", action="append", help="code page of text that is not Unicode")
    add("--sheet", metavar="NAME", action="append", help="default: the sheet with the columns")


def parse(parser: argparse.ArgumentParser, args: Sequence[str]) -> argparse.Namespace:
    """Parse options and files in any order, with the files as `files` and notes as `replaced`."""
    options = argparse.Namespace(given={}, replaced=[])
    parser.parse_intermixed_args(_one_value_each(args), options)
    if options.more_files:
        parser.error(_too_many_files(options))
    options.files = (options.file,) if options.file2 is None else (options.file, options.file2)
    return options


def _too_many_files(options: argparse.Namespace) -> str:
    files = [options.file, options.file2, *options.more_files]
    if strays := [word for word in options.more_files if not _is_file(word)]:
        return f"unrecognized arguments: {' '.join(strays)}"
    given = ["--x", options.x, "--y", options.y, *(f"--on={name}" for name in options.on or ())]
    return (
        f"sparsedep tests pairs of columns, so it takes one file or two, not {len(files)}. "
        "To test every pair of files, use a loop:\n"
        f"  set -- {shlex.join(files)}\n"
        "  for a; do shift; for b; do\n"
        f'    sparsedep test "$a" "$b" {shlex.join(given)}\n'
        "  done; done"
    )


def _one_value_each(args: Sequence[str]) -> list[str]:
    """Spell `--on A B` as `--on A --on=B`. With nargs="+", --on would swallow the files after it.

    >>> _one_value_each(["--on", "CHR", "POS", "a.csv", "b"])
    ['--on', 'CHR', '--on=POS', 'a.csv', 'b']
    """
    words, option = list(args), None
    for i, word in enumerate(args):
        if i and args[i - 1] in _SEVERAL_VALUES:
            option = args[i - 1]
        elif option and not word.startswith("-") and not _is_file(word):
            words[i] = f"{option}={word}"
        else:
            option = None
    return words


def _is_file(word: str) -> bool:
    return bool(_FILE_NAME.fullmatch(word)) or (Path(word).exists() and not Path(word).is_dir())
