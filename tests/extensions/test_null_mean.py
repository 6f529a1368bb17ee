"""The proved constant of `adaptive_rank`'s tail bound, against exact permanents."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri

from sparsedep import statistic
from sparsedep.extensions.kernels import null_mean, permanents
from sparsedep.extensions.kernels.averaging import components
from sparsedep.extensions.kernels.rank_cells import cell_matrix, cell_sums
from sparsedep.extensions.methods.adaptive_rank import PRIOR, grid, tail_bound
from sparsedep.streams import stream


def mean_product(matrix):
    """per(A)/n!, by Glynn's formula. The sums over the rows' signs are made in two halves."""
    n = len(matrix)
    halves = []
    for rows in np.array_split(matrix[1:], 2):
        signs = np.array(list(itertools.product([1.0, -1.0], repeat=len(rows))))
        halves.append((signs.prod(axis=1), signs @ rows))
    (signs, sums), (other_signs, other_sums) = halves
    products = np.ones((signs.size, other_signs.size))
    for j in range(n):
        products *= np.add.outer(matrix[0, j] + sums[:, j], other_sums[:, j])
    return signs @ products @ other_signs / 2 ** (n - 1) / math.factorial(n)


def polynomials(n):
    """The orthonormal polynomials of degrees 0 to 3 in the normal scores, as rows."""
    return np.linalg.qr(np.vander(ndtri((np.arange(n) + 0.5) / n), 4, increasing=True))[0].T


def moment_bound(matrix):
    n = len(matrix)
    coefficients = np.array([h @ matrix @ h / n for h in polynomials(n)[1:]])
    return permanents.from_moments(n, matrix.mean(), matrix.var(), coefficients)


def test_the_reference_is_the_mean_over_all_permutations():
    matrix = stream(0, "permanent").lognormal(size=(6, 6))
    products = matrix[np.arange(6), list(itertools.permutations(range(6)))].prod(axis=1)
    assert mean_product(matrix) == pytest.approx(products.mean())


@settings(max_examples=150)
@given(st.integers(4, 10), st.floats(0, 1.5), st.floats(-1, 1), st.integers(0, 2**32))
def test_each_bound_holds_for_any_symmetric_positive_matrix(n, noise, slope, seed):
    rng, line = np.random.default_rng(seed), np.linspace(-1, 1, n)
    half = noise * rng.standard_normal((n, rng.choice([1, n]))) + slope * np.outer(line, line)
    matrix = np.exp((half + half.T) / 2)
    exact = math.log(mean_product(matrix)) - 1e-9
    assert exact <= permanents.from_least_entry(n, matrix.min(), matrix.mean())
    assert exact <= permanents.from_singular_values(matrix) <= moment_bound(matrix) + 1e-9


def test_each_bound_is_exact_for_a_constant_matrix():
    matrix, exact = np.full((8, 8), 1.5), pytest.approx(8 * math.log(1.5))
    assert permanents.from_least_entry(8, 1.5, 1.5) == exact
    assert permanents.from_singular_values(matrix) == exact
    assert moment_bound(matrix) == exact


def test_the_matrices_are_those_of_the_real_statistic():
    n = 50
    ranks, cells = stream(0, "cells").permutation(n), cell_matrix(grid(n))
    terms, log_weights = components(PRIOR, grid(n))
    plain = np.logaddexp.reduce(log_weights + terms[:, cells[np.arange(n), ranks]].sum(axis=1))
    assert plain == pytest.approx(statistic(ranks, np.arange(n), "adaptive_rank"))


@settings(max_examples=10)
@given(st.integers(20, 700))
def test_the_sums_over_the_cells_are_those_of_the_matrix(n):
    for size in (n, n + 1):  # an odd n has a score of 0
        cells, found = cell_matrix(grid(size)).ravel(), cell_sums(grid(size))
        plain = [np.bincount(cells, np.outer(h, h).ravel(), len(found)) for h in polynomials(size)]
        assert np.allclose(found, np.transpose(plain), rtol=0, atol=1e-10)


def test_the_constant_is_above_the_exact_mean_at_the_smallest_n():
    terms, log_weights = components(PRIOR, grid(20))
    exact = np.array([mean_product(np.exp(each)[cell_matrix(grid(20))]) for each in terms])
    assert np.all(np.log(exact) <= null_mean.log_bounds(PRIOR, grid(20)))
    mean = np.exp(log_weights) @ exact
    assert 1 < mean < tail_bound(0, 20) < 2 * mean


def test_large_n_gets_the_bounds_of_its_matrices():
    n = null_mean.MATRIX_TO + 1
    matrices = np.exp(components(PRIOR, grid(n))[0])[:, cell_matrix(grid(n))]
    plain = [
        min(moment_bound(each), permanents.from_least_entry(n, each.min(), each.mean()))
        for each in matrices
    ]
    assert null_mean.log_bounds(PRIOR, grid(n)) == pytest.approx(plain, abs=0.01)


@pytest.mark.parametrize("n", [21, 100, 501, 3000, 100_000])
def test_the_constant_is_small_enough_to_be_of_use(n):
    assert 1 < tail_bound(0, n) <= 2.1
    assert tail_bound(10, n) == tail_bound(0, n) * math.exp(-10)
