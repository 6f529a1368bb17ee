"""`sparsedep power`: the power of the tests at given n, or the n at which they reach a power."""

import argparse
import json
import math
import sys
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

import sparsedep
from sparsedep.analysis.paths import FORMATS, check_plot_path
from sparsedep.analysis.request import DEFAULT_METHODS
from sparsedep.cli.progress import ProgressLine
from sparsedep.cli.subcommand import Commands
from sparsedep.plugins import catalog

if TYPE_CHECKING:
    from sparsedep.api.planning import Power, SampleSize


def run(options: argparse.Namespace) -> int:
    """Answer the question that the options ask, and return the command's exit status."""
    catalog.check_methods(methods := list(dict.fromkeys(options.methods or DEFAULT_METHODS)))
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

    curves: dict[str, Sequence[Power]] = {}
    found: list[tuple[str, Power | SampleSize, str]] = []
    try:
        for method in methods:
            if sizes := sorted(set(options.n or ())):
                curves[method] = [sparsedep.power(n, mixture, method, **keywords) for n in sizes]
                found += [(method, each, _power(each)) for each in curves[method]]
            else:
                size = sparsedep.sample_size(mixture, method, **keywords)
                curves[method] = size.curve
                found.append((method, size, _size(size)))
    finally:
        progress.show("")
    limit = {}
    if goal:  # more rows never hurt the best rank test, so this bound holds at every n searched
        bound = sparsedep.rank_power_bound(goal["max_n"], mixture.epsilon, options.level)
        limit = {"rank_power_bound": bound}
    if options.json:
        results = [{"method": method, **asdict(each)} for method, each, _ in found]
        print(json.dumps(question | {"seed": options.seed, "results": results} | limit, indent=2))
    else:
        lines = [f"{method:{max(map(len, methods))}}  {words}" for method, _, words in found]
        print(f"{heading}, seed = {options.seed}", "", *lines, sep="\n")
        print("\nIn brackets: 95% intervals.")
        if goal and bound < options.power:
            print(_beyond_ranks(bound, goal["max_n"]))
    if options.plot is not None:
        from sparsedep.analysis.power_plot import save

        save(curves, goal.get("power"), heading, options.plot)
    return 0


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
        f"\nNo rank test can reach the target with up to {n:,} rows. At this epsilon, its power is"
        f"\nproved to be at most {rounded_up:.3f}, whatever rho is."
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
