"""The cost of testing a user's data and naming its rows, beside Spearman's correlation."""

import sys
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

from sparsedep import Mixture, dependence_test, draw_pairs, shared_rows
from sparsedep.render.blocks import Table
from sparsedep.sample import Floats

from . import timing

COMMAND = "import sys; from sparsedep.cli.main import main; sys.exit(main())"
# The γ at β = 0.6. A large p-value stops the draws early, and a tiny one is bounded without any.
DATA = {"independent": None, "weak": 0.7, "strong": 1.5}


def compare(n: int, folder: Path) -> Table:
    """Time the public calls and the command on n rows, writing their input files in `folder`."""
    full = n >= 10**5  # smaller sizes only time the start-up, so once is enough
    rows = _shared_rows(n)
    command(table(2000, None, folder))  # compiles what is not yet cached
    for name, gamma in DATA.items() if full else [("independent", None)]:
        file, (x, y) = table(n, gamma, folder), _pairs(n, gamma)
        # Each call takes a new seed from the generator, as the last seed's draws are remembered.
        ours = partial(dependence_test, x, y, "adaptive_rank", rng=np.random.default_rng(0))
        data = f"{name}, p = {ours().pvalue:.1g}"
        times = timing.side_by_side(partial(stats.spearmanr, x, y), ours, rounds=5)
        rows.append(["dependence_test", data, *timing.ratio(times, 3)])
        rounds = [
            [command(file, *options)[0] for options in (["--method", "spearman"], [])]
            for _ in range(2 if full else 1)
        ]
        rows.append(["sparsedep test", data, *timing.ratio(np.mean(rounds, axis=0))])
    return Table(
        f"One test of {n:,} rows, in seconds: dependence_test with adaptive_rank against "
        "scipy.stats.spearmanr, and the default sparsedep test on a CSV file against the same "
        "command with --method spearman. The p-value is that of adaptive_rank. shared_rows is also "
        "set against scipy.stats.spearmanr, where 0.2% of the rows have a shared effect of 4. "
        "Its noise has the correlation 0.5 in the rows 'correlated' and 'width fit'.",
        ["Call", "Dependence", "Spearman", "Ours", "Ratio"],
        sorted(rows, key=lambda row: row[0]),
    )


def _shared_rows(n: int) -> list[list[str]]:
    z = np.random.default_rng(0).standard_normal((2, n))
    z[:, ::500] += 4
    wide = z + np.random.default_rng(1).standard_normal(n)  # as with a common control
    calls = {
        "ranks": partial(shared_rows, *z),
        "scores z": partial(shared_rows, *z, scores="z"),
        "scores z, correlated": partial(shared_rows, *wide / np.sqrt(2), scores="z"),
        "scores z, width fit": partial(shared_rows, *wide, scores="z", noise_width="fit"),
        "scores p": partial(shared_rows, *2 * stats.norm.sf(np.abs(z)), scores="p"),
    }
    spearman, *ours = timing.side_by_side(partial(stats.spearmanr, *z), *calls.values(), rounds=3)
    return [
        [f"shared_rows, {name}", "shared hits", *timing.ratio((spearman, seconds), 3)]
        for name, seconds in zip(calls, ours, strict=True)
    ]


def table(n: int, gamma: float | None, folder: Path) -> Path:
    """Write n pairs as a CSV file, independent if `gamma` is None, and return its path."""
    (x, y), path = _pairs(n, gamma), folder / "pairs.csv"
    with path.open("w") as file:
        file.write("x,y\n")
        file.writelines(map("{},{}\n".format, x.data, y.data))
    return path


def command(file: Path, *options: str) -> tuple[float, float]:
    """Run `sparsedep test` on the file, and return its CPU seconds and peak megabytes."""
    return timing.process(sys.executable, "-c", COMMAND, "test", file, "--x=x", "--y=y", *options)


def _pairs(n: int, gamma: float | None) -> tuple[Floats, Floats]:
    return draw_pairs(n, Mixture.from_exponents(n, 0.6, gamma) if gamma else Mixture(0, 0), rng=0)
