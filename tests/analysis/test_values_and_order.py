"""The warnings that look at the values themselves, and at the order of the rows."""

import io
import re
import sys

import numpy as np
import pandas as pd
import pytest
from checks import _inputs as make
from checks import column_warnings as check
from checks._files import Input, gene_families, request_for, rows
from checks._ids import gene_names

from sparsedep.analysis.joins.checked import warnings_for
from sparsedep.analysis.request import Request
from sparsedep.api.data_warnings import column_warnings
from sparsedep.api.data_warnings.findings import untied_ranks
from sparsedep.streams import stream

N = 1000
IDS = np.array([f"r{i}" for i in range(N)])
KINDS = ("trend", "shared_constant", "equal_values", "opposite_scales", "misaligned")
CAUSES = {name: (kind, draw) for _, kind, name, draw, _ in check.settings() if kind in KINDS}


def about(columns, null="permutation", **options):
    return {each.kind: each.message for each in column_warnings(*columns, null, **options)}


@pytest.fixture
def about_files(tmp_path):
    def about_files(made):
        with request_for(made, tmp_path) as request:
            return {each.kind: each.message for each in warnings_for(request)}

    return about_files


@pytest.mark.parametrize("name", CAUSES)
def test_each_cause_is_found_and_not_taken_for_a_reversed_column(name):
    (kind, draw), rng = CAUSES[name], np.random.default_rng(0)
    found = [about(draw(2000, rng)) for _ in range(5)]
    assert sum(kind in each for each in found) >= 4
    assert not any("other_direction" in each for each in found)


@pytest.mark.parametrize("names", [("id", "v"), ("key", "w")])
def test_the_code_in_the_message_lists_the_copied_rows(about_files, names):
    rng = np.random.default_rng(1)
    x, y = make.pasted(make.amounts(make.noise(N, rng), 4), rng, 6)
    first, second = {"id": IDS, "v": x}, rows({names[0]: IDS, names[1]: y}, rng.permutation(N))
    message = about_files(Input(first, second, options={"on2": names[0]}))["equal_values"]
    code = re.search("List them with (.*) in pandas", message)[1]
    listed = eval(code, {"a": pd.DataFrame(first), "b": pd.DataFrame(second)})
    assert message.startswith("6 rows") and set(listed["id"]) == set(IDS[x == y])


def test_every_code_is_named_and_real_answers_are_not():
    rng = np.random.default_rng(2)
    answers = make.with_codes(make.ratings(make.mixture(N, rng, 1, 0.6)), rng, [-9, 98, 99], 0.03)
    assert "hold -9 or 98 or 99 in x and -9 or 98 or 99 in y" in about(answers)["shared_constant"]


def test_the_filler_of_signed_pvalues_is_named_as_the_file_writes_it(about_files):
    rng = np.random.default_rng(3)
    z = make.noise(N, rng)
    x, y = make.filled(make.pvalues(z), rng, 1, 0.1)
    options = {"sign": ("a", "b"), "scores": "p"}
    made = Input({"a": z[0], "b": z[1], "x": x, "y": y}, None, (), options)
    assert "--where 'x!=1'" in about_files(made)["shared_constant"]


@pytest.mark.parametrize(
    ("n", "shift", "words"), [(N, 1, "up by 1 row:"), (10**5, -24, "down by 24")]
)
def test_the_shift_is_given(n, shift, words):
    z = make.scattered_hits(n, np.random.default_rng(4), 30, 0, 5)
    assert words in about(make.moved(z, shift))["misaligned"]
    assert "misaligned" not in about(z + make.moved(z, shift))  # the pairs show it as they are


def test_a_column_that_slipped_in_the_second_file_is_found_in_that_order(about_files):
    rng = np.random.default_rng(5)
    (x, y), order = make.scattered_hits(N, rng, 30, 0, 5), rng.permutation(N)
    made = Input({"id": IDS, "z": x}, {"id": IDS[order], "z": np.roll(y[order], 1)})
    assert "up by 1 row in the second file" in about_files(made)["misaligned"]


@pytest.mark.parametrize("null", ["permutation", "shift"])
@pytest.mark.parametrize(
    ("form", "words"),
    [(lambda z: make.walks(z, 0.1), "changes"), (lambda z: make.seasonal(z, 50), "about 50 rows")],
)
def test_a_trend_is_no_case_for_the_shift_null_alone(null, form, words):
    found = about(form(make.noise(N, np.random.default_rng(6))), null)
    assert list(found) == ["trend"] and words in found["trend"]


def sorted_films(key):
    """Independent rows, sorted by a category and then by a score that goes with x and y."""
    rng = np.random.default_rng(7)
    (x, y), genre = make.noise(N, rng), rng.integers(8, size=N)
    score = x + y + rng.normal(size=N)
    return rows({"genre": genre, key: score, "x": x, "y": y}, np.lexsort([score, genre]))


@pytest.mark.parametrize("form", ["csv", "parquet", "pipe"])
def test_sorting_that_the_file_shows_draws_no_warning(form, tmp_path, monkeypatch):
    table, path = pd.DataFrame(sorted_films("overall")), tmp_path / "films"
    (table.to_parquet if form == "parquet" else table.to_csv)(path, index=False)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    assert not warnings_for(Request("-" if form == "pipe" else str(path), "x", "y"))
    (message,) = about((table.x, table.y)).values()
    assert "merely sorted" in message


def test_a_sorted_column_excuses_neither_a_series_nor_links_that_it_does_not_explain(about_files):
    rng = np.random.default_rng(8)
    key = np.sort(rng.random(N))
    for names, (x, y), kinds in [
        (["score"], make.sloped(make.noise(N, rng), 3), []),
        (["score", "time"], make.sloped(make.noise(N, rng), 3), ["trend"]),
        (["score"], make.blocks(N, rng, 5, 0.7), ["linked_rows"]),
        (["time"], (key.cumsum(), make.sloped(make.noise(N, rng), 3)[0]), ["trend"]),
    ]:
        table = dict.fromkeys(names, key) | {"x": x, "y": y}
        assert list(about_files(Input(table, None, on=()))) == kinds


def test_alphabetical_order_excuses_families_of_hits_but_not_probes_of_one_gene(about_files):
    rng = np.random.default_rng(9)
    families = gene_families(rng)
    assert "linked_rows" in about((families.first["z"], families.second["z"]))
    assert not about_files(families)
    probes = np.array([f"{gene}_{i}" for gene in sorted(gene_names(rng, N // 5)) for i in range(5)])
    x, y = make.blocks(N, rng, 5, 0.8)
    assert "linked_rows" in about_files(Input({"id": probes, "x": x, "y": y}, None))


@pytest.mark.parametrize(("memory", "words"), [(0.4, "a little too"), (0.8, "much too")])
def test_the_words_follow_the_links_that_were_measured(memory, words):
    message = about(make.series(5000, np.random.default_rng(10), memory))["linked_rows"]
    counted = int(re.search(r"count for about ([\d,]+),", message)[1].replace(",", ""))
    assert words in message
    assert counted == pytest.approx(5000 * (1 - memory**2) / (1 + memory**2), rel=0.15)


def test_tied_values_keep_the_order_of_the_fixed_shuffle():
    values = np.random.default_rng(11).integers(3, size=500).astype(float)
    shuffle = stream(0, "other direction", "x").permutation(500).tolist()
    assert np.argsort(untied_ranks(values, "x")).tolist() == sorted(shuffle, key=values.__getitem__)
