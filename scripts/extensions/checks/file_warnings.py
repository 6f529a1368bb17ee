"""How often the warnings about files fire, where they should and where they should not.

Each input is a pair of files, read as `sparsedep test` reads them. A fault may change the
statistic, by moving Spearman's correlation by 0.1 or more or losing a fifth of the pairs. It may
also change the verdict of Spearman's one-sided test at level 0.05. Both rates are given.
"""

import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.special import ndtr, ndtri
from scipy.stats import rankdata

from sparsedep.analysis.readers.pairs import read_pairs
from sparsedep.analysis.readers.selection import Selection
from sparsedep.render.blocks import Table
from sparsedep.streams import stream

REPLICATES = 100
Columns = dict[str, np.ndarray]  # the last is x or y


@dataclass(frozen=True)
class Input:
    first: Columns
    second: Columns
    on: tuple[str, ...] = ("id",)


def scores(rng: Generator) -> tuple[np.ndarray, np.ndarray]:
    """30 to 1,500 z-scores: null, sparsely or widely dependent; some tied, and some sorted."""
    n = int(30 * 50 ** rng.random())
    x, noise = rng.normal(size=(2, n))
    share, rho = [(0, 0), (0.05, 0.99), (0.3, 0.9), (1, 0.3), (1, 0.8)][rng.integers(5)]
    y = np.where(rng.random(n) < share, rho * x + np.sqrt(1 - rho**2) * noise, noise)
    if rng.random() < 0.25:
        x, y = x.round(1), y.round(1)
    order = np.argsort(x) if rng.random() < 0.25 else np.arange(n)
    return x[order], y[order]


def ids(pattern: str, *parts: Iterable[object]) -> np.ndarray:
    return np.array(list(map(pattern.format, *parts)))


def rows(columns: Columns, which: np.ndarray) -> Columns:
    return {name: column[which] for name, column in columns.items()}


def alleles(
    rng: Generator,
    x: np.ndarray,
    y: np.ndarray,
    names: tuple[str, str, str, str] = ("A1", "A2", "A1", "A2"),
    swapped: bool = False,
    strand: bool = False,
    third: float = 0,
    letters: str = "ACGT",
    signed: bool = True,
) -> Input:
    n = len(x)
    a = rng.integers(4, size=n)
    b = (a + rng.integers(1, 4, size=n)) % 4
    if strand and not swapped:  # as on arrays, which leave out A/T and C/G
        b = np.where(a + b == 3, a ^ 1, b)
    swap = swapped & (rng.random(n) < rng.uniform(0.05, 1))
    c, d = np.where(swap, b, a), np.where(swap, a, b)
    mirror = strand & (rng.random(n) < 0.5)
    c, d = np.where(mirror, 3 - c, c), np.where(mirror, 3 - d, d)
    coded = np.array(list(letters))
    other = np.where(rng.random(n) < third, np.char.add(coded[c], "T"), coded[d])
    key, bases = ids("rs{}", range(n)), np.array(list("ACGT"))
    name, x, y = ("Z", x, np.where(swap, -y, y)) if signed else ("P", ndtr(x), ndtr(y))
    return Input(
        {"id": key, names[0]: bases[a], names[1]: bases[b], name: x},
        {"id": key, names[2]: coded[c], names[3]: other, name: y},
    )


SCALES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "p": ndtr,
    "-log10 p": lambda z: -np.log10(ndtr(z)),
    "-ln p": lambda z: -np.log(ndtr(z)),
    "log10 p": lambda z: np.log10(ndtr(z)),
    "share": lambda z: ndtr(0.7 * z - 0.5),
    "level": lambda z: np.exp(1 + 1.5 * z),
    "low level": np.exp,
    "falling level": lambda z: np.exp(1 - 1.5 * z),
}


def scales(rng: Generator, x: np.ndarray, y: np.ndarray, *choices: tuple[str, str]) -> Input:
    """Each choice is a scale and the names that it may go by."""
    key = ids("g{}", range(len(x)))
    first, second = (
        {"id": key, str(rng.choice(names.split())): SCALES[scale](z)}
        for (scale, names), z in zip(choices, (x, y), strict=True)
    )
    return Input(first, second)


