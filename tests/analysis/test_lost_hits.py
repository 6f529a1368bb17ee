import io
import sys

import numpy as np
import pytest

from sparsedep.analysis.joins.pairs import read_pairs
from sparsedep.analysis.readers.selection import Selection

N, HITS = 300, 12
GENES = [f"G{i}" for i in range(N)]
RNG = np.random.default_rng(0)
Z = RNG.normal(size=(2, N)) + np.where(np.arange(N) < HITS, 6, 0)
ORDER = RNG.permutation(N)


@pytest.fixture
def join(command):
    """Joins two tables, given as columns by name. Their last columns are tested."""

    def join(first, second, on="id", **options):
        files = []
        for name, columns in zip("ab", (first, second), strict=True):
            rows = [columns, *zip(*columns.values(), strict=True)]
            files.append(command.write("".join(",".join(map(str, r)) + "\n" for r in rows), name))
        return read_pairs(Selection(tuple(files), [*first][-1], [*second][-1], on=on, **options))

    return join


def lost_hits(pairs):
    (warning,) = pairs.warnings
    assert warning.kind == "lost_hits"
    return warning.message


def rows(columns, which):
    return {name: np.array(column)[which] for name, column in columns.items()}


def two_builds():
    position = 10_000 + 100 * np.arange(N)
    moved = np.where(np.arange(N) % 30, position + 7, position)
    return [
        {"CHR": [1] * N, "POS": at, "SNP": GENES, "z": z}
        for at, z in zip((position, moved), Z, strict=True)
    ]


def test_two_genome_builds_name_the_column_that_matches_more(join):
    message = lost_hits(join(*two_builds(), on=("CHR", "POS")))
    assert "Only 10 of the 300 rows" in message
    assert "Give --on SNP, which matches 300 rows" in message
    assert not join(*two_builds(), on="SNP").warnings


def test_two_genome_builds_with_no_other_id(join):
    files = [{k: v for k, v in each.items() if k != "SNP"} for each in two_builds()]
    assert "one genome build" in lost_hits(join(*files, on=("CHR", "POS")))


def test_the_other_column_is_found_in_piped_input_too(join, monkeypatch, tmp_path):
    join(*two_builds(), on="SNP")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((tmp_path / "a").read_bytes())))
    pairs = read_pairs(Selection(("-", "b"), "z", "z", on=("CHR", "POS")))
    assert "Give --on SNP," in lost_hits(pairs)


def test_ids_of_two_kinds_name_the_columns_in_the_error(join):
    first = {"id": GENES, "chr": [1] * N, "bp": 9 * ORDER, "z": Z[0]}
    second = {"id": [f"rs{i}" for i in range(N)], "CHROM": [1] * N, "POS": 9 * ORDER, "z": Z[1]}
    with pytest.raises(ValueError, match=r"no id in common.*--on chr bp --on2 CHROM POS,"):
        join(first, second)


def test_hits_that_are_listed_twice_name_the_column_that_tells_them_apart(join):
    first = {"id": GENES + GENES[:HITS], "cluster": [0] * N + [1] * HITS}
    files = first | {"logFC": [*Z[0], *-Z[0, :HITS]]}, {"id": GENES, "logFC": Z[1]}
    message = lost_hits(join(*files))
    assert "repeated id" in message
    assert "--where cluster=0" in message
    assert not join(*files, where="cluster=0").warnings
    assert "repeated id" in lost_hits(join(*files, universe=N))


def test_one_file_whose_rows_are_mostly_repeats(command):
    command.write("id,test,x,y\n" + "".join(f"{i // 2},{'AB'[i % 2]},{i},1\n" for i in range(9)))
    pairs = read_pairs(Selection(("data.csv",), "x", "y", on="id"))
    assert "--where test=A" in lost_hits(pairs)


