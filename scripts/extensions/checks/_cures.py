"""For each kind of warning, files with its cause, and a user who does just what its message says.

The studies are independent, or else share 40 hits among 1,000 rows. A cure works if the command's
omnibus test then gives the true verdict at level 0.05, and the warning has gone.
"""

import io
import json
import re
import shlex
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from checks import _inputs as make
from checks._files import Input, ids, request_for, rows
from numpy.random import Generator

from sparsedep.cli.main import main
from sparsedep.sample import Floats

N, HITS, LEVEL = 1000, 40, 0.05
GENES = ids("G{}", range(N))


class Cure(NamedTuple):
    """A cause, and the words of its warning that the user follows."""

    kind: str
    cause: str
    draw: Callable[[Floats, Generator], Input]  # makes the files, from two columns of z-scores
    words: str  # a pattern; the options in the words that match it are added to the command
    edit: Callable[[Input, Floats, re.Match[str]], Input] | None = None  # what else they ask for
    given: str = ""  # the options of the first run

    @property
    def name(self) -> str:
        """The first few plain words of the cure."""
        return "--where" if self.words == WHERE else re.split(r" ?[.,(\\]", self.words)[0]


def table(columns: Any) -> Input:
    return Input({"x": columns[0], "y": columns[1]}, None, on=())


def columns_of(made: Input) -> Floats:
    return np.array([made.first["x"], made.first["y"]])


def changed(change: Callable[[Floats], Any]) -> Callable[..., Input]:
    """Make an edit that replaces the two columns of a table by a function of them."""
    return lambda made, z, words: table(change(columns_of(made)))


def restored(made: Input, z: Floats, words: re.Match[str]) -> Input:
    """Go back to the z-scores that the files were made from."""
    return table(z)


def two_files(z: Floats, first: dict[str, Any], second: dict[str, Any], *on: str) -> Input:
    return Input(first | {"z": z[0]}, second | {"z": z[1]}, on)


def with_errors(z: Floats, rng: Generator) -> Floats:
    return z * rng.lognormal(0, 0.7, N)


def lists(z: Floats, rng: Generator) -> Input:
    first, second = (rows({"id": GENES, "z": v}, make.pvalues(v) < 0.05) for v in z)
    return Input(first, second)


def swapped(z: Floats, rng: Generator) -> Input:
    """The second file is SNPTEST's, and counts the other allele in half of the rows."""
    swap, a, g = rng.random(N) < 0.5, np.full(N, "A"), np.full(N, "G")
    second = {"id": GENES, "alleleA": np.where(swap, a, g), "alleleB": np.where(swap, g, a)}
    first = {"id": GENES, "A1": a, "A2": g}
    return two_files(np.array([z[0], np.where(swap, -z[1], z[1])]), first, second, "id")


def two_builds(z: Floats, rng: Generator) -> Input:
    position = 10_000 + 50 * rng.permutation(N)
    other = np.where(rng.random(N) < 0.03, position, position + 7)
    return two_files(z, {"POS": position, "SNP": GENES}, {"POS": other, "SNP": GENES}, "POS")


def listed_twice(z: Floats, rng: Generator) -> Input:
    """The first file has its strongest rows again, under another cluster."""
    again = np.r_[:N, np.flatnonzero(np.abs(z[0]) > 2.3)]
    first = {"id": GENES[again], "cluster": (np.arange(again.size) >= N) * 1, "z": z[0, again]}
    return Input(first, {"id": GENES, "z": z[1]})


def renumbered(z: Floats, rng: Generator) -> Input:
    """Both files were sorted by their z-scores, and then saved with new row numbers."""
    first, second = (rows({"gene": GENES, "z": v}, np.argsort(v, kind="stable")) for v in z)
    return Input({"": np.arange(N)} | first, {"": np.arange(N)} | second, on=())


def two_lists(z: Floats, rng: Generator) -> Input:
    """One file holds both studies, each sorted by its z-scores and with its own column of ids."""
    a, b = np.argsort(z, kind="stable")
    return Input({"a_gene": GENES[a], "b_gene": GENES[b], "a": z[0, a], "b": z[1, b]}, None, on=())


