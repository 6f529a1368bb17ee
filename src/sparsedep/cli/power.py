"""`sparsedep power`: the power of the tests at given n, or the n at which they reach a power."""

import argparse
import json
import math
import sys
import textwrap
import warnings
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NamedTuple

import sparsedep
from sparsedep.analysis.paths import FORMATS, check_plot_path
from sparsedep.analysis.request import DEFAULT_METHODS, RESAMPLES
from sparsedep.api.choices import check_methods
from sparsedep.cli.progress import ProgressLine
from sparsedep.cli.subcommand import Commands
from sparsedep.plugins import catalog

if TYPE_CHECKING:
    from sparsedep.api.planning import Power, SampleSize
    from sparsedep.mixture import Mixture


class _Answer(NamedTuple):
    """What was found for one test."""

    lines: Sequence[tuple["Power | SampleSize", str]]  # each result, and the same in words
    curve: Sequence["Power"]
    warnings: list[str]


def run(options: argparse.Namespace) -> int:
    """Answer the question that the options ask, and return the command's exit status."""
    check_methods(methods := list(dict.fromkeys(options.methods or DEFAULT_METHODS)))
    if options.n and options.max_n:
        raise ValueError("--max-n limits the search for n, so it does not go with --n")
    if options.seed < 0:
        raise ValueError(f"--seed must be 0 or more, not {options.seed}")
    if options.plot is not None:
        check_plot_path(options.plot, ())
    mixture, progress = sparsedep.Mixture(options.epsilon, options.rho), ProgressLine(sys.stderr)
    given = {key: getattr(options, key) for key in ("level", "alternative", "replicates")}
    goal = {} if options.n else {"power": options.power, "max_n": options.max_n or 10**6}
    question = {"epsilon": mixture.epsilon, "rho": mixture.rho, **goal, **given}
    keywords = {**goal, **given, "rng": options.seed, "progress": progress}
    heading = ", ".join(f"{key} = {value}" for key, value in question.items())

    try:
        answers = {method: _answer(method, mixture, options.n, keywords) for method in methods}
    finally:
        progress.show("")
    limit = {}
    if goal:  # more rows never hurt the best rank test, so this bound holds at every n searched
        bound = sparsedep.rank_power_bound(goal["max_n"], mixture.epsilon, options.level)
        limit = {"rank_power_bound": bound}
    found = [(method, *line) for method, answer in answers.items() for line in answer.lines]
    doubts = [text for answer in answers.values() for text in answer.warnings]
    if options.json:
        results = [{"method": method, **asdict(each)} for method, each, _ in found]
        report = {"seed": options.seed, "results": results, **limit, "warnings": doubts}
        print(json.dumps(question | report, indent=2))
    else:
        lines = [f"{method:{max(map(len, methods))}}  {words}" for method, _, words in found]
        print(f"{heading}, seed = {options.seed}", "", *lines, sep="\n")
        remarks = ["In brackets: 95% intervals."]
        if goal and bound < options.power:
            remarks.append(_beyond_ranks(bound, goal["max_n"]))
        for text in remarks + [f"WARNING: {text}" for text in doubts]:
            print("", textwrap.fill(text, 100, break_on_hyphens=False), sep="\n")
    if options.plot is not None:
        from sparsedep.analysis.power_plot import save

        curves = {method: answer.curve for method, answer in answers.items()}
        save(curves, goal.get("power"), heading, options.plot)
    return 0


def _answer(
    method: str, mixture: "Mixture", sizes: list[int] | None, keywords: dict[str, Any]
) -> _Answer:
    """Find the test's power at each of `sizes` or, without any, the size that it needs."""
    from sparsedep.api.reach import ReachWarning, reach_warnings

    lines: Sequence[tuple[Power | SampleSize, str]]
    curve: Sequence[Power]
    n: int | None
    with warnings.catch_warnings():
        # That warning is about the library's number of resamples. `sparsedep test` has its own.
        warnings.simplefilter("ignore", ReachWarning)
        if sizes:
            curve = [sparsedep.power(n, mixture, method, **keywords) for n in sorted(set(sizes))]
            lines, n = [(each, _power(each)) for each in curve], min(sizes)
        else:
            size = sparsedep.sample_size(mixture, method, **keywords)
            lines, curve, n = [(size, _size(size))], size.curve, size.n
    reasons = reach_warnings(
        method, keywords["level"], n, default_resamples=RESAMPLES, option="--resamples"
    )
    return _Answer(lines, curve, reasons)


def _power(found: "Power") -> str:
    return f"power {found.power:.3f} ({found.lower:.3f} to {found.upper:.3f}) at n = {found.n:,}"


def _size(found: "SampleSize") -> str:
    last = found.curve[-1]
    if found.n:
        upper = f"{found.upper:,}" if found.upper else f"over {last.n:,}"
        return f"n = {found.n:,} ({found.lower:,} to {upper})"
    verdict = "is shown to reach" if found.lower else "reaches"
    return f"no n up to the limit {verdict} the target: {_power(last)}"


def _beyond_ranks(bound: float, n: int) -> str:
    rounded_up = math.ceil(1000 * bound) / 1000
    return (
        f"No rank test can reach the target with up to {n:,} rows. At this epsilon, the power of "
        f"every rank test is proved to be at most {rounded_up:.3f}, whatever rho is."
    )


def count(text: str) -> int:
    """Read a positive whole number, which may be written as 1e5."""
    if not ((value := float(text)).is_integer() and value >= 1):
        raise ValueError(text)
    return int(value)


def add_parser(commands: Commands) -> None:
    """Add `power` to the subcommands."""
    parser = commands.add_parser(
        "power",
        help="find the tests' power, or the rows that they need",
        description="Find how many rows the tests need or, with --n, their power.",
        epilog="example: sparsedep power --epsilon 0.01 --rho 0.999 --method hc_rank pearson",
    )
    add, default = parser.add_argument, " (default: %(default)s)"
    add("--epsilon", metavar="E", type=float, required=True, help="share of dependent rows")
    add("--rho", metavar="R", type=float, required=True, help="their correlation")
    tests = f"tests (default: {' '.join(DEFAULT_METHODS)})"
    add("--method", dest="methods", metavar="NAME", nargs="+", action="extend", help=tests)
    either = parser.add_mutually_exclusive_group().add_argument
    either("--n", type=count, nargs="+", action="extend", help="give the power at these n")
    either("--power", metavar="P", type=float, default=0.8, help="power to reach" + default)
    add("--max-n", metavar="N", type=count, help="limit of the search (default: 1e6)")
    add("--level", metavar="A", type=float, default=0.05, help="of the tests" + default)
    add("--alternative", choices=catalog.ALTERNATIVES, default="greater", help="sign" + default)
    add("--replicates", metavar="B", type=count, default=1000, help="for each n" + default)
    add("--seed", metavar="S", type=int, default=0, help="for all draws" + default)
    add("--json", action="store_true", help="print JSON instead of text")
    add("--plot", metavar="PATH", help=f"draw power against n ({', '.join(FORMATS)})")
    parser.set_defaults(run=run)
