"""The samples of one panel, made from one replicate by moving its contaminated rows."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sparsedep.mixture import Mixture
from sparsedep.model import contaminated_rows, correlate, to_margin
from sparsedep.sample import Base, Floats, Sample
from sparsedep.streams import stream
from sparsedep.study.job import Spec


def mixtures(spec: Spec) -> list[Mixture | None]:
    """One for each cell. None stands for a null sample given to a test that needs no mixture."""
    if spec["beta"] is None:
        return [None]
    return [Mixture.from_exponents(spec["n"], spec["beta"], gamma) for gamma in spec["gamma"]]


def panel_samples(spec: Spec, replicate: int, latent: np.ndarray) -> Iterator[Sample]:
    """A sample for each cell. They share one y, so use each before asking for the next."""
    (x, z), cells = latent, mixtures(spec)
    epsilon = cells[0].epsilon if cells[0] and spec["contaminated"] else 0.0
    rng = stream(spec["seed"], "rows", spec["n"], replicate, spec["beta"])
    rows, signs = contaminated_rows(spec["n"], epsilon, spec["both_signs"], rng)
    x_margin, y_margin = spec["margins"]
    base = Base(_on_margin(x, x_margin), _on_margin(z, y_margin), rows)
    y, signed_x, noise = base.y.copy(), signs * x[rows], z[rows]
    for mixture in cells:
        if mixture:
            y[rows] = _on_margin(correlate(signed_x, noise, mixture), y_margin)
        yield Sample(base.x, y, base=base)


def _on_margin(z: Floats, margin: dict[str, Any] | None) -> Floats:
    if margin is None:
        return z
    from scipy import stats

    parameters = dict(margin)
    name = parameters.pop("name")
    if not isinstance(getattr(stats, name, None), stats.rv_continuous):
        raise ValueError(f"margins: {name!r} is not a continuous distribution of scipy.stats")
    try:
        distribution = getattr(stats, name)(**parameters)
    except TypeError as error:
        raise ValueError(f"margins: {name} does not take {parameters}: {error}") from None
    return to_margin(z, distribution)
