"""The γ at which a test's power passes one half."""

import numpy as np
import pandas as pd
import pytest

from sparsedep.extensions.half_power import half_power


@pytest.mark.parametrize(
    ("beta", "power", "expected"),
    [
        (0.6, [0, 0.25, 0.75], 2.5),
        (0.2, [1, 0.25, 0], 5 / 3),
        (0.6, [0, 0, 0.25], np.inf),
        (0.2, [1, 1, 1], np.inf),
    ],
)
def test_half_power(beta, power, expected):
    columns = pd.MultiIndex.from_product([[beta], [1.0, 2.0, 3.0]], names=["beta", "gamma"])
    rejected = pd.DataFrame(np.arange(100)[:, None] < 100 * np.array(power), columns=columns) * 1.0
    assert half_power(rejected).value == pytest.approx(expected)
