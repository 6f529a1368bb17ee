"""The bound on every rank test's power: its proof's steps, its sum, and our simulated powers.

E₀L² is found exactly from all permutations of up to 7 rows, for ρ = 1 and for two checkerboard
copulas. At such small n the bound is loose, and for k > 1 extremely so. Sharper checks at ρ = 1 are
step 5 for j up to 3, and k = 1 at n = 100 and 400, where B − 1 is under four times E₀L² − 1.
"""

import itertools
import json
import math
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from project import ROOT
from scipy import special, stats

from sparsedep import rank_power_bound
from sparsedep.cli.main import main
from sparsedep.extensions.rank_limit import second_moment_bound
from sparsedep.plugins import catalog

RESULTS = ROOT / "docs/results"


def permutations(n):
    """Every outcome of the ranks of x, with the rows listed by increasing y."""
    return np.array(list(itertools.permutations(range(n))))


def copies(n, k):
    """The exact likelihood ratio of each permutation, when y = x in k rows.

    Those rows form an increasing chain. Between two of them, the other values of x and of y can
    interleave in any way, and all (2n − k)! orders of the distinct values are equally likely.
    """
    r, orders = permutations(n), 0
    for rows in map(list, itertools.combinations(range(n), k)):
        a, b = (np.diff(each, prepend=-1, append=n) - 1 for each in (r[:, rows], np.array(rows)))
        orders += np.where(a >= 0, special.binom(abs(a) + b, b), 0).prod(axis=1)
    return orders * math.factorial(n) ** 2 / math.factorial(2 * n - k) / math.comb(n, k)


def checkerboard(n, k, size):
    """The same when, in k rows, x and y only share which of `size` equal intervals they lie in."""
    # Each way to put the sorted values of one column in the intervals, and its chance.
    ways = np.array(list(itertools.combinations_with_replacement(range(size), n)), np.int8)
    counts = [np.bincount(way, minlength=size) for way in ways]
    chance = stats.multinomial.pmf(counts, n, np.full(size, 1 / size))
    r = permutations(n)
    agreeing = sum(ways.T[r[:, s], :, None] == ways[:, s] for s in range(n))
    density = special.comb(np.arange(n + 1), k) * size**k / math.comb(n, k)
    return density[agreeing] @ chance @ chance


DEPENDENCE = {
    "copies": copies,
    "halves": partial(checkerboard, size=2),
    "thirds": partial(checkerboard, size=3),
}


@pytest.mark.parametrize("kind", DEPENDENCE)
@pytest.mark.parametrize(("n", "k"), [(3, 1), (5, 1), (5, 2), (6, 2), (7, 1), (7, 3)])
def test_the_second_moment_against_exact_enumeration(kind, n, k):
    ratio = DEPENDENCE[kind](n, k)
    assert ratio.mean() == pytest.approx(1)
    assert 1 < np.mean(ratio**2) < second_moment_bound(n, k)


def excess_with_one_copy(n):
    """The exact E₀L² − 1 for k = 1, by Hoeffding's variance of a sum over a permutation."""
    r, s = np.ogrid[:n, :n]
    # Given the copied value, its two ranks are independent binomials.
    chance = stats.betabinom.pmf(s, n - 1, r + 1, n - r) / n
    return np.mean((n**2 * chance - 1) ** 2) / (n - 1)


def test_the_second_moment_has_the_right_order_in_n():
    # Tiny n leave much slack. Here a wrong power of n, or a constant a third as large, would fail.
    assert 1 + excess_with_one_copy(6) == pytest.approx(np.mean(copies(6, 1) ** 2))
    for n in (100, 400):
        assert excess_with_one_copy(n) < second_moment_bound(n, 1) - 1 < 4 * excess_with_one_copy(n)


@pytest.mark.parametrize("j", [1, 2, 3])
def test_each_term_of_the_series_against_its_exact_value(j):
    # For k > 1, B's first factor is huge at any n that can be enumerated. So this checks steps 3 to
    # 5 alone, on j copies: given their ranks in x, the gaps in y are Dirichlet-multinomial.
    n = 16
    gaps = np.diff(list(itertools.combinations(range(n), j)), prepend=-1, append=n) - 1
    ways = special.binom(gaps[:, None] + gaps, gaps).prod(axis=-1)
    chance = ways / math.comb(2 * n - j, j) / math.comb(2 * (n - j), n - j)
    assert chance.sum() == pytest.approx(1)
    exact = math.perm(n, j) ** 2 * np.sum(chance**2) / math.factorial(j)

    def term(i, k):
        x = k**2 * math.sqrt(math.pi / (2 * math.e * (n - k)))
        return math.sqrt(math.pi * math.e / 2) * x**i / math.gamma((i + 1) / 2)

    assert exact * j ** (2 * j) / (math.factorial(j) * math.perm(n, j)) < term(j, j)
    series = 1 + sum(term(i, j) for i in range(1, 100))
    assert second_moment_bound(n, j) == pytest.approx(math.exp(2 * j**2 / (n - 2 * j)) * series)


