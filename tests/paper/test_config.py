"""The config's checks and defaults."""

import re

import pytest
import yaml
from project import ROOT, SHIPPED

from sparsedep.study.config import resolve
from sparsedep.study.config_files import merged

BARE = SHIPPED | {"experiments": {"paper": {}}, "figures": {}, "tables": {}}


def panel(beta, gamma):
    return {"grid": [{"beta": beta, "gamma": gamma}]}


def figure(**entry):
    return {"figures": {"f": {"kind": "curves", "experiment": "paper", **entry}}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"levle": 0.1}, "unknown key 'levle'; the keys are n, replicates, level"),
        ({"experiments": {"paper": {"test": ["hc"]}}}, "experiments.paper: unknown key 'test'"),
        ({"tests": ["hc", "hcrank"]}, "tests[1]: 'hcrank' is not one of adaptive, "),
        ({"tests": ["hc", "hc"]}, "tests: 'hc' is repeated"),
        ({"draws": {"default": 99, "HC": 99}}, "draws: 'HC' is not one of default, "),
        ({"calibration": "permute"}, "calibration: 'permute' is not one of shared, plain"),
        (panel(1, 0.5), "grid[0].beta: 1 is out of range; it must be above 0 and below 1"),
        (panel(0.04, 0.5), "grid[0].beta: 0.04 gives ε = 0.575 at n = 1000000"),
        (panel(0.6, [0.3, 0.1 + 0.2]), "grid[0].gamma: 0.3 is repeated"),
        (panel([0.6, 0.6], 1), "grid[0].beta: 0.6 is repeated"),
        (panel(0.6, {"from": 1, "to": 2, "step": 0.3}), "grid[0].gamma: `to` must be"),
        (panel(0.6, 5), "past the precision of float64"),
        ({"level": 1e-5}, "draws.lrt: 10000 draws can never reject at level 1e-05"),
        ({"level": 0.001, "calibration": "permutation"}, "permutations.hc: 200 permutations"),
        ({"n": 1000.5}, "n: 1000.5 is not of type 'integer'"),
        ({"n": "1e9"}, "at most 100,000,000"),
        ({"level": float("nan")}, "level: 'nan' is not of type 'number'"),
        ({"replicates": True}, "replicates: True is not of type 'integer'"),
        (figure(tests=["adaptiv"]), "figures.f.tests[0]: 'adaptiv' is not one of adaptive, "),
        (figure(x="slope"), "figures.f.x: 'slope' is not one of beta, gamma, n"),
        (figure(kind="curve"), "figures.f.kind: 'curve' is not one of crossing, curves, "),
        (figure(experiment="papre"), "figures.f.experiment: 'papre' is not one of paper"),
        ({"figures": {"../f": figure()["figures"]["f"]}}, "'../f' is not allowed; use a letter"),
        ({"styles": {"hc": {"colour": "red"}}}, "styles.hc: unknown key 'colour'"),
        ({"draws": {"default": None}}, "draws: 'default' is a required property"),
    ],
)
def test_refused_with_the_key_and_the_allowed_values(change, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        resolve(BARE | change, ROOT)


@pytest.mark.parametrize("n", ["1e6", "1_000_000", "1000000", 1e6, 10**6])
def test_spellings_of_n(n):
    nested = {"experiments": {"paper": {"n": [n], "contaminated": "true"}}}
    assert repr(resolve(BARE | {"n": n} | nested, ROOT)) == repr(
        resolve(BARE | {"experiments": {"paper": {"n": [10**6], "contaminated": True}}}, ROOT)
    )


def test_on_is_a_key_though_yaml_reads_it_as_true():
    entry = yaml.safe_load(f"{{files: ['{__file__}'], x: a, y: b, on: gene}}")
    assert resolve(BARE | {"datasets": {"d": entry}}, ROOT).datasets["d"].options["on"] == "gene"


def test_the_default_is_the_paper():
    paper = resolve(SHIPPED, ROOT).experiments["paper"]
    assert (paper.n, paper.replicates) == ((10**6,), 200)
    assert [len(each.gamma) for each in paper.grid] == [11] * 4
    assert (paper.permutations["lrt"], paper.permutations["hc"]) == (1000, 200)


def test_the_config_of_format_1_opens_whole():
    stored = yaml.safe_load((ROOT / "tests/released/b73ac56/config.yaml").read_bytes())
    config = resolve(stored, ROOT)
    assert (config.part(True).left_out, config.extensions_refused) == ({}, None)
    for section in ("experiments", "figures", "tables", "claims"):
        assert set(getattr(config, section)) == set(stored[section])
    assert config.experiments["paper"].draws["hc_rank"] == 100_000


def test_the_whole_config_of_ed7d94e_asks_for_the_same_study():
    stored = yaml.safe_load((ROOT / "tests/released/ed7d94e/config.yaml").read_bytes())
    for newer in (stored, SHIPPED):  # by itself, and over today's, which has more extensions
        config = resolve(merged(newer, stored), ROOT)
        assert (list(config.part(True).left_out), config.extensions_refused) == (
            ["checks.markov_constant"],
            None,
        )
        for section in ("experiments", "figures", "tables", "claims"):
            assert set(getattr(config, section)) == set(stored[section]) | set(newer[section])
        assert set(config.checks) == {*stored["checks"], *newer["checks"]} - {"markov_constant"}


def test_the_paper_s_config_is_short_and_holds_the_paper_alone():
    text = (ROOT / "config/config.yaml").read_text()
    assert len(text.splitlines()) <= 70
    alone = resolve(yaml.safe_load(text), ROOT)
    assert alone == resolve(SHIPPED, ROOT).part(extensions=False)


@pytest.mark.parametrize("null", [None, "null"])  # as a file and as the command line give it
def test_null_removes_an_entry_at_any_depth(null):
    own = {"experiments": {"calibration": {"permutations": {"hc_rank": null}}}}
    config = resolve(merged(SHIPPED, {"draws": {"hc_rank": null}}, own), ROOT)
    assert config.experiments["paper"].draws["hc_rank"] == 10_000
    assert config.experiments["calibration"].permutations["hc_rank"] == 100_000


def test_the_confirmation_has_samples_of_its_own():
    change = yaml.safe_load((ROOT / "config/confirm.yaml").read_bytes())
    paper, confirm = (resolve(BARE | {"claims": {}} | each, ROOT) for each in ({}, change))
    assert confirm.seed != paper.seed
    assert confirm.experiments["confirm"].grid == paper.experiments["paper"].grid


def test_a_removed_experiment_takes_its_figures_along():
    config = resolve(SHIPPED | {"experiments": SHIPPED["experiments"] | {"paper": None}}, ROOT)
    assert not {"figure1", "paper", "power"} & {*config.figures, *config.claims, *config.tables}
    assert "size" in config.tables


def test_every_key_is_explained():
    def keys(node):
        if isinstance(node, dict):
            yield from node.get("properties", {})
            for child in node.values():
                yield from keys(child)

    schema = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_bytes())
    pages = [ROOT / "config/README.md", *ROOT.glob("docs/figures.md")]
    manual = "".join(page.read_text() for page in pages)
    assert [key for key in set(keys(schema)) if f"`{key}`" not in manual] == []


def test_an_extension_does_not_stop_the_paper():
    config = resolve(SHIPPED | {"level": 0.001}, ROOT)
    assert {"figure1", "figure2", "figure3"} <= set(config.figures)
    assert "can never reject at level 0.001 in experiments.calibration" in config.extensions_refused


def test_a_panel_that_the_grid_lacks_is_left_out_with_a_note():
    config = resolve(SHIPPED | {"grid": [{"beta": 0.6, "gamma": 1}]}, ROOT)
    assert config.figures["figure3"].beta == (0.6,)
    assert config.left_out == {
        "figures.figure3": "figures.figure3 leaves out β = 0.4: not in paper"
    }
    config = resolve(SHIPPED | {"grid": [{"beta": 0.3, "gamma": 0.1}]}, ROOT)
    assert "figure3" not in config.figures
    assert "its experiment lacks β = 0.4, 0.6" in config.left_out["figures.figure3"]
