"""Two sorted lists in one file, each with its own column of ids."""

import re

import numpy as np
import pandas as pd
import pytest

GENES = np.array([f"G{k}" for k in range(1000)])
Z = np.random.default_rng(0).normal(size=(2, 1000))
A, B = np.argsort(-Z)
LISTS = [GENES[A], Z[0, A], GENES[B], Z[1, B]]


def warned(command, table, x, y):
    table.to_csv("data.csv", index=False)
    report = command.json(f"data.csv --x {x} --y {y} --method spearman")
    return [each["message"] for each in report["warnings"] if each["kind"] == "side_by_side"]


@pytest.mark.parametrize(
    ("names", "order"),
    [
        ("B_names B_scores NK_names NK_scores", [0, 1, 2, 3]),
        ("gene1 z1 gene2 z2", [1, 3, 2, 0]),
        ("first u second v", [0, 1, 2, 3]),
        ("first u second v", [0, 2, 1, 3]),
    ],
)
def test_the_warning_gives_the_join_that_cures_it(command, names, order):
    on, x, on2, y = names.split()
    table = pd.DataFrame(dict(zip(names.split(), LISTS, strict=True))).iloc[:, order]
    (message,) = warned(command, table, x, y)
    cure = re.search(r"twice, with (.*)\.$", message)[1]
    assert cure == f"--on {on} --on2 {on2}"
    joined = command.result("spearman", f"data.csv data.csv --x {x} --y {y} {cure}")
    assert joined["statistic"] == pytest.approx(pd.DataFrame(Z.T).corr("spearman")[0][1])


def test_ids_that_agree_or_belong_to_other_columns_draw_no_warning(command):
    table = pd.DataFrame(dict(zip(["a_id", "a_z", "b_id", "b_z"], LISTS, strict=True)))
    assert warned(command, table.head(300), "a_z", "b_z")  # the top lists share only some ids
    assert not warned(command, table.assign(a_lfc=Z[1]), "a_z", "a_lfc")
    assert not warned(command, table.assign(b_id=table.a_id), "a_z", "b_z")
    assert not warned(command, table.assign(b_id=table.b_id + "b"), "a_z", "b_z")


def test_two_id_columns_of_one_name_must_be_renamed_first(command):
    table = pd.DataFrame(dict(enumerate(LISTS))).set_axis(["gene", "u", "gene", "v"], axis=1)
    assert "give them different names" in warned(command, table, "u", "v")[0]