def given_twice(made: Input, z: Floats, words: re.Match[str]) -> Input:
    """An input's last columns are the tested ones, so the first copy goes without y."""
    return Input({k: v for k, v in made.first.items() if k != "b"}, made.first, on=())


def without_listed(made: Input, z: Floats, words: re.Match[str]) -> Input:
    """Run the message's own code, and drop the rows that it lists."""
    frame = pd.DataFrame(made.first)
    return table(frame.drop(eval(words[1], {"a": frame}).index).to_numpy().T)


def moved_back(made: Input, z: Floats, words: re.Match[str]) -> Input:
    return table(make.moved(columns_of(made), int(words[2]) * (-1 if words[1] == "up" else 1)))


def less_cycle(columns: Floats) -> Floats:
    turns = columns.reshape(2, -1, 25)
    return (turns - turns.mean(axis=1, keepdims=True)).reshape(2, -1)


def in_blocks(z: Floats, rng: Generator) -> Input:
    return table(z.repeat(3, axis=1) + 0.3 * make.noise(3 * N, rng))


def p_against_log(z: Floats, rng: Generator) -> Input:
    return table([make.pvalues(z[0]), -np.log10(make.pvalues(z[1]))])


WHERE, CHANGES = r"\((--where .*?)\)", "Test their changes.*(--null shift)"
CURES = [
    Cure("shared_scale", "shared errors", lambda z, r: table(with_errors(z, r)), "--null signs"),
    Cure(
        "shared_scale",
        "shared errors",
        lambda z, r: table(with_errors(z, r)),
        "Test z-scores",
        restored,
    ),
    Cure(
        "off_centre",
        "y shifted by 0.5",
        lambda z, r: table(with_errors(z, r) + np.c_[[0, 0.5]]),
        "Subtract its median",
        changed(lambda c: [c[0], c[1] - np.median(c[1])]),
        "--null signs",
    ),
    Cure(
        "linked_rows",
        "autoregressions",
        lambda z, r: table(z + make.series(N, r, 0.85)),
        "--null shift",
    ),
    Cure("linked_rows", "blocks of 3", in_blocks, "--null shift"),
    Cure("linked_rows", "blocks of 3", in_blocks, "Keep one row", changed(lambda c: c[:, ::3])),
    Cure(
        "linked_rows",
        "scattered copies",
        lambda z, r: table(r.permutation(z.repeat(3, axis=1), axis=1)),
        "Keep one row",
        changed(lambda c: np.unique(c, axis=1)),
    ),
    Cure(
        "trend",
        "walks that drift",
        lambda z, r: table(make.walks(z, 0.1)),
        CHANGES,
        changed(np.diff),
    ),
    Cure(
        "trend",
        "noise about a line",
        lambda z, r: table(make.sloped(z, 3)),
        CHANGES,
        changed(np.diff),
    ),
    Cure(
        "trend",
        "prices, under the shift null",
        lambda z, r: table(np.exp(make.walks(z, 0.1) / 50)),
        "those of their logs",
        changed(lambda c: np.diff(np.log(c))),
        "--null shift",
    ),
    Cure(
        "trend",
        "a cycle of 25 rows",
        lambda z, r: table(make.seasonal(z, 25)),
        r"Subtract from each value.*(--null shift)",
        changed(less_cycle),
    ),
    Cure(
        "shared_constant",
        "p = 1 in 10% of rows",
        lambda z, r: table(make.filled(make.pvalues(z), r, 1, 0.1)),
        WHERE,
    ),
    Cure(
        "shared_constant",
        "ratings with 97 to 99",
        lambda z, r: table(make.with_codes(make.ratings(z), r, [97, 98, 99], 0.02)),
        WHERE,
    ),
    Cure(
        "equal_values",
        "40 amounts pasted",
        lambda z, r: table(make.pasted(make.amounts(z), r, 40)),
        "List them with (.*) in pandas",
        without_listed,
    ),
    Cure(
        "same_column", "x given twice", lambda z, r: table(z[[0, 0]]), "Check the files", restored
    ),
    Cure("opposite_scales", "p against −log p", p_against_log, r"--scores \w+ \w+"),
    Cure("opposite_scales", "p against −log p", p_against_log, "--alternative less"),
    Cure(
        "opposite_scales",
        "z against p",
        lambda z, r: table([z[0], make.pvalues(z[1])]),
        r"--scores \w+ \w+",
    ),
    Cure(
        "opposite_scales",
        "z against χ²",
        lambda z, r: table(make.unsigned(z, r)),
        "absolute values of x against y, with (--tail high)",
        changed(np.abs),
    ),
    Cure("other_direction", "y reversed", lambda z, r: table([z[0], -z[1]]), "--alternative less"),
    Cure(
        "wrong_tail",
        "−log p at the low tail",
        lambda z, r: table(-np.log10(make.pvalues(z))),
        "--tail high",
        given="--tail low",
    ),
    Cure(
        "misaligned",
        "y moved by 1 to 5 rows",
        lambda z, r: table(make.moved(z, r.choice([-5, -1, 1, 3]))),
        r"moved (up|down) by (\d+)",
        moved_back,
    ),
    Cure("cut_lists", "two lists of hits", lists, "--universe N"),
    Cure(
        "cut_lists",
        "rows significant in either",
        lambda z, r: table(z[:, make.pvalues(z).min(axis=0) < 0.05]),
        "Use the table as it was",
        restored,
    ),
    Cure(
        "universe",
        "whole tables, N too large",
        lambda z, r: two_files(z, {"id": GENES}, {"id": GENES}, "id"),
        "Count only the rows that both studies tested",
        lambda made, z, words: replace(made, options={"universe": N}),
        f"--universe {3 * N}",
    ),
    Cure(
        "near_ids",
        "a prefix and padding",
        lambda z, r: two_files(z, {"id": GENES}, {"id": ids("hs_G{:04}", range(N))}, "id"),
        "--loose-ids",
    ),
    Cure("alleles", "half swapped", swapped, r"--alleles \S+ --alleles2 \w+,\w+"),
    Cure(
        "lost_hits",
        "two genome builds",
        two_builds,
        r"--on \w+",
        lambda made, z, words: replace(made, on=()),
    ),
    Cure("lost_hits", "hits listed twice", listed_twice, r"--where \w+=\w+"),
    Cure("side_by_side", "two sorted lists", two_lists, r"--on \w+ --on2 \w+", given_twice),
    Cure("row_numbers", "sorted and renumbered", renumbered, r"--on \w+"),
]


