"""The small kernels that only the extensions use, each against a plain version."""

import math

import numpy as np
import pytest
from checks._laws import standard_normals

from sparsedep.extensions.kernels.binomials import log_choose

RNG = np.random.default_rng


def test_normals_are_numpy_s():
    assert np.array_equal(standard_normals(999, RNG(3)), RNG(3).standard_normal(999))


def test_log_choose():
    expected = [math.log(math.comb(3000, k)) for k in range(0, 3001, 250)]
    assert log_choose(3000, np.arange(0, 3001, 250)) == pytest.approx(expected)
