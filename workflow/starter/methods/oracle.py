import numpy as np


def statistic(sample, cell):
    """The log-likelihood ratio of the model `tilted`, which is told the cell's parameters."""
    mean = cell["slope"] * sample.x
    return np.log1p(cell["share"] * np.expm1(mean * sample.y - mean**2 / 2)).sum()
