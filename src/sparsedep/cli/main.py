"""Entry point: choose the subcommand, and turn failures into a message and an exit status."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from sparsedep.cli import init, power, runs, study, test
from sparsedep.cli.subcommand import Subcommand

BAD_INPUT = 2
INTERRUPTED = 130  # 128 + SIGINT, as shells report it
PIPE_CLOSED = 141  # 128 + SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command `sparsedep` with these arguments, and give its exit status."""
    args = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A column name that the terminal cannot show must not lose the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(args)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("sparsedep: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more on exit, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except (ValueError, OSError, MemoryError) as error:
        print(f"sparsedep: error: {_describe(error)}", file=sys.stderr)
        return BAD_INPUT
    return status


def _dispatch(args: list[str]) -> int:
    parser = _parser()
    try:
        options = parser.parse_args(args)
    except SystemExit as stop:  # argparse has printed the help or a usage error
        return int(stop.code or 0)
    if options.version:
        print(f"sparsedep {_version()}")
        return 0
    if "run" not in options:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    return int(options.run(options))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sparsedep",
        description="Tests for sparse positive dependence.",
        epilog="Run 'sparsedep COMMAND --help' for a command's options.",
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", parser_class=Subcommand)
    test.add_parser(commands)
    power.add_parser(commands)
    init.add_parser(commands)
    commands.add_parser("study", help="run the simulation study with Snakemake", read=_study)
    runs.add_parsers(commands)
    return parser


def _study(_: argparse.ArgumentParser, args: Sequence[str]) -> argparse.Namespace:
    """Leave all the arguments of `sparsedep study` unread, as they are Snakemake's."""
    return argparse.Namespace(run=lambda _: study.run(list(args)))


def _version() -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version("sparsedep")
    except PackageNotFoundError:
        return "(not installed, run from source)"


def _describe(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "not enough memory"
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return str(error)
