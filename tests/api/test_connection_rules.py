"""The random connection rules, held to their distributions."""

import numpy as np
import pytest
from scipy import stats

SIGNIFICANCE = 1e-4
SIZE = 120
RANDOM_RULES = [
    {"rule": "fixed_indegree", "indegree": 30},
    {"rule": "fixed_outdegree", "outdegree": 30},
    {"rule": "fixed_total_number", "N": 3600},
    {"rule": "pairwise_bernoulli", "p": 0.25},
    {"rule": "pairwise_poisson", "pairwise_avg_num_conns": 0.25},
    {"rule": "symmetric_pairwise_bernoulli", "p": 0.25, "allow_autapses": False, "make_symmetric": True},
]
each_rule = pytest.mark.parametrize("rule", RANDOM_RULES, ids=lambda rule: rule["rule"])


def counts(nest, rule, sources=SIZE, targets=None):
    """Connects, and returns the number of synapses from each source (row) to each target (column)."""
    pre = nest.Create("iaf_psc_delta", sources)
    post = nest.Create("iaf_psc_delta", targets) if targets else pre
    nest.Connect(pre, post, rule)
    connections = nest.GetConnections(pre, post)
    matrix = np.zeros((len(pre), len(post)), int)
    rows = np.fromiter(connections.sources(), int) - pre[0].global_id
    np.add.at(matrix, (rows, np.fromiter(connections.targets(), int) - post[0].global_id), 1)
    return matrix


def assert_follows(samples, distribution):
    """A chi-squared test on bins of about equal probability."""
    samples = np.ravel(samples)
    edges = np.unique(distribution.ppf([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98]))
    edges = edges[distribution.sf(edges) > 0]
    expected = np.diff([0, *distribution.cdf(edges), 1]) * len(samples)
    observed = np.bincount(np.searchsorted(edges, samples), minlength=len(expected))
    assert stats.chisquare(observed, expected).pvalue > SIGNIFICANCE


@pytest.mark.parametrize("multapses", [True, False])
@pytest.mark.parametrize("degree", [20, 350])
@pytest.mark.parametrize("side", ["indegree", "outdegree"])
def test_fixed_degree_draws_partners_uniformly(nest, side, degree, multapses):
    sizes = (400, 150) if side == "indegree" else (150, 400)
    matrix = counts(nest, {"rule": f"fixed_{side}", side: degree, "allow_multapses": multapses}, *sizes)
    by_owner = matrix.T if side == "indegree" else matrix
    assert (by_owner.sum(axis=1) == degree).all()
    if multapses:
        assert_follows(by_owner, stats.binom(degree, 1 / 400))
        assert_follows(by_owner.sum(axis=0), stats.binom(150 * degree, 1 / 400))
    else:
        assert matrix.max() == 1
        assert_follows(by_owner.sum(axis=0), stats.binom(150, degree / 400))


@pytest.mark.parametrize("threads", [1, 2])
def test_fixed_total_number_spreads_over_all_pairs(nest, threads):
    nest.local_num_threads = threads
    matrix = counts(nest, {"rule": "fixed_total_number", "N": 30_000}, 200, 300)
    assert matrix.sum() == 30_000
    assert_follows(matrix, stats.binom(30_000, 1 / 60_000))
    assert_follows(matrix.sum(axis=0), stats.binom(30_000, 1 / 300))
    assert_follows(matrix.sum(axis=1), stats.binom(30_000, 1 / 200))


@pytest.mark.parametrize("p", [0.02, 0.3, 0.9])
def test_pairwise_bernoulli_has_binomial_degrees(nest, p):
    matrix = counts(nest, {"rule": "pairwise_bernoulli", "p": p}, 250, 300)
    assert matrix.max() == 1
    assert stats.binomtest(matrix.sum(), matrix.size, p).pvalue > SIGNIFICANCE
    assert_follows(matrix.sum(axis=0), stats.binom(250, p))
    assert_follows(matrix.sum(axis=1), stats.binom(300, p))


@pytest.mark.parametrize("p", [0, 1])
def test_pairwise_bernoulli_at_the_ends_of_its_range(nest, p):
    assert (counts(nest, {"rule": "pairwise_bernoulli", "p": p}, 20, 30) == p).all()


@pytest.mark.parametrize("mean", [0.1, 3.0])
def test_pairwise_poisson_has_poisson_multiplicities(nest, mean):
    matrix = counts(nest, {"rule": "pairwise_poisson", "pairwise_avg_num_conns": mean}, 100, 150)
    assert_follows(matrix, stats.poisson(mean))
    assert_follows(matrix.sum(axis=0), stats.poisson(100 * mean))


def test_symmetric_rule_makes_every_connection_both_ways(nest):
    matrix = counts(nest, RANDOM_RULES[-1], 200)
    assert (matrix == matrix.T).all()
    # Each of the two neurons of a pair may pick the other.
    assert_follows(matrix[np.triu_indices(200, 1)], stats.binom(2, 0.25))