def numbered(rng: Generator, x: np.ndarray, y: np.ndarray, how: str, name: str = "gene") -> Input:
    n = len(x)
    genes = ids("G{}", rng.permutation(n))
    labels = np.sort(rng.permutation(30 * n)[:n]) if how == "entrez" else np.arange(1, n + 1)
    first = {"": labels, name: genes, "stat": x}
    second = {"": labels, "gene": genes, "stat": y}
    if how == "sorted":  # both keep their old numbers, which never agreed
        first, second = rows(first, np.argsort(x)), rows(second, np.argsort(y))
        second[""] = rng.permutation(labels)
    elif how == "filtered":
        second = rows(second, rng.random(n) > rng.uniform(0.02, 0.3))
        second[""] = labels[: len(second[""])]
    elif how == "entrez":  # real ids, beside symbols of which some were renamed
        second["gene"] = np.where(rng.random(n) < 0.1, ids("NEW{}", range(n)), genes)
        second = rows(second, rng.permutation(n))
    return Input(first, second, on=())


def spelled(rng: Generator, x: np.ndarray, y: np.ndarray, how: str) -> Input:
    n, at = len(x), np.arange(len(x))
    differs = rng.random(n) < rng.uniform(0.1, 1)
    version, chromosome = rng.integers(1, 15, size=n), rng.choice([*"123456789", "X"], n)
    if how == "chr column":
        position = rng.permutation(10 * n)[:n]
        first = {"chr": chromosome, "pos": position, "z": x}
        second = {"chr": ids("chr{}", chromosome), "pos": position, "z": y}
        return Input(first, second, on=("chr", "pos"))
    stem = np.cumsum(rng.random(n) < 0.5)
    suffix = 1 + at - np.searchsorted(stem, stem)
    if how == "clones":  # a quarter of the genes are named after a clone, which holds several
        a = b = np.where(stem % 4, ids("GENE{}", at), ids("AC{:06}.{}", stem, suffix))
    else:
        patterns = {
            "version": ("ENSG{0:011}.{1}", "ENSG{0:011}.1{1}"),
            "no version": ("ENSG{0:011}.{1}", "ENSG{0:011}"),
            "chr": ("{2}:{0}", "chr{2}:{0}"),
            "case": ("GENE{0}", "Gene{0}"),
            "same": ("ENSG{0:011}.{1}",) * 2,
            "isoforms": ("AT1G{3:05}.{4}",) * 2,
        }
        a, b = (ids(pattern, at, version, chromosome, stem, suffix) for pattern in patterns[how])
    first, second = {"id": a, "z": x}, {"id": np.where(differs, b, a), "z": y}
    if how in ("same", "isoforms", "clones"):  # each study reports its own subset
        first, second = (rows(c, rng.random(n) < rng.uniform(0.5, 1)) for c in (first, second))
    return Input(first, second)


def on_scales(*choices: tuple[str, str]) -> Callable[..., Input]:
    return lambda rng, x, y: scales(rng, x, y, *choices)


P = ("p", "P pval p_value P.Value PVALUE p.value P_BOLT_LMM")
LOG_P = ("-log10 p", "LOG10P neg_log_10_p_value mlog10p LP -log10(p) logp")
SSF = ("effect_allele", "other_allele", "ALLELE1", "ALLELE0")

# (kind, whether the input has that fault, description)
SETTINGS: dict[tuple[str, bool, str], Callable[..., Input]] = {
    ("alleles", True, "5% to all swapped"): partial(alleles, swapped=True),
    ("alleles", True, "other names, strands and the 1-4 coding"): partial(
        alleles, swapped=True, strand=True, names=SSF, letters="1234"
    ),
    ("alleles", True, "names of no known program"): partial(
        alleles, swapped=True, names=("inc", "dec", "inc", "dec")
    ),
    ("alleles", False, "aligned, in lower case; 1% have a third allele"): partial(
        alleles, third=0.01, letters="acgt"
    ),
    ("alleles", False, "aligned, on either strand"): partial(alleles, strand=True, names=SSF),
    ("alleles", False, "swapped, but p-values"): partial(alleles, swapped=True, signed=False),
    ("opposite_scales", True, "usual names"): on_scales(P, LOG_P),
    ("opposite_scales", True, "-ln p, named score"): on_scales(("-ln p", "score"), P),
    ("opposite_scales", True, "no telling name"): on_scales(("p", "a"), ("-log10 p", "b")),
    ("opposite_scales", False, "both p"): on_scales(P, ("p", "P b")),
    ("opposite_scales", False, "both -log p"): on_scales(LOG_P, ("-log10 p", "LOG10P b")),
    ("opposite_scales", False, "p and log p"): on_scales(P, ("log10 p", "log10p")),
    ("opposite_scales", False, "p and an expression level"): on_scales(P, ("level", "tpm")),
    ("opposite_scales", False, "p and a level near 1"): on_scales(P, ("low level", "tpm")),
    ("opposite_scales", False, "a share and a level that falls with it"): on_scales(
        ("share", "methylation"), ("falling level", "tpm")
    ),
    ("row_numbers", True, "sorted"): partial(numbered, how="sorted"),
    ("row_numbers", True, "filtered; id columns named apart"): partial(
        numbered, how="filtered", name="symbol"
    ),
    ("row_numbers", False, "same genes in the same order"): partial(numbered, how="same"),
    ("row_numbers", False, "numeric gene ids as row names"): partial(numbered, how="entrez"),
    ("near_ids", True, "other versions"): partial(spelled, how="version"),
    ("near_ids", True, "version or none"): partial(spelled, how="no version"),
    ("near_ids", True, "chr prefix in the id"): partial(spelled, how="chr"),
    ("near_ids", True, "chr prefix in one of two columns"): partial(spelled, how="chr column"),
    ("near_ids", True, "letter case"): partial(spelled, how="case"),
    ("near_ids", False, "partly overlapping genes"): partial(spelled, how="same"),
    ("near_ids", False, "partly overlapping isoforms"): partial(spelled, how="isoforms"),
    ("near_ids", False, "genes named after clones"): partial(spelled, how="clones"),
}


