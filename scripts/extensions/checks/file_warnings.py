"""How often the warnings about files fire, where they should and where they should not.

Each input is written to files and read as `sparsedep test` reads it. A fault may change the
statistic, by moving Spearman's correlation by 0.1 or more or losing a fifth of the pairs. It may
also change the verdict of Spearman's one-sided test at level 0.05. The rate of detection is given
for both. Clean files of common kinds then face every warning of the command, those about the
columns included. Independent lists of hits are tested with --universe, for their level. Respelled
and unrelated ids are joined with --loose-ids. Last, the cure of each kind of warning is followed.
"""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from checks import _cures
from checks._files import COMMON_KINDS, LISTS, Input, ids, request_for, rows
from checks._ids import RESPELLED, UNRELATED
from numpy.random import Generator
from scipy.special import ndtr, ndtri
from scipy.stats import rankdata

from sparsedep.analysis.analysis import analyse
from sparsedep.analysis.joins.checked import data_warnings, warnings_for
from sparsedep.analysis.joins.near_ids import join
from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.render.blocks import Table
from sparsedep.streams import stream

REPLICATES = 100
FEWER = 0.7  # the faults and their lookalikes get this share of the replicates, as they are many
MORE = 5  # the lists get this many times the replicates, since a level needs a smaller error
CURE_SHARE, ID_SHARE = 0.2, 0.1  # each cure under each truth, and each kind of id, gets fewer still
LEVEL = 0.05
# Words by which each warning is known where an error quotes it.
QUOTED = {"near_ids": "--loose-ids", "lost_hits": "were matched", "cut_lists": "--universe"}


def scores(rng: Generator) -> tuple[np.ndarray, np.ndarray]:
    """Draw 30 to 1,500 pairs of z-scores, dependent or not. Some are tied, and some are sorted."""
    n = int(30 * 50 ** rng.random())
    x, noise = rng.normal(size=(2, n))
    share, rho = [(0, 0), (0.05, 0.99), (0.3, 0.9), (1, 0.3), (1, 0.8)][rng.integers(5)]
    y = np.where(rng.random(n) < share, rho * x + np.sqrt(1 - rho**2) * noise, noise)
    if rng.random() < 0.25:
        x, y = x.round(1), y.round(1)
    order = np.argsort(x, kind="stable") if rng.random() < 0.25 else np.arange(n)
    return x[order], y[order]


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
    """Give each row two alleles, which the second file may swap, mirror, recode or replace."""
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
    """Make files whose row names are numbers, with a column of genes beside them."""
    n = len(x)
    genes = ids("G{}", rng.permutation(n))
    labels = np.sort(rng.permutation(30 * n)[:n]) if how == "entrez" else np.arange(1, n + 1)
    first = {"": labels, name: genes, "stat": x}
    second = {"": labels, "gene": genes, "stat": y}
    if how == "sorted":  # both keep their old numbers, which never agreed
        first, second = (
            rows(first, np.argsort(x, kind="stable")),
            rows(second, np.argsort(y, kind="stable")),
        )
        second[""] = rng.permutation(labels)
    elif how == "filtered":
        second = rows(second, rng.random(n) > rng.uniform(0.02, 0.3))
        second[""] = labels[: len(second[""])]
    elif how == "entrez":  # real ids, beside symbols of which some were renamed
        second["gene"] = np.where(rng.random(n) < 0.1, ids("NEW{}", range(n)), genes)
        second = rows(second, rng.permutation(n))
    return Input(first, second, on=())


def spelled(rng: Generator, x: np.ndarray, y: np.ndarray, how: str) -> Input:
    """Make files that spell 10% to all of their ids differently, or only seem to."""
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


