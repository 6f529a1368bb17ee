"""Clean files of the kinds that analysts bring, for the check of the warnings."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from checks import _inputs as make
from checks._ids import gene_names
from numpy.random import Generator
from scipy.special import ndtr
from scipy.stats import false_discovery_control

from sparsedep.analysis.request import Request

Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Input:
    """Two tables whose last columns are x and y, or one table whose last two columns are."""

    first: Columns
    second: Columns | None
    on: tuple[str, ...] = ("id",)
    options: dict[str, Any] = field(default_factory=dict)  # further fields of the request


@contextmanager
def request_for(made: Input, folder: Path) -> Iterator[Request]:
    """Write the input's files for the length of the block, and give the request that reads them."""
    tables = [made.first] if made.second is None else [made.first, made.second]
    paths = [folder / f"{i}.csv" for i in range(len(tables))]
    for path, columns in zip(paths, tables, strict=True):
        cells = (map(str, column.tolist()) for column in columns.values())
        path.write_text("\n".join(map(",".join, [columns, *zip(*cells, strict=True), ()])))
    x, y = [*made.first][-2:] if made.second is None else ([*each][-1] for each in tables)
    try:
        yield Request(tuple(map(str, paths)), x, y, on=made.on, **made.options)
    finally:
        for path in paths:  # on some file systems, overwriting waits for the disk
            path.unlink()


def ids(pattern: str, *parts: Iterable[object]) -> np.ndarray:
    return np.array(list(map(pattern.format, *parts)))


def rows(columns: Columns, which: np.ndarray) -> Columns:
    return {name: column[which] for name, column in columns.items()}


def two_studies(rng: Generator) -> np.ndarray:
    """Draw 200 to 3,000 z-scores for each of two studies, with hits of either sign.

    None, 1% or 10% of the rows are hits in both, with one sign, and none, 2% or 10% in each alone.
    """
    n = int(200 * 15 ** rng.random())
    shared, own = rng.choice([0, 0.01, 0.1]), rng.choice([0, 0.02, 0.1])
    effects = rng.choice([-1, 1], (3, n)) * rng.uniform(2, 6, (3, n))
    alone = np.where(rng.random((2, n)) < own, effects[:2], 0)
    return np.where(rng.random(n) < shared, effects[2], alone) + rng.normal(size=(2, n))


def pvalues(z: np.ndarray) -> np.ndarray:
    return 2 * ndtr(-np.abs(z))


def estimates(rng: Generator, z: np.ndarray) -> np.ndarray:
    """Each study has standard errors of its own. Shared ones would be a fault."""
    return z * rng.lognormal(-2, 0.4, z.size)


# By the column's name: how it is made from z-scores, and the options that a user would give.
COLUMNS: dict[str, tuple[Callable[[Generator, np.ndarray], np.ndarray], dict[str, str]]] = {
    "stat": (lambda rng, z: z.round(4), {}),
    "z": (lambda rng, z: z.round(4), {"scores": "z"}),
    "pvalue": (lambda rng, z: pvalues(z), {"tail": "low"}),
    "P": (lambda rng, z: pvalues(z).round(4), {"tail": "low"}),
    "padj": (lambda rng, z: false_discovery_control(pvalues(z)), {"tail": "low"}),
    "LOG10P": (lambda rng, z: -np.log10(pvalues(z)).round(4), {"tail": "high"}),
    "logFC": (lambda rng, z: estimates(rng, z).round(4), {}),
    "OR": (lambda rng, z: np.exp(estimates(rng, z)).round(4), {}),
}


def genes(rng: Generator, name: str, coverage: tuple[float, float] = (0.8, 1)) -> Input:
    """Each study reports a share of the genes within `coverage`, and half sort them by p-value.

    The same 3% of the genes have no value in both, and 1% share their symbol with another gene.
    """
    z = two_studies(rng)
    n, (column, options) = z.shape[1], COLUMNS[name]
    symbols = ids("G{}", np.where(rng.random(n) < 0.01, rng.integers(n, size=n), np.arange(n)))
    names, untested = {"id": symbols, "ensembl": ids("ENSG{:07}", range(n))}, rng.random(n) < 0.03
    tables = []
    for each in z:
        order = np.argsort(-np.abs(each), kind="stable") if rng.random() < 0.5 else np.arange(n)
        table = names | {name: np.where(untested, np.nan, column(rng, each))}
        tables.append(rows(table, order[rng.random(n) < rng.uniform(*coverage)]))
    return Input(tables[0], tables[1], options=options)


def snps(rng: Generator, name: str, swapped: bool = False, panel: bool = False) -> Input:
    """Make unlinked SNPs in genome order. Each study has 30% to all, and a `panel` 5% to 20%."""
    z = two_studies(rng)
    n, (column, options) = z.shape[1], COLUMNS[name]
    place = {
        "CHR": 1 + 22 * np.arange(n) // n,
        "POS": 10_000 + rng.integers(1, 9999, n).cumsum(),
        "SNP": ids("rs{}", rng.permutation(n)),
    }
    first = rng.integers(4, size=n)
    bases = np.array(list("ACGT"))[[first, (first + rng.integers(1, 4, size=n)) % 4]]
    shares = (rng.uniform(0.05, 0.2), 1) if panel else rng.uniform(0.3, 1, 2)
    tables = []
    for each, share in zip(z, shares, strict=True):
        effect, other = np.where(swapped & (rng.random(n) < 0.5), bases[::-1], bases)
        table = place | {"A1": effect, "A2": other, name: column(rng, each)}
        tables.append(rows(table, rng.permutation(n) < share * n))
    return Input(tables[0], tables[1], ("CHR", "POS"), options)


