"""The γ at which a test's power passes one half."""

import numpy as np
import pytest
from made_up import results_of

from sparsedep.extensions.half_power import half_power


@pytest.mark.parametrize(
    ("beta", "power", "expected"),
    [
        (0.6, [0, 0.25, 0.75], 0.65),
        (0.2, [1, 0.25, 0], 0.5 + 0.2 / 3),
        (0.6, [0, 0, 0.25], np.inf),
        (0.2, [1, 1, 1], np.inf),
    ],
)
def test_half_power(tmp_path, beta, power, expected):
    pvalues = np.where(np.arange(100)[:, None] < 100 * np.array(power), 0.001, 0.5)
    results = results_of(tmp_path, {"t": pvalues}, 10_000, beta=beta)
    assert half_power(results, results.decisions("t")).value == pytest.approx(expected)