@pytest.mark.parametrize("on", [("chr", "pos"), ("pos", "chr"), "id"])
def test_x_against_23_is_cured_by_loose_ids(join, on):
    files = []
    for name, z in zip(("X", "23"), Z, strict=True):
        chromosome = [name] * 8 + ["2"] * (N - 8)
        ids = [f"{each}:{i}" for i, each in enumerate(chromosome)]
        files.append({"chr": chromosome, "pos": range(N), "id": ids, "z": z})
    assert "--loose-ids" in lost_hits(join(*files, on=on))
    pairs = join(*files, on=on, loose_ids=True)
    assert (len(pairs), pairs.warnings) == (N, ())


@pytest.mark.parametrize("form", ["{}-Sep", "Sep-{:02}", "2020-09-{:02}", "9/{}/2020", "441{:02}"])
def test_genes_turned_into_dates(join, form):
    names, dates = ([each.format(i + 1) for i in range(HITS)] for each in ("SEPT{}", form))
    files = {"id": names + GENES[HITS:], "z": Z[0]}, {"id": dates + GENES[HITS:], "z": Z[1]}
    assert "dates in b" in lost_hits(join(*files))
    assert "dates in a" in lost_hits(join(*files[::-1]))
    harmless = join(*(each | {"z": each["z"][::-1]} for each in files))
    assert not harmless.warnings
    assert "look like dates (12," in harmless.notes[0]


@pytest.mark.parametrize(("name", "warns"), [("z", True), ("P", True), ("beta", False)])
def test_strongest_rows_lost_for_no_visible_cause(join, name, warns):
    x, y = np.exp(-(Z**2) / 2) if name == "P" else Z
    pairs = join({"id": GENES, name: x}, {"id": GENES[HITS:], name: y[HITS:]})
    (message,) = [lost_hits(pairs)] if warns else pairs.notes
    assert "rows of a that are strongest" in message
    assert bool(pairs.warnings) == warns


@pytest.mark.parametrize(("first", "second"), [(slice(200), slice(140, N)), (slice(N), slice(25))])
def test_studies_that_cover_different_rows_are_clean(join, first, second):
    files = ({"id": GENES, "symbol": [f"S{i}" for i in range(N)], "z": z} for z in Z)
    assert not join(*map(rows, files, (ORDER[first], ORDER[second]))).warnings


def test_lists_of_significant_rows_are_sent_to_the_universe(join):
    effects = np.linspace(1, 1.8, 40)
    files = {"id": GENES[:40], "avg_log2FC": effects}, {"id": GENES[38:78], "avg_log2FC": effects}
    (warning,) = join(*files).warnings
    assert warning.kind == "cut_lists"
    assert "--universe" in warning.message
    assert not join(*files, universe=N).warnings


@pytest.mark.parametrize(("largest", "kind"), [(0.05, "cut_lists"), (0.9, "lost_hits")])
def test_a_list_is_known_by_p_values_that_are_not_tested(join, largest, kind):
    padj = [*np.linspace(0, 0.05, N - 1), largest]  # the last is below the rows that are sampled
    first = {"id": GENES, "padj": padj, "logFC": Z[0]}
    second = {"id": [*GENES[-20:], *range(N, 2 * N - 20)], "logFC": Z[1]}
    (warning,) = join(first, second).warnings
    assert warning.kind == kind
    assert ("--universe" in warning.message) == (kind == "cut_lists")


def test_a_universe_doubts_files_that_are_not_two_lists(join):
    whole = [{"id": GENES, "z": z} for z in Z]
    hits = [{"id": GENES[:40], "z": 5 + z[:40] / 9} for z in Z]
    assert [each.kind for each in join(*whole, universe=2 * N).warnings] == ["universe"]
    assert [each.kind for each in join(*hits, universe=N).warnings] == ["universe"]
    assert not join(whole[0], hits[1], universe=N).warnings
    assert "share no id" in lost_hits(join(hits[0], hits[1] | {"id": range(N, N + 40)}, universe=N))
    with pytest.raises(ValueError, match="row numbers, which would fake an overlap"):
        join(*[{"": [1, 2], "z": [4, 5]}] * 2, on=(), universe=N)