@pytest.mark.parametrize("level", [0.05, 0.5])
def test_the_power_against_the_exact_best_test(level):
    n, epsilon = 6, 0.05
    ratio = sum(stats.binom.pmf(k, n, epsilon) * copies(n, k) for k in range(n + 1))
    best = np.sort(ratio)[-round(level * ratio.size) :].sum() / ratio.size  # Neyman and Pearson
    assert level < best < rank_power_bound(n, epsilon, level) < 1


@given(st.integers(1, 3000), st.floats(0.3, 1.2), st.floats(1e-9, 0.99))
def test_the_sum_against_a_plain_version(n, beta, level):
    epsilon, k = n**-beta, np.arange(n + 1)
    moment = np.full(n + 1, np.inf)
    moment[2 * k < n] = second_moment_bound(n, k[2 * k < n].astype(float))
    given_k = np.minimum(level + np.sqrt(level * (1 - level) * (moment - 1)), 1)
    expected = stats.binom.pmf(k, n, epsilon) @ given_k
    assert rank_power_bound(n, epsilon, level) == pytest.approx(expected, rel=1e-10)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n", [10**12, 10**15])
def test_very_large_samples(n):
    for beta in (0.75, 0.8, 0.9, 1.1):
        k = np.arange(20_000.0)
        given_k = np.minimum(0.05 + np.sqrt(0.05 * 0.95 * (second_moment_bound(n, k) - 1)), 1)
        expected = stats.poisson.pmf(k, n ** (1 - beta)) @ given_k
        assert rank_power_bound(n, n**-beta) == pytest.approx(expected, rel=1e-6)
    assert rank_power_bound(n, 0) == 0.05
    assert [rank_power_bound(n, e) for e in (n**-0.7, 0.3, 1)] == pytest.approx([1, 1, 1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        *(((n, 0.1), "n must") for n in (0, 2.5, math.nan, math.inf, 10**400, True, "9")),
        *(((100, epsilon), "epsilon must") for epsilon in (-0.1, 2, math.nan, None)),
        *(((100, 0.1, level), "level must") for level in (0, 1, math.nan)),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        rank_power_bound(*arguments)


def cells(path):
    """The rows of the Markdown tables in a page."""
    lines = path.read_text().splitlines()
    return [line[2:-2].split(" | ") for line in lines if line.startswith("| ")]


def power_of_ten(text):
    return 10 ** int(text[2:].translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")))


def simulated_powers():
    """Yield n, ε, the replicates and the power of each rank test in each cell of our tables."""
    for file in (ROOT / "workflow/runs/published/power/paper.tsv", RESULTS / "adaptive.tsv"):
        for row in pd.read_csv(file, sep="\t").itertuples():
            if catalog.traits(row.test).is_rank_test:
                yield row.n, row.epsilon, row.replicates, row.power
    for size, beta, replicates, *powers, _ in cells(RESULTS / "recovery.md")[1:]:
        n, count = power_of_ten(size), int(replicates.replace(",", ""))
        yield from ((n, n ** -float(beta), count, float(power)) for power in powers)


def test_no_simulated_power_exceeds_the_bound():
    found = pd.DataFrame(simulated_powers(), columns=["n", "epsilon", "replicates", "power"])
    bound = np.vectorize(rank_power_bound)(found.n, found.epsilon)
    assert np.sum(bound < 0.5) > 50  # so that the comparison can fail
    error = np.sqrt(bound * (1 - bound) / found.replicates)
    assert np.all(found.power <= bound + 2 * error + 1e-9)


def test_the_manual_s_table():
    header, *rows = cells(ROOT / "docs/rank-limit.md")
    assert rows
    for size, *shown in rows:
        n, betas = power_of_ten(size), [float(text.split()[-1]) for text in header[1:]]
        assert shown == [f"{math.ceil(100 * rank_power_bound(n, n**-b)) / 100:.2f}" for b in betas]


def test_the_command_says_when_no_rank_test_can_reach_the_target(capsys):
    command = ["power", "--rho", "1", "--method", "pearson", "--max-n", "20", "--replicates", "50"]
    bound = rank_power_bound(20, 0.01, level=0.1)
    assert main([*command, "--epsilon", "0.01", "--level", "0.1"]) == 0
    assert f"at most {math.ceil(1000 * bound) / 1000:.3f}" in capsys.readouterr().out
    assert main([*command, "--epsilon", "0.01", "--level", "0.1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["rank_power_bound"] == bound
    assert main([*command, "--epsilon", "0.4"]) == 0
    assert "rank test" not in capsys.readouterr().out
