"""Power and sample size, against closed forms and plain simulation."""

import json
import math

import numpy as np
import plain
import pytest
from library_cases import UNLIKELY
from scipy import optimize, special, stats

from sparsedep import Mixture, dependence_test, draw_pairs, power, sample_size
from sparsedep.api.reach import ReachWarning, reach_warnings
from sparsedep.cli.main import main
from sparsedep.streams import stream

WEAK = Mixture(0.3, 0.6)
STRONG = ["power", "--epsilon", "0.4", "--rho", "0.9", "--replicates", "100"]


def pearson_power(n, mixture, level=0.05):
    """From the limiting law of a correlation r, by the delta method, on Fisher's scale."""
    r, fourth = mixture.epsilon * mixture.rho, 1 + 2 * mixture.epsilon * mixture.rho**2
    sd = math.sqrt(fourth * (1 + r**2 / 2) - 4.5 * r**2) / (1 - r**2)
    return special.ndtr((math.atanh(r) * math.sqrt(n - 3) + special.ndtri(level)) / sd)


def extremes_power(n, mixture, level):
    """Exact: a dependent row's U has variance 1 − ρ."""
    psi = -math.expm1(math.log1p(-level) / n)
    close = special.erf(special.erfinv(psi) / math.sqrt(mixture.gap))
    return 1 - (1 - (1 - mixture.epsilon) * psi - mixture.epsilon * close) ** n


def product(x, y):
    return x @ y / math.sqrt((x @ x) * (y @ y))


def assert_agrees(found, expected):
    hits = round(found.power * found.replicates)
    assert stats.binomtest(hits, found.replicates, expected).pvalue > UNLIKELY


@pytest.mark.parametrize(("alternative", "side"), [("greater", 0.01), ("two-sided", 0.005)])
def test_pearson_has_its_closed_form(alternative, side):
    found = power(200, WEAK, "pearson", level=0.01, replicates=2000, alternative=alternative, rng=0)
    assert_agrees(found, pearson_power(200, WEAK, side))


@pytest.mark.parametrize(("n", "level"), [(5, 0.05), (500, 0.05), (500, 0.01)])
def test_extremes_has_its_closed_form(n, level):
    mixture = Mixture(0.2, 0.9999)
    found = power(n, mixture, "extremes", level=level, replicates=2000, rng=0)
    assert_agrees(found, extremes_power(n, mixture, level))


@pytest.mark.parametrize(
    ("method", "n", "mixture"),
    [
        ("lrt", 100, Mixture(0.1, 0.95)),
        ("hc", 100, Mixture(0.15, 0.98)),
        ("hc_rank", 1000, Mixture(0.025, 0.997)),  # the least n for its numerical law
    ],
)
def test_it_is_the_power_of_the_plain_statistic(method, n, mixture):
    """The reference shares no statistic, sampler or null law with the library."""
    size, level, rng = 2000, 0.2, stream(0, "plain", method)  # a high level is the least noisy
    x, noise = rng.standard_normal((2, size, n))
    rho = np.where(rng.random((size, n)) < mixture.epsilon, mixture.rho, 0)
    y = rho * x + np.sqrt(1 - rho**2) * noise
    null, scores = (
        [plain.STATISTICS[method](*pair, mixture) for pair in zip(x, column, strict=True)]
        for column in (noise, y)
    )
    expected = np.mean(scores > np.quantile(null, 1 - level))
    found = power(n, mixture, method, level=level, replicates=size, rng=0)
    assert 0.6 < expected < 0.9  # where the power responds to a fault
    # With the critical values' noise, the difference has a standard error of about 0.02.
    assert found.power == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize("method", ["lrt", "hc_rank"])
@pytest.mark.filterwarnings("ignore:Rows that are far from")
def test_it_is_the_power_of_dependence_test(method):
    mixture = Mixture(0.1, 0.9)
    known = {"epsilon": 0.1, "rho": 0.9} if method == "lrt" else {}
    samples = (draw_pairs(300, mixture, rng=seed) for seed in range(200))
    tests = (
        dependence_test(*s, method, n_resamples=59, rng=k, **known) for k, s in enumerate(samples)
    )
    hits = sum(result.pvalue <= 0.05 for result in tests)
    planned = power(300, mixture, method, rng=0).power
    assert planned == pytest.approx(hits / 200, abs=4 * math.sqrt(0.25 / 200 + 0.4 / 1000))


def test_the_interval_counts_the_null_law_s_error():
    drawn, known = (power(200, WEAK, method, rng=0) for method in (product, "pearson"))
    assert drawn.upper - drawn.lower > 1.08 * (known.upper - known.lower)


def test_the_interval_for_n_covers_the_closed_form():
    truth = optimize.brentq(lambda n: pearson_power(n, WEAK) - 0.8, 10, 1000)
    runs = [sample_size(WEAK, "pearson", replicates=200, rng=seed) for seed in range(20)]
    covered = sum(run.lower <= truth <= run.upper for run in runs)
    assert stats.binomtest(covered, len(runs), 0.95, "less").pvalue > UNLIKELY
    assert all(run.lower < run.n < run.upper < 2 * run.lower for run in runs)
    assert np.mean([run.n for run in runs]) == pytest.approx(truth, rel=0.07)