def measurements(rng: Generator, counts: bool) -> Input:
    """Make one table of two positive measurements, whose logs have a correlation of 0 to 0.9."""
    n, rho = int(200 * 15 ** rng.random()), rng.choice([0, 0.3, 0.9])
    levels = np.exp(3 + rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], n).T)
    x, y = rng.poisson(levels) if counts else levels.round(2)
    return Input({"before": x, "after": y}, None, on=())


def ratings(rng: Generator) -> Input:
    """Make one table of two answers on a scale of 3 to 11 points, which may be related."""
    n, rho = int(200 * 15 ** rng.random()), rng.choice([0, 0.3, 0.8])
    x, y = make.ratings(make.mixture(n, rng, 1, rho), int(rng.integers(3, 12))).astype(int)
    return Input({"person": np.arange(n), "q1": x, "q2": y}, None, on=())


def sorted_table(rng: Generator, by: tuple[str, ...]) -> Input:
    """Make independent rows, sorted by a category or a score that goes with both x and y."""
    n, rho = int(200 * 15 ** rng.random()), rng.choice([0, 0.5])
    genre = rng.integers(rng.integers(2, 13), size=n)
    x, y = make.mixture(n, rng, 1, rho) + ("genre" in by) * rng.choice([0, 0.3]) * genre
    overall = (x + y + rng.uniform(0.2, 2) * rng.normal(size=n)).round(2)
    table = {"film": ids("f{}", range(n)), "genre": genre, "overall": overall, "x": x, "y": y}
    return Input(rows(table, np.lexsort([table[name] for name in by[::-1]])), None, on=())


def gene_families(rng: Generator) -> Input:
    """Make two screens in alphabetical order, whose shared hits come in families of genes."""
    names = np.sort(gene_names(rng, 3000))
    family = np.unique([name[:2] for name in names], return_inverse=True)[1]
    essential = (rng.random(family.max() + 1) < 0.1)[family] & (rng.random(names.size) < 0.8)
    x, y = rng.normal(size=(2, names.size)) - 5 * essential
    return Input({"id": names, "z": x}, {"id": names, "z": y})


def significant(rng: Generator) -> Input:
    """Keep each study's rows with p below 0.05, and give the number tested as the universe."""
    z = two_studies(rng)
    n = z.shape[1]
    first, second = (rows({"id": ids("G{}", range(n)), "z": v}, pvalues(v) < 0.05) for v in z)
    return Input(first, second, options={"universe": n})


COMMON_KINDS: dict[str, Callable[[Generator], Input]] = {
    "genes: test statistics": partial(genes, name="stat"),
    "genes: p-values": partial(genes, name="pvalue"),
    "genes: adjusted p-values": partial(genes, name="padj"),
    "genes: log fold changes": partial(genes, name="logFC"),
    "genes: each study has 20% to 50% of them": partial(genes, name="stat", coverage=(0.2, 0.5)),
    "SNPs: aligned z-scores, with --scores": partial(snps, name="z"),
    "SNPs: aligned odds ratios": partial(snps, name="OR"),
    "SNPs: rounded p-values, alleles swapped": partial(snps, name="P", swapped=True),
    "SNPs: −log p, a panel against all": partial(snps, name="LOG10P", panel=True),
    "one table: measurements": partial(measurements, counts=False),
    "one table: counts": partial(measurements, counts=True),
    "one table: rating scales": ratings,
    "one table: sorted by a score": partial(sorted_table, by=("overall",)),
    "one table: sorted by a category": partial(sorted_table, by=("genre",)),
    "one table: sorted by both": partial(sorted_table, by=("genre", "overall")),
    "genes in alphabetical order, with hits in families": gene_families,
    "two lists of hits, with --universe": significant,
}


def independent_lists(rng: Generator, name: str) -> Input:
    """List the hits among 1,000 rows, in two unrelated studies.

    Both files also list the same 20 ids with no value, and the same 20 ids twice. The two
    tests are those that have a known law, and so are quick.
    """
    n, (column, options) = 1000, COLUMNS[name]
    tables = []
    for z in rng.normal(size=(2, n)):
        values = column(rng, z)
        values[:20] = np.nan
        listed = np.flatnonzero(pvalues(z) < rng.uniform(0.02, 0.2))
        listed = np.r_[np.union1d(listed, np.arange(40)), 20:40]
        tables.append(rows({"id": ids("G{}", range(n)), name: values}, listed))
    tests = {"universe": n, "methods": ("max_rank", "spearman"), "seed": int(rng.integers(2**31))}
    return Input(tables[0], tables[1], options=options | tests | {"resamples": 199})


LISTS: dict[str, Callable[[Generator], Input]] = {
    "signed scores": partial(independent_lists, name="stat"),
    "p-values, with --tail low": partial(independent_lists, name="pvalue"),
}
