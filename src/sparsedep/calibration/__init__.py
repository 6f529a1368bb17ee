"""From a statistic to a p-value: by a shared null law or by permutation, as `choice.py` decides."""
