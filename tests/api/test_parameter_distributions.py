"""`Parameter`s, held to their distributions."""

import numpy as np
import pytest
from scipy import stats

SIGNIFICANCE = 1e-4
COUNT = 20_000


def per_node(nest, parameter):
    return np.array(nest.Create("iaf_psc_delta", COUNT, {"I_e": parameter}).I_e)


@pytest.mark.parametrize(
    ("make", "distribution"),
    [
        (lambda nest: nest.random.uniform(-2.0, 3.0), stats.uniform(-2.0, 5.0)),
        (lambda nest: nest.random.normal(1.0, 2.0), stats.norm(1.0, 2.0)),
        (lambda nest: nest.random.lognormal(0.5, 0.3), stats.lognorm(0.3, scale=np.exp(0.5))),
        (lambda nest: nest.random.exponential(4.0), stats.expon(scale=4.0)),
        (lambda nest: nest.math.exp(nest.random.normal()), stats.lognorm(1.0)),
        (lambda nest: nest.math.sin(nest.random.uniform(0.0, 2 * np.pi)), stats.arcsine(-1.0, 2.0)),
        (lambda nest: nest.math.redraw(nest.random.normal(), -0.5, np.inf), stats.truncnorm(-0.5, np.inf)),
        (lambda nest: nest.random.normal() ** 2, stats.chi2(1)),
        (lambda nest: nest.random.normal() / nest.random.normal(), stats.cauchy()),
    ],
)
def test_continuous_distributions(nest, make, distribution):
    assert stats.kstest(per_node(nest, make(nest)), distribution.cdf).pvalue > SIGNIFICANCE


def test_uniform_int_gives_each_whole_number_equally_often(nest):
    values, counts = np.unique(per_node(nest, nest.random.uniform_int(7)), return_counts=True)
    assert values.tolist() == list(range(7))
    assert stats.chisquare(counts).pvalue > SIGNIFICANCE


def test_each_use_in_an_expression_is_a_draw_of_its_own(nest):
    uniform = nest.random.uniform()
    assert stats.kstest(per_node(nest, uniform + uniform), stats.triang(0.5, 0.0, 2.0).cdf).pvalue > SIGNIFICANCE


def test_conditional_and_clipping(nest):
    chosen = per_node(nest, nest.logic.conditional(nest.random.uniform() < 0.3, 1.0, 0.0))
    assert stats.binomtest(int(chosen.sum()), COUNT, 0.3).pvalue > SIGNIFICANCE
    clipped = per_node(nest, nest.math.min(nest.math.max(nest.random.normal(), -1.0), 0.0))
    assert (clipped.min(), clipped.max()) == (-1.0, 0.0)
    assert stats.binomtest(int((clipped == 0).sum()), COUNT, 0.5).pvalue > SIGNIFICANCE


def test_keys_calls_and_single_draws_are_uncorrelated(nest):
    normal = nest.random.normal()
    cells = nest.Create("iaf_psc_delta", 2000, {"I_e": normal, "V_m": normal})
    samples = [cells.I_e, cells.V_m, normal.apply(cells)]
    cells.I_e = normal
    correlations = np.corrcoef([*samples, cells.I_e])[np.triu_indices(4, 1)]
    assert np.abs(correlations).max() < 4.5 / np.sqrt(2000)
    assert stats.kstest(samples[2], stats.norm.cdf).pvalue > SIGNIFICANCE


def test_the_seed_decides_the_draws(nest):
    def draws(seed):
        nest.ResetKernel()
        nest.rng_seed = seed
        return nest.random.uniform().GetValue(), nest.Create("iaf_psc_delta", {"I_e": nest.random.uniform()}).I_e

    assert draws(1) == draws(1)
    assert set(draws(1)).isdisjoint(draws(2))


def test_endless_nesting_is_refused(nest):
    parameter = nest.random.uniform()
    with pytest.raises(nest.NESTErrors.BadParameter, match="nest"):
        for _ in range(100_000):
            parameter = parameter + 1