def run(made: Input, options: list[str], folder: Path) -> tuple[bool | None, dict[str, str]]:
    """Return whether the command rejects, or None if it stops, and its messages by kind."""
    out, err = io.StringIO(), io.StringIO()
    options = [*options, *(f"--{name}={value}" for name, value in made.options.items())]
    with request_for(made, folder) as request, redirect_stdout(out), redirect_stderr(err):
        data = [*request.files, "--x", request.x, "--y", request.y]
        tests = ["--method=omnibus", "--resamples=99", "--workers=1", "--json"]
        if main(["test", *data, *(f"--on={name}" for name in made.on), *options, *tests]):
            return None, {"error": err.getvalue()}
    report = json.loads(out.getvalue())
    messages = {each["kind"]: each["message"] for each in report["warnings"]}
    return report["results"][0]["pvalue"] <= LEVEL, messages


def trial(cure: Cure, dependent: bool, rng: Generator, folder: Path) -> dict[str, bool]:
    """Say whether the first verdict was right, whether it was warned of, and whether cured."""
    z = make.scattered_hits(N, rng, HITS * dependent, 0, 5)
    made, options = cure.draw(z, rng), cure.given.split()
    rejects, messages = run(made, options, folder)
    message = messages.get(cure.kind) or messages.get("error", "")  # errors quote the warnings
    found = {"right": rejects == dependent, "warned": bool(message), "cured": False}
    if words := re.search(cure.words, message):
        advice = words[words.lastindex or 0].replace("--universe N", f"--universe {N}")
        options += shlex.split(advice) if advice.startswith("--") else []
        rejects, messages = run(cure.edit(made, z, words) if cure.edit else made, options, folder)
        found["cured"] = rejects == dependent and cure.kind not in messages
    return found
