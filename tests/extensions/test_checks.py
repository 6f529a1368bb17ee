"""Every check of the config runs, at its quick effort."""

from importlib import import_module

import pandas as pd
import pytest
import yaml
from library_cases import UNLIKELY
from project import PAPER, ROOT
from scipy import stats

from sparsedep import Mixture, draw_pairs
from sparsedep.calibration.procedure import Procedure
from sparsedep.calibration.shared import centring
from sparsedep.render import markup
from sparsedep.sample import Sample
from sparsedep.streams import stream
from sparsedep.study import tables

CHECKS = sorted(ROOT.glob("scripts/extensions/checks/[a-z]*.py"))
QUICK = yaml.safe_load((ROOT / "config/quick.yaml").read_bytes())


@pytest.mark.parametrize("name", [path.stem for path in CHECKS])
def test_a_check_gives_its_tables(name, tmp_path):
    assert QUICK["checks"][name] < PAPER["checks"][name] == 1
    check = import_module(f"checks.{name}")
    tables.write(tmp_path / "found.tsv", check.measure(0, QUICK["checks"][name]))
    found = pd.read_csv(tmp_path / "found.tsv", sep="\t", keep_default_na=False, na_values=[""])
    assert markup.as_markdown(list(check.tables(found))).count("\n|") >= 3


def test_the_v_lrt_s_shortcut_draws_the_statistic_of_whole_samples():
    n, mixture, rng = 2000, Mixture(0.05, 0.99), stream(0, "v_lrt")
    procedure = Procedure("lrt_v", "greater", mixture)
    drawn = import_module("checks.v_lrt").scores(n, mixture, 2000, rng)
    for data, quick in zip((mixture, Mixture(0, 0)), drawn, strict=True):
        samples = (Sample(*draw_pairs(n, data, rng=rng)) for _ in range(1000))
        whole = [procedure.score(sample) - centring(procedure, sample) for sample in samples]
        assert stats.ks_2samp(whole, quick).pvalue > UNLIKELY
