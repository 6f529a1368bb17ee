"""One replicate's sample for each cell of a panel."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from sparsedep.drawing import contaminated_rows, correlate, to_margin
from sparsedep.mixture import Mixture
from sparsedep.plugins import catalog
from sparsedep.sample import BaseSample, ContaminatedSample, Floats, Sample
from sparsedep.streams import stream
from sparsedep.study import model_file
from sparsedep.study.tasks import Margin, Panel


def of_paper(
    panel: Panel,
    mixtures: Sequence[Mixture | None],
    replicate: int,
    latent: np.ndarray,
    orders: np.ndarray | None = None,
) -> Iterator[Sample]:
    """Make each cell's sample of the paper's model from a replicate's two `latent` vectors.

    The cells of one β differ only in their contaminated rows, so they share a base. `orders` is
    the replicate's stored sorting, if there is one.
    """
    (x, z), (x_margin, y_margin) = latent, panel.margins
    betas = [beta for beta, _ in panel.cells.values]
    for beta, group in groupby(zip(betas, mixtures, strict=True), lambda cell: cell[0]):
        ours = [mixture for _, mixture in group]
        epsilon = ours[0].epsilon if ours[0] and panel.contaminated else 0.0
        rng = stream(panel.seed, "rows", panel.n, replicate, beta)
        rows, signs = contaminated_rows(panel.n, epsilon, panel.both_signs, rng)
        base = BaseSample(_on_margin(x, x_margin), _on_margin(z, y_margin), rows, orders)
        signed_x, noise = signs * x[rows], z[rows]
        for mixture in ours:
            moved = correlate(signed_x, noise, mixture) if mixture else noise
            yield ContaminatedSample(base, _on_margin(moved, y_margin))


def of_model(panel: Panel, replicate: int) -> Iterator[Sample]:
    """Draw each cell's sample from the model's file.

    Each cell starts the same stream, so the points of a curve share their random numbers.
    """
    assert panel.cells.model
    model = catalog.model(panel.cells.model)
    for given in model_file.parameters(panel.cells):
        rng = stream(panel.seed, "model", panel.cells.model, panel.n, replicate)
        x, y = model_file.draw(model, given, panel.n, rng)
        tie_seed = int(rng.integers(2**63))
        yield Sample(x, y if panel.contaminated else rng.permutation(y), tie_seed=tie_seed)


def _on_margin(z: Floats, margin: Margin | None) -> Floats:
    if margin is None:
        return z
    from scipy import stats

    name, parameters = margin.name, dict(margin.parameters)
    if not isinstance(getattr(stats, name, None), stats.rv_continuous):
        raise ValueError(f"margins: {name!r} is not a continuous distribution of scipy.stats")
    try:
        distribution = getattr(stats, name)(**parameters)
    except TypeError as error:
        raise ValueError(f"margins: {name} does not take {parameters}: {error}") from None
    return to_margin(z, distribution)