def spearman(x: np.ndarray, y: np.ndarray) -> float:
    return float(np.corrcoef(rankdata(x), rankdata(y))[0, 1])


def rejects(correlation: float, n: int) -> bool:
    return correlation * np.sqrt(n - 1) > ndtri(0.95)


def trial(make: Callable[..., Input], rng: Generator, folder: Path) -> tuple[bool, bool, set[str]]:
    """Whether the statistic changed, whether the verdict did, and the kinds of warning."""
    x, y = scores(rng)
    made = make(rng, x, y)
    files = str(folder / "a.csv"), str(folder / "b.csv")
    for path, columns in zip(files, (made.first, made.second), strict=True):
        cells = (map(str, column.tolist()) for column in columns.values())
        Path(path).write_text("\n".join(map(",".join, [columns, *zip(*cells, strict=True), ()])))
    right = spearman(x, y)
    try:
        pairs = read_pairs(Selection(files, [*made.first][-1], [*made.second][-1], on=made.on))
    except ValueError as error:
        if "--loose-ids" not in str(error):
            raise
        # No id matched, and the error names the cure.
        return True, rejects(right, len(x)), {"near_ids"}
    finally:
        for path in files:  # on some file systems, overwriting waits for the disk
            Path(path).unlink()
    found = spearman(pairs.x.values, pairs.y.values) if len(pairs) > 2 else 0.0
    return (
        len(pairs) <= 0.8 * len(x) or abs(found - right) >= 0.1,
        rejects(found, len(pairs)) != rejects(right, len(x)),
        {warning.kind for warning in pairs.warnings},
    )


def measure(seed: int, effort: float) -> pd.DataFrame:
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for (kind, faulty, name), make in SETTINGS.items():
            rng = stream(seed, "file_warnings", kind, name)
            for _ in range(max(2, round(effort * REPLICATES))):
                statistic, verdict, kinds = trial(make, rng, Path(folder))
                # On a clean input any warning is a false alarm.
                warned = kind in kinds if faulty else bool(kinds)
                found.append((kind, faulty, name, statistic, verdict, warned))
    columns = ["kind", "faulty", "input", "statistic_changed", "verdict_changed", "warned"]
    return pd.DataFrame(found, columns=columns)


def share(warned: pd.Series) -> str:
    return f"{warned.mean():.1%} of {len(warned):,}" if len(warned) else "-"


def tables(found: pd.DataFrame) -> list[Table]:
    hits, alarms = [], []
    for (kind, faulty), group in found.groupby(["kind", "faulty"], sort=False):
        for name, part in [*group.groupby("input", sort=False), ("all", group)]:
            if faulty:
                changed = part[part.statistic_changed], part[part.verdict_changed]
                hits.append([kind, name, *(share(each.warned) for each in changed)])
            else:
                alarms.append([kind, name, share(part.warned)])
    return [
        Table(
            "Share warned of faulty pairs of files, of 30 to 1,500 rows. The statistic changes if "
            "Spearman's correlation moves by 0.1 or a fifth of the pairs is lost. The verdict is "
            "that of Spearman's one-sided test at level 0.05.",
            ["Warning", "Input", "Where the statistic changes", "Where the verdict changes"],
            hits,
        ),
        Table(
            "Share warned of clean pairs of files: null or dependent, some tied or sorted.",
            ["Warning", "Input", "False alarms"],
            alarms,
        ),
    ]