def test_the_ends_of_the_search():
    never = sample_size(Mixture(0.01, 0.99), "extremes", max_n=1000, rng=0)
    assert (never.n, never.lower, never.upper, never.curve[-1].n) == (None, None, None, 1000)
    at_once = sample_size(Mixture(0.49, 1), "berk_jones", replicates=50, rng=0)
    assert (at_once.n, at_once.lower, at_once.upper) == (20, 20, 20)


def test_a_power_that_the_default_test_cannot_reach_is_flagged():
    mixture = Mixture(0.2, 0.99999)
    with pytest.warns(
        ReachWarning, match="never reject.*1/201.*n_resamples to 9999 .* 999 is"
    ) as w:
        power(200, mixture, "hc", level=0.001, replicates=100, rng=0)
    assert w[0].filename == __file__
    x, y = draw_pairs(200, mixture, rng=0)
    default, fewer, least = (
        dependence_test(x, y, "hc", n_resamples=draws, rng=0).pvalue for draws in (None, 998, 999)
    )
    assert default > fewer > 0.001 >= least
    with pytest.warns(ReachWarning, match="less power.*n_resamples to 999 or more") as w:
        sample_size(mixture, "hc", level=0.01, replicates=50, max_n=3, rng=0)
    assert len(w) == 1


@pytest.mark.parametrize(
    ("method", "level", "n", "draws", "words"),
    [
        ("hc", 0.05, 200, None, None),
        ("hc", 0.001, 200, 9999, None),
        ("hc_rank", 1e-4, 200, None, None),
        ("pearson", 1e-12, 200, None, None),
        ("hc_rank", 1e-4, None, 9999, "less power than this. Set n_resamples to 99999 or"),
        ("chain_rank", 1e-4, 200, None, "only by its tail bound"),
        (product, 1e-4, 200, None, "never reject"),
        ("lrt", 0.01, 4, None, "only 24 orders"),
        ("lrt", 0.01, 5, None, None),
    ],
)
def test_which_levels_are_within_reach(method, level, n, draws, words):
    found = reach_warnings(method, level, n, default_resamples=draws)
    assert [words in message for message in found] == ([True] if words else [])


def test_a_seed_repeats_the_result():
    first, again, other = (power(50, WEAK, replicates=200, rng=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_the_command_gives_the_library_s_numbers(capsys, tmp_path):
    plot, mixture = tmp_path / "power.svg", Mixture(0.4, 0.9)
    assert main([*STRONG, "--method", "pearson", "spearman", "--json", "--plot", str(plot)]) == 0
    for row in json.loads(capsys.readouterr().out)["results"]:
        expected = sample_size(mixture, row["method"], replicates=100, rng=0)
        assert (row["n"], row["lower"], row["upper"]) == (
            expected.n,
            expected.lower,
            expected.upper,
        )
    assert "Spearman" in plot.read_text()
    assert "mathdefault" not in plot.read_text()  # the ticks are plain numbers

    assert main([*STRONG, "--method", "pearson", "--n", "3e1"]) == 0
    expected = power(30, mixture, "pearson", replicates=100, rng=0)
    assert f"power {expected.power:.3f} ({expected.lower:.3f}" in capsys.readouterr().out
    assert main([*STRONG, "--method", "pearson", "--max-n", "10"]) == 0
    assert "no n up to the limit reaches" in capsys.readouterr().out


@pytest.mark.filterwarnings("error")
def test_the_command_judges_the_level_by_its_own_resamples(capsys):
    question = [*STRONG, "--method", "hc", "--n", "30", "--level"]
    assert main([*question, "0.004", "--json"]) == 0  # beyond the reach of hc's own 200
    assert json.loads(capsys.readouterr().out)["warnings"] == []
    assert main([*question, "0.0008"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "WARNING: hc takes at most 9,999 resamples" in shown
    assert "Set --resamples to 12499 or more" in shown


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--method nope", "unknown method"),
        ("--rho 2", "rho must be"),
        ("--level 5", "level must be"),
        ("--level 1e-8 --method hc", "draws its null law"),
        ("--power 80", "power must be"),
        ("--power 0.999", "replicates must be a whole number from 10000"),
        ("--n 5 --method adaptive", "from 20"),
        ("--n 2.5", "invalid count"),
        ("--n 50 --max-n 100", "does not go with"),
        ("--rho 1 --method lrt", "lrt needs rho"),
        ("--seed -1", "seed"),
        ("--plot power.txt", "must end in"),
    ],
)
def test_bad_questions_are_refused_with_the_cause(arguments, cause, capsys):
    assert main([*STRONG, *arguments.split()]) == 2
    assert cause in capsys.readouterr().err