def hit_count(x: np.ndarray) -> int:
    return max(5, len(x) // 50)


def builds(rng: Generator, x: np.ndarray, y: np.ndarray, named: bool) -> Input:
    """Up to 5% of the positions are the same in both builds, or 40% if the SNPs are `named`."""
    n = len(x)
    position = 10_000 + 50 * rng.permutation(10 * n)[:n]
    moved = np.where(rng.random(n) < rng.uniform(0, 0.4 if named else 0.05), position, position + 7)
    start = {"CHR": rng.integers(1, 23, size=n)} | ({"SNP": ids("rs{}", range(n))} if named else {})
    first, second = start | {"POS": position, "Z": x}, start | {"POS": moved, "Z": y}
    return Input(first, second, on=("CHR", "POS"))


def hits_lost(rng: Generator, x: np.ndarray, y: np.ndarray, how: str) -> Input:
    """The shared hits, and 2% of the other rows, cannot be matched."""
    n = len(x)
    lost = (rankdata(-x - y) <= hit_count(x)) | (rng.random(n) < 0.02)
    genes, place = ids("G{}", range(n)), lost.cumsum()
    if how == "repeated":
        columns = {"id": genes, "cluster": np.zeros(n, int), "logFC": x}
        again = rows(columns | {"cluster": np.ones(n, int), "logFC": -x / 2}, lost)
        first = {name: np.r_[columns[name], again[name]] for name in columns}
        return Input(first, {"id": genes, "logFC": y})
    if how == "absent":
        return Input({"id": genes, "z": x}, rows({"id": genes, "z": y}, ~lost))
    forms = {"X": ("X:{}", "23:{}"), "dates": ("SEPT{}", "{}-Sep")}[how]
    a, b = (np.where(lost, ids(form, place), genes) for form in forms)
    return Input({"id": a, "beta": x}, {"id": b, "beta": y})


def cut(rng: Generator, x: np.ndarray, y: np.ndarray, name: str) -> Input:
    """Each file keeps its rows of one-sided p below 0.05."""
    genes = ids("G{}", range(len(x)))
    tables = []
    for z in (x, y):
        table = {"id": genes, "pvalue": ndtr(-z)}
        if name != "pvalue":
            table[name] = z * rng.lognormal(-2, 0.7, len(z))
        tables.append(rows(table, z > 1.645))
    return Input(tables[0], tables[1])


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
    ("alleles", True, "unknown names that differ, and the 1-4 coding"): partial(
        alleles, swapped=True, names=("coded", "noncoded", "AL1", "AL2"), letters="1234"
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
    ("lost_hits", True, "two genome builds, with SNP names"): partial(builds, named=True),
    ("lost_hits", True, "two genome builds, positions only"): partial(builds, named=False),
    ("lost_hits", True, "hits listed under two clusters"): partial(hits_lost, how="repeated"),
    ("lost_hits", True, "hits on X against 23"): partial(hits_lost, how="X"),
    ("lost_hits", True, "hits turned into dates"): partial(hits_lost, how="dates"),
    ("lost_hits", True, "hits absent from one file"): partial(hits_lost, how="absent"),
    ("lost_hits", False, "hits, in partly overlapping genes"): partial(spelled, how="same"),
    ("cut_lists", True, "p-values below 0.05"): partial(cut, name="pvalue"),
    ("cut_lists", True, "fold changes beside those p-values"): partial(cut, name="avg_log2FC"),
}


def spearman(x: np.ndarray, y: np.ndarray) -> float:
    return float(np.corrcoef(rankdata(x), rankdata(y))[0, 1])


def rejects(correlation: float, n: int) -> bool:
    return correlation * np.sqrt(n - 1) > ndtri(0.95)


def trial(kind: str, make: Callable[..., Input], rng: Generator, folder: Path) -> dict[str, Any]:
    """Say whether the statistic changed, whether the verdict did, and which warnings fired."""
    x, y = scores(rng)
    if kind in ("lost_hits", "cut_lists"):  # these concern shared hits, so there must be some
        hits = rng.permutation(len(x))[: hit_count(x)]
        x[hits] += 5
        y[hits] += 5
    made, right = make(rng, x, y), spearman(x, y)
    try:
        with request_for(made, folder) as request:
            pairs = read_pairs(request)
    except ValueError as error:
        if "no id in common" not in str(error):
            raise
        # The error quotes the warnings, so the user is stopped and told the cause.
        kinds = [kind for kind, words in QUOTED.items() if words in str(error)]
        found, n = 0.0, 1
    else:
        kinds, n = [warning.kind for warning in pairs.warnings], len(pairs)
        if kind == "opposite_scales":  # which the columns draw, with their names
            kinds += [each.kind for each in data_warnings(request, pairs) if each.kind == kind]
        found = spearman(pairs.x.values, pairs.y.values) if n > 2 else 0.0
    return {
        "statistic_changed": n <= 0.8 * len(x) or abs(found - right) >= 0.1,
        "verdict_changed": rejects(found, max(n, 1)) != rejects(right, len(x)),
        "fired": " ".join(kinds),
    }


def outcomes(seed: int, replicates: int, folder: Path) -> Iterator[dict[str, Any]]:
    """Yield one row of the results for each input that is drawn."""
    for (kind, faulty, name), make in SETTINGS.items():
        rng = stream(seed, "file_warnings", kind, name)
        about = {"part": "faulty" if faulty else "lookalike", "kind": kind, "input": name}
        for _ in range(round(FEWER * replicates)):
            found = trial(kind, make, rng, folder)
            # On a clean input any warning is a false alarm.
            warned = kind in found["fired"].split() if faulty else bool(found["fired"])
            yield about | found | {"warned": warned}
    for name, draw in COMMON_KINDS.items():
        rng = stream(seed, "file_warnings", "common", name)
        for _ in range(replicates):
            with request_for(draw(rng), folder) as request:
                fired = " ".join(warning.kind for warning in warnings_for(request))
            yield {"part": "common", "input": name, "fired": fired, "warned": bool(fired)}
    for name, draw in LISTS.items():
        rng = stream(seed, "file_warnings", "universe", name)
        for _ in range(MORE * replicates):
            with request_for(draw(rng), folder) as request:
                results = analyse(request).results
            for method, result in results.items():
                yield {"part": "level", "kind": method, "input": name, "pvalue": result.pvalue}


def id_outcomes(seed: int, replicates: int) -> Iterator[dict[str, Any]]:
    """Join 1,000 to 3,000 ids, of which each file lacks up to a fifth of the respelled ones."""
    for part, draws in (("respelled", RESPELLED), ("unrelated", UNRELATED)):
        for name, draw in draws.items():
            rng = stream(seed, "file_warnings", part, name)
            for _ in range(replicates):
                both = draw(rng, int(1000 * 3 ** rng.random()))
                twin = dict(zip(*both, strict=True)) if part == "respelled" else {}
                kept = rng.uniform(0.8, 1) if twin else 1
                a, b = ([key for key in each if rng.random() < kept] for each in both)
                joined = join([a, b], loose=False)
                right = [twin.get(a[i]) == b[j] for i, j in zip(*joined.near, strict=True)]
                there = set(b)
                yield {
                    "part": part,
                    "input": name,
                    "warned": bool(joined.warnings),
                    "apart": sum(twin.get(key, key) in there and key not in there for key in a),
                    "gained": sum(right),
                    "wrong": len(right) - sum(right),
                }


def cure_outcomes(seed: int, replicates: int, folder: Path) -> Iterator[dict[str, Any]]:
    for cure, dependent in product(_cures.CURES, (False, True)):
        rng = stream(seed, "file_warnings", "cure", cure.kind, cure.cause, str(dependent))
        about = {"part": "cure", "kind": cure.kind, "input": f"{cure.cause}: {cure.name}"}
        for _ in range(replicates):
            yield about | {"dependent": dependent} | _cures.trial(cure, dependent, rng, folder)


def measure(seed: int, effort: float) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        replicates = max(2, round(effort * REPLICATES))
        cures, joins = (max(1, round(each * replicates)) for each in (CURE_SHARE, ID_SHARE))
        found = outcomes(seed, replicates, Path(folder)), id_outcomes(seed, joins)
        return pd.DataFrame(chain(*found, cure_outcomes(seed, cures, Path(folder))))


def share(events: pd.Series) -> str:
    return f"{events.eq(True).mean():.1%} of {len(events):,}" if len(events) else "-"


def by_input(group: pd.DataFrame) -> list[tuple[Any, pd.DataFrame]]:
    return [*group.groupby("input", sort=False), ("all", group)]


def fired_kinds(part: pd.DataFrame) -> str:
    counts = Counter(" ".join(part.fired.dropna()).split())
    return ", ".join(f"{kind} ({count})" for kind, count in counts.most_common()) or "-"


def ids_table(respelled: pd.DataFrame, unrelated: pd.DataFrame) -> Table:
    body = [
        [label, name, share(part.warned), gained, f"{part.wrong.sum():,.0f}"]
        for label, group in (("the same things", respelled), ("different things", unrelated))
        for name, part in by_input(group)
        for gained in [f"{part.gained.sum() / part.apart.sum():.1%}" if part.apart.sum() else "-"]
    ]
    return Table(
        "Pairs of files with 1,000 to 3,000 ids: the share that draws near_ids, the share of the "
        "true pairs left over that --loose-ids matches, and all the wrong pairs that it makes.",
        ["The ids name", "Input", "Warned", "Matched", "Wrong pairs"],
        body,
    )


def cures_table(found: pd.DataFrame) -> Table:
    def figures(part: pd.DataFrame) -> list[str]:
        truths = (part[part.dependent.eq(truth)] for truth in (False, True))
        return [
            share(events)
            for each in truths
            for events in (each.right, each.cured[each.warned.eq(True)])
        ]

    groups = [*found.groupby(["kind", "input"], sort=False), (("all", "all"), found)]
    return Table(
        "Share of right verdicts, before and after doing what a warning says. The verdict is that "
        f"of omnibus at level {LEVEL}, from 99 resamples, so 95% is the aim for independent "
        f"studies. The others share {_cures.HITS} hits among {_cures.N:,} rows. The share after "
        "the cure is of the inputs that were warned of, and there the warning must also have gone.",
        ["Warning", "Cause and cure", "Independent", "cured", "Shared hits", "cured"],
        [[*map(str, key), *figures(part)] for key, part in groups],
    )


def tables(found: pd.DataFrame) -> list[Table]:
    parts = dict(iter(found.groupby("part")))
    hits = []
    for kind, group in parts["faulty"].groupby("kind", sort=False):
        for name, part in by_input(group):
            changed = part[part.statistic_changed.eq(True)], part[part.verdict_changed.eq(True)]
            hits.append([kind, name, *(share(each.warned) for each in (part, *changed))])
    alarms = [
        [kind, name, share(part.warned)]
        for kind, group in parts["lookalike"].groupby("kind", sort=False)
        for name, part in by_input(group)
    ]
    common = [
        [name, share(part.warned), fired_kinds(part)] for name, part in by_input(parts["common"])
    ]
    methods = list(parts["level"].kind.unique())
    levels = [
        [name, *(share(part.pvalue[part.kind == method] <= LEVEL) for method in methods)]
        for name, part in by_input(parts["level"])
    ]
    return [
        Table(
            "Share warned of faulty pairs of files, of 30 to 1,500 rows. The statistic changes if "
            "Spearman's correlation moves by 0.1 or a fifth of the pairs is lost. The verdict is "
            "that of Spearman's one-sided test at level 0.05.",
            [
                "Warning",
                "Input",
                "Of all",
                "Where the statistic changes",
                "Where the verdict changes",
            ],
            hits,
        ),
        Table(
            "Share of clean pairs of files that draw any warning about files, though they resemble "
            "a fault. They are null or dependent, and some are tied or sorted.",
            ["Fault resembled", "Input", "False alarms"],
            alarms,
        ),
        Table(
            "Share of clean files of common kinds, of 200 to 3,000 rows, that draw any warning at "
            "all, about the files or about the columns. The studies share no hits, a few or many.",
            ["Input", "False alarms", "Warnings that fired"],
            common,
        ),
        Table(
            f"Share of independent lists of hits that each test rejects at level {LEVEL}, with "
            "--universe. The same ids are repeated in both files, and the same ones lack a value.",
            ["Input", *methods],
            levels,
        ),
        ids_table(parts["respelled"], parts["unrelated"]),
        cures_table(parts["cure"]),
    ]
