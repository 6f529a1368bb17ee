"""The sampler's law, and the paper's parameters."""

import math

import numpy as np
import pytest
from library_cases import UNLIKELY, assert_uniform
from scipy import stats

from sparsedep import Mixture, detection_boundary, draw_pairs, extremes_boundary
from sparsedep.models import paper
from sparsedep.plugins import catalog
from sparsedep.plugins.contract import functions_of_model
from sparsedep.study import tasks
from sparsedep.study.samples import of_replicate

N = 50_000


def assert_mixture(x, y, mixture, negative=0.0):
    for column in (x, y):
        assert_uniform(stats.norm.cdf(column))
    narrow, wide = math.sqrt(mixture.gap), math.sqrt(1 + mixture.rho)
    for z, scales in (((x - y) / 2**0.5, (narrow, wide)), ((x + y) / 2**0.5, (wide, narrow))):
        parts = [stats.norm.cdf(z, scale=scale) for scale in scales]
        contaminated = (1 - negative) * parts[0] + negative * parts[1]
        assert_uniform((1 - mixture.epsilon) * stats.norm.cdf(z) + mixture.epsilon * contaminated)


@pytest.mark.parametrize("mixture", [Mixture(0, 0.5), Mixture(0.4, 0.6), Mixture(0.1, 1, 1e-18)])
@pytest.mark.parametrize("both_signs", [False, True])
def test_the_sampler(mixture, both_signs):
    assert_mixture(*draw_pairs(N, mixture, both_signs=both_signs, rng=0), mixture, both_signs / 2)


@pytest.mark.parametrize(("beta", "both_signs"), [(0.1, False), (0.1, True), (0.55, False)])
def test_the_workflow_samples(beta, both_signs):
    grid = tasks.Cells("paper", ("beta", "gamma"), ((beta, 0.02), (beta, 2.0)))
    task = tasks.Task("hc", "shared", N, 0, grid, both_signs=both_signs)
    samples = of_replicate(task, 0)
    for (_, gamma), sample in zip(grid.values, samples, strict=True):
        assert_mixture(sample.x, sample.y, Mixture.from_exponents(N, beta, gamma), both_signs / 2)
    moved = sample.base.moving
    assert stats.binomtest(moved.size, N, N**-beta).pvalue > UNLIKELY
    assert_uniform(moved / N)


def test_the_study_runs_the_model_s_file(monkeypatch):
    def draw(n, rng, beta, gamma, replicate):
        return replicate.x, gamma * replicate.x

    monkeypatch.setitem(functions_of_model(catalog.model("paper")), "draw", draw)
    cells = tasks.Cells("paper", ("beta", "gamma"), ((0.6, 2.0),))
    (sample,) = of_replicate(tasks.Task("hc", "shared", 100, 0, cells), 0)
    assert np.array_equal(sample.y, 2 * sample.x)


def test_the_model_s_file_draws_by_itself_too():
    found = paper.draw(500, np.random.default_rng(1), 0.3, 0.1)
    assert np.array_equal([*found], draw_pairs(500, paper.mixture(500, 0.3, 0.1), rng=1))


@pytest.mark.parametrize(
    ("test", "source", "margin", "wrong"),
    [
        ("hc", "numerical", tasks.Margin("t", (("df", 3),)), True),
        ("pearson", "known", tasks.Margin("t", (("df", 3),)), True),
        ("hc", "permutation", tasks.Margin("t", (("df", 3),)), False),
        ("hc_rank", "numerical", tasks.Margin("t", (("df", 3),)), False),
        ("hc", "numerical", tasks.Margin("norm", (("scale", 2),)), True),
        ("pearson", "known", tasks.Margin("norm", (("scale", 2),)), False),
        ("hc", "numerical", tasks.Margin("norm", (("scale", 1.0),)), False),
        ("hc", "numerical", None, False),
    ],
)
def test_a_null_law_on_the_wrong_margins_is_known(test, source, margin, wrong):
    assert tasks.Task(test, source, 100, 0, margins=(None, margin)).wrong_margins == wrong


def test_the_copula_has_the_margins_and_the_same_ranks():
    normal = stats.Normal(mu=3, sigma=2) if hasattr(stats, "Normal") else stats.norm(3, 2)
    mixture, margins = Mixture(0.3, 0.9), (stats.cauchy(), normal)
    latent, copula = (draw_pairs(5000, mixture, margins=each, rng=0) for each in (None, margins))
    for z, column, margin in zip(latent, copula, margins, strict=True):
        assert margin.cdf(column) == pytest.approx(stats.norm.cdf(z))


BINOMIAL = getattr(stats, "Binomial", stats.binom)  # older SciPy lacks the newer classes


@pytest.mark.parametrize("margin", [stats.poisson(2), BINOMIAL(n=9, p=0.5), stats.t(-1), "t"])
def test_bad_margins(margin):
    with pytest.raises(ValueError, match="margin"):
        draw_pairs(10, Mixture(0.1, 0.5), margins=(margin, margin))


def test_exponents():
    dense, sparse = Mixture.from_exponents(10**6, 0.5, 0.5), Mixture.from_exponents(10**6, 0.8, 2.3)
    assert (dense.epsilon, dense.rho, dense.gap) == pytest.approx((1e-3, 1e-3, 0.999))
    assert sparse.gap == pytest.approx(10**-13.8, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "values", [(0.5, 0.1), (-0.1, 0.1), (0.1, 1.1), (np.nan, 0.1), (0.1, 0.5, 0.4)]
)
def test_bad_mixtures(values):
    with pytest.raises(ValueError, match="must be"):
        Mixture(*values)


def test_boundaries():
    assert [detection_boundary(b) for b in (0.2, 0.4, 0.6, 0.8)] == pytest.approx(
        [0.3, 0.1, 0.4, 1.2]
    )
    assert extremes_boundary(0.8) == 1.6
    assert math.isnan(extremes_boundary(0.4))
    with pytest.raises(ValueError, match="beta"):
        detection_boundary(1)