def test_degree_and_probability_may_be_parameters(nest):
    rule = {"rule": "fixed_indegree", "indegree": nest.random.uniform_int(10) + 5}
    assert_follows(counts(nest, rule, 30, 500).sum(axis=0), stats.randint(5, 15))
    rule = {"rule": "fixed_outdegree", "outdegree": nest.random.uniform_int(10) + 5}
    assert_follows(counts(nest, rule, 500, 30).sum(axis=1), stats.randint(5, 15))
    rule = {"rule": "pairwise_bernoulli", "p": nest.random.uniform(0.0, 0.4)}
    assert_follows(counts(nest, rule, 100, 300).sum(axis=0), stats.binom(100, 0.2))


@each_rule
def test_autapses_are_left_out_on_request(nest, rule):
    assert counts(nest, rule | {"allow_autapses": False}).trace() == 0
    if "allow_autapses" not in rule:
        assert counts(nest, rule).trace() > 0


@pytest.mark.parametrize("side", ["indegree", "outdegree"])
def test_the_largest_degree_connects_all_others_and_one_more_is_refused(nest, side):
    rule = {"rule": f"fixed_{side}", "allow_autapses": False, "allow_multapses": False}
    assert (counts(nest, rule | {side: 39}, 40) == 1 - np.eye(40)).all()
    for size in (1, 40):
        with pytest.raises(nest.NESTErrors.BadProperty, match=side):
            counts(nest, rule | {side: size}, size)


@each_rule
def test_seed_decides_the_network_and_threads_do_not(nest, rule):
    def network(seed, threads):
        nest.ResetKernel()
        nest.set(rng_seed=seed, local_num_threads=threads)
        cells = nest.Create("iaf_psc_delta", SIZE)
        random = {"weight": nest.random.normal(), "delay": nest.random.uniform(1.0, 3.0)}
        nest.Connect(cells, cells, rule, {} if "make_symmetric" in rule else random)
        return nest.GetConnections().get(["source", "target", "weight", "delay"])

    assert network(1, 1) == network(1, 3)
    assert network(1, 1) != network(2, 1)


@each_rule
def test_a_second_call_draws_anew(nest, rule):
    cells = nest.Create("iaf_psc_delta", SIZE)
    nest.Connect(cells, cells, rule, {"weight": 1.0})
    nest.Connect(cells, cells, rule, {"weight": 2.0})
    rows = nest.GetStatus(nest.GetConnections(), ["weight", "source", "target"])
    first, second = ({row[1:] for row in rows if row[0] == weight} for weight in (1.0, 2.0))
    assert len(first & second) < 0.6 * len(first)


@pytest.mark.parametrize("threads", [1, 3])
def test_array_rows_belong_to_the_right_nodes_across_models_and_threads(nest, threads):
    nest.local_num_threads = threads
    nest.CopyModel("iaf_psc_delta", "other")
    cells = sum(nest.Create(model, 35) for model in ("iaf_psc_delta", "other", "iaf_psc_delta"))
    pre, post = cells[::2], cells[20:]

    def connect(rule, weights):
        nest.Connect(pre, post, rule, {"weight": weights})
        connections = nest.GetConnections()
        made = {key: np.array(values) for key, values in connections.get(["source", "target", "weight"]).items()}
        connections.disconnect()
        assert sorted(made["weight"]) == sorted(weights.ravel())
        return made

    made = connect("all_to_all", np.add.outer(1000 * np.array(post), np.array(pre)))
    assert (made["weight"] == 1000 * made["target"] + made["source"]).all()
    made = connect({"rule": "fixed_indegree", "indegree": 4}, np.add.outer(np.array(post), np.arange(4) / 4))
    assert (np.floor(made["weight"]) == made["target"]).all()
    made = connect({"rule": "fixed_outdegree", "outdegree": 4}, np.add.outer(np.array(pre), np.arange(4) / 4))
    assert (np.floor(made["weight"]) == made["source"]).all()
    connect({"rule": "fixed_total_number", "N": 500}, np.arange(500.0))


def test_random_weights_are_independent_and_random_delays_land_on_the_grid(nest):
    cells = nest.Create("iaf_psc_delta", 100)
    nest.Connect(
        cells, cells, syn_spec={"weight": nest.random.normal(2.0, 0.5), "delay": nest.random.uniform(0.95, 2.05)}
    )
    connections = nest.GetConnections()
    assert len(set(connections.weight)) == 10_000
    assert stats.kstest(connections.weight, stats.norm(2.0, 0.5).cdf).pvalue > SIGNIFICANCE
    steps = np.array(connections.delay) / 0.1
    np.testing.assert_allclose(steps, np.rint(steps), atol=1e-9)
    assert_follows(np.rint(steps), stats.randint(10, 21))
    assert (nest.min_delay, nest.max_delay) == (1.0, 2.0)
