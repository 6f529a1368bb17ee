"""Every check of the config runs at its quick effort, and finds what even that can show."""

import inspect
import re
from importlib import import_module

import numpy as np
import pytest
import yaml
from library_cases import UNLIKELY
from project import ROOT, SHIPPED
from scipy import stats

from sparsedep import Mixture, draw_pairs
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import centring
from sparsedep.render.blocks import Table
from sparsedep.sample import Sample
from sparsedep.streams import stream
from sparsedep.study import result_tables

CHECKS = sorted(ROOT.glob("scripts/extensions/checks/[a-z]*.py"))
QUICK = yaml.safe_load((ROOT / "config/quick.yaml").read_bytes())
PAPER = {"n": 10**6, "level": 0.05, "grid": [{"beta": 0.6, "gamma": [0.4, 0.5, 1.1]}]}


def column_warnings(found):
    caused = [row[row.group] for _, row in found[found.part == "cause"].iterrows()]
    assert np.mean(caused) > 0.7
    assert found["any"][found.part == "common"].mean() < 0.15


def compare(found):
    paired = found[found.seed == "same"].groupby("factor")
    assert paired.gain.mean().is_monotonic_increasing
    least, *_, most = paired.different.mean()
    assert least == 0 < most


def coverage(found):
    assert 0.93 < found.coverage.mean() < 0.99
    assert found.replicates_alone.min() < 0.5


def fdr(found):
    ours = found[found.rule == "shared_rows"]
    assert ours.fdr.mean() < 0.1
    assert ours.found.max() > 0.5


def file_warnings(found):
    warned = found.warned.astype(str) == "True"
    assert warned[found.part == "faulty"].mean() > 0.8
    assert found.fired[found.part == "common"].notna().mean() < 0.15


def laws(found):
    """The 5% points of all the tests together are reached by about 5% of both kinds of score."""
    total = found[found.point == 0.05].sum(numeric_only=True)
    assert 0.03 < total.real_reached / total.real < 0.07
    assert 0.03 < total.drawn_reached / total.drawn < 0.07


def nulls(found):
    level = found[(found.kind == "level") & (found.test == "omnibus")]
    rejected = level[level.data.str.contains("errors")].groupby("null").rejected.mean()
    assert rejected["permutation"] > 0.7
    assert rejected["signs"] < 0.3


def rank_oracle(found):
    assert found.Band.max() <= 1e-9  # a band can only lower the likelihood
    assert found.Total.abs().max() < 0.05 < found["log L"].abs().max()


def v_lrt(found):
    power = found.groupby("centred").power.mean()
    assert power.between(0.03, 0.2).all()


FINDINGS = globals() | {"normal_laws": laws, "rank_laws": laws}


@pytest.mark.parametrize("name", [path.stem for path in CHECKS])
def test_a_check_gives_its_tables(name, tmp_path):
    assert QUICK["checks"][name] < SHIPPED["checks"][name] <= 1
    check = import_module(f"checks.{name}")
    taken = {key: PAPER[key] for key in inspect.signature(check.measure).parameters if key in PAPER}
    if name == "compare":  # three cells are too few to show any change
        taken["grid"] = SHIPPED["grid"]
    result_tables.write(tmp_path / "found.tsv", check.measure(0, QUICK["checks"][name], **taken))
    found = result_tables.read(tmp_path / "found.tsv")
    FINDINGS[name](found)
    shown = [block for block in check.tables(found) if isinstance(block, Table)]
    assert shown
    for table in shown:
        assert {len(row) for row in table.rows} == {len(table.header)}
        assert not any(re.search(r"\bnan\b", cell) for row in table.rows for cell in row)


@pytest.mark.parametrize(
    ("excess", "verdict"), [(0.02, "confirmed"), (0.05, "inconclusive"), (0.08, "not confirmed")]
)
def test_the_verdict_on_the_v_lrt_follows_its_power(excess, verdict):
    check = import_module("checks.v_lrt")
    found = check.measure(0, 0.004, **PAPER | {"n": 500, "level": 0.1})
    assert (set(found.gamma), set(found.n)) == ({0.5, 1.1}, {500})  # 0.4 is on the boundary
    (table,) = check.tables(found.assign(power=0.1 + excess + 0.01 * (-1) ** found.batch))
    assert table.rows[0][3].startswith(f"{excess:.4f} [")
    assert table.rows[0][-1] == verdict
    assert "level 0.1, at n = 500" in table.caption


@pytest.mark.parametrize("centred", [True, False])
def test_the_v_lrt_s_shortcut_draws_the_statistic_of_whole_samples(centred):
    n, mixture, rng = 2000, Mixture(0.05, 0.99), stream(0, "v_lrt")
    procedure = Procedure("lrt_v", "greater", mixture)
    drawn = import_module("checks.v_lrt").scores(n, mixture, 2000, rng, centred)
    for data, quick in zip((mixture, Mixture(0, 0)), drawn, strict=True):
        samples = (Sample(*draw_pairs(n, data, rng=rng)) for _ in range(1000))
        whole = [
            procedure.score(sample) - centred * centring(procedure, sample) for sample in samples
        ]
        assert stats.ks_2samp(whole, quick).pvalue > UNLIKELY
