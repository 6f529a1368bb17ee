"""`sparsedep test`: run the tests on two columns of the user's files."""

import argparse
import os
import sys
import textwrap
from dataclasses import fields, replace
from pathlib import Path

from sparsedep.analysis.paths import FORMATS, check_path, check_plot_path
from sparsedep.analysis.request import DEFAULT_METHODS, FDR, Request
from sparsedep.api.choices import NULLS
from sparsedep.cli import inputs
from sparsedep.cli.progress import ProgressLine
from sparsedep.cli.subcommand import Commands
from sparsedep.plugins import catalog

_DESCRIPTION = """\
Test whether two columns move together, even in a small share of the rows.
Rows must be independent of each other (or see --null), and signs aligned."""

_EXAMPLES = """\
examples:
  sparsedep test scores.csv --x z1 --y z2
  sparsedep test a.tsv.gz b.xlsx --x stat --y stat --on gene --plot ranks.png
  sparsedep test p.tsv --x p1 --y p2 --on gene --scores p --rows hits.tsv
  sparsedep test a.csv b.csv --x p --y p --scores p --sign logFC --rows hits.tsv
  sparsedep test up1.csv up2.csv --x logFC --y logFC --on gene --universe 12000"""


def run(options: argparse.Namespace) -> int:
    """Check the options, run the analysis, and write the report, the rows and the plot."""
    options.methods = options.methods and tuple(options.methods)
    if options.rows is not None and options.fdr is None:
        options.fdr = FDR
    request = Request(**{field.name: getattr(options, field.name) for field in fields(Request)})
    if options.workers is not None and options.workers < 1:
        raise ValueError(f"--workers must be at least 1, not {options.workers}")
    if options.plot is not None:
        check_plot_path(options.plot, request.files)
    if options.plain_ids and options.rows is None:
        raise ValueError("--plain-ids is about the file of rows, so it needs --rows")
    if options.rows is not None:
        check_path("the rows", options.rows, request.files)
        if options.plot and Path(options.rows).resolve() == Path(options.plot).resolve():
            raise ValueError("--rows and --plot name the same file")

    progress = ProgressLine(sys.stderr)
    try:
        progress.show("reading the data")
        from sparsedep.analysis.analysis import analyse
        from sparsedep.analysis.report import as_json, as_text
        from sparsedep.analysis.rows_file import save_rows

        ids = bool(options.rows or options.plot)
        analysis = analyse(request, options.workers or _cores(), progress, ids)
        written = save_rows(analysis, options.rows, options.plain_ids) if options.rows else []
        analysis = replace(analysis, notes=(*analysis.notes, *written, *options.replaced))
        progress.show("")
        # Printed first, so that a failure to draw does not lose the result.
        print((as_json if options.json else as_text)(analysis), end="", flush=True)
        if options.plot is not None:
            progress.show("drawing the plot")
            from sparsedep.analysis.plot import save_plot

            save_plot(analysis, options.plot)
    finally:
        progress.show("")
    return 0


def _cores() -> int:
    """Count the cores this process may use, which on a cluster are fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _method_list() -> str:
    groups: dict[str, list[str]] = {}
    for name in catalog.names():
        groups.setdefault(catalog.traits(name).margins, []).append(name)
    lines = [f"for {margins} margins: {', '.join(names)}" for margins, names in groups.items()]
    wrapper = textwrap.TextWrapper(78, initial_indent="  ", subsequent_indent="      ")
    return "\n".join(["methods:", *map(wrapper.fill, lines)])


def add_parser(commands: Commands) -> None:
    """Add `test` to the subcommands."""
    parser = commands.add_parser(
        "test",
        help="test two columns of your own files for dependence",
        read=inputs.parse,
        usage="%(prog)s FILE [FILE2] --x COL --y COL [options]",
        description=_DESCRIPTION,
        epilog=f"{_method_list()}\n\n{_EXAMPLES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    inputs.add_data_options(parser)

    add = parser.add_argument_group("tests").add_argument
    add(
        "--method",
        dest="methods",
        metavar="NAME",
        nargs="+",
        action="extend",
        help=f"tests to run (default: {' '.join(DEFAULT_METHODS)})",
    )
    default = " (default: %(default)s)"
    add(
        "--alternative",
        choices=catalog.ALTERNATIVES,
        default=Request.alternative,
        help="sign of the dependence" + default,
    )
    add(
        "--tail",
        choices=catalog.TAILS,
        default=Request.tail,
        help="the end that holds the hits: low for p-values, high for |z|" + default,
    )
    add(
        "--null",
        choices=NULLS,
        default=Request.null,
        help="shift for linked rows in FILE's order, signs for shared standard errors" + default,
    )
    add("--resamples", metavar="B", type=int, help="resample B times, instead of a numerical law")
    add("--seed", metavar="S", type=int, default=Request.seed, help="for draws and ties" + default)
    add("--epsilon", metavar="E", type=float, help="share of dependent rows, for the lrt tests")
    add("--rho", metavar="R", type=float, help="their correlation, for the lrt tests")
    add("--workers", metavar="N", type=int, help="threads (default: all cores)")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--plot", metavar="PATH", help=f"draw where the dependence lies ({', '.join(FORMATS)})")

    add = parser.add_argument_group("shared rows").add_argument
    add("--rows", metavar="PATH", help="write the shared rows, strongest first (tsv or csv)")
    add("--fdr", metavar="Q", type=float, help=f"their false discovery rate (default: {FDR})")
    add(
        "--plain-ids",
        action="store_true",
        help="write ids as they are, unguarded from spreadsheets",
    )
    add(
        "--noise-correlation",
        metavar="R",
        type=_number_or_word,
        help="of the noise in signed scores, as from a common control (default: fit)",
    )
    add(
        "--noise-width",
        metavar="W",
        type=_number_or_word,
        action="append",
        help="of the noise in scores: fit, or a number, once or for each (default: 1)",
    )
    parser.set_defaults(run=run)
