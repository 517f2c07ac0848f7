import array
from collections import Counter

import numpy as np
import pytest
from scipy import stats


@pytest.fixture
def cells(nest):
    return nest.Create("iaf_neuron", 4)


def table(nest, *keys):
    return sorted(nest.GetStatus(nest.GetConnections(), ["source", "target", *keys]))


def test_ids_survive_filtering_and_conversion(nest, cells):
    nest.Connect(cells, cells, syn_spec={"model": "stdp_synapse", "weight": 2})
    ids = nest.GetConnections(cells[:2], target=[4, 3, 4], synapse_model="stdp_synapse")
    assert type(ids) is tuple
    assert [(type(id), id.typecode, len(id)) for id in ids] == [(array.array, "l", 5)] * 4
    assert [tuple(id[:2]) for id in ids] == [(1, 3), (1, 4), (2, 3), (2, 4)]
    nest.Connect(cells, cells)
    nest.Simulate(2.0)
    nest.SetStatus(np.array(ids)[::-1], "weight", [4.0, 3.0, 2.0, 1.0])
    nest.SetStatus([list(ids[0])], {"weight": 9.0})
    assert nest.GetStatus(ids, "weight") == (9.0, 2.0, 3.0, 4.0)
    assert nest.GetStatus(ids[1:2])[0]["synapse_model"] == "stdp_synapse"
    assert nest.GetConnections([]) == ()


def test_ids_that_name_nothing_are_refused(nest, cells):
    nest.Connect(cells, cells, "one_to_one")
    ids = nest.GetConnections()
    for field, value in [(0, 2), (0, 99), (1, 2), (4, 77), (4, -1), (4, 1 << 40)]:
        forged = list(ids[0])
        forged[field] = value
        with pytest.raises(nest.NESTError):
            nest.GetStatus([forged], "weight")
    nest.ResetKernel()
    with pytest.raises(nest.NESTError):
        nest.GetStatus(ids)


def test_arrays_follow_unsorted_and_repeated_ids(nest, cells):
    pre, post = [3, 1, 3], [4, 2]
    weights = np.arange(6.0).reshape(2, 3)
    nest.Connect(pre, post, syn_spec={"weight": weights})
    expected = [(s, t, weights[j, i]) for i, s in enumerate(pre) for j, t in enumerate(post)]
    assert table(nest, "weight") == sorted(expected)


@pytest.mark.parametrize(("degree", "end"), [("indegree", 1), ("outdegree", 0)])
def test_rows_of_fixed_degrees_follow_unsorted_ids(nest, cells, degree, end):
    ids = [3, 1, 2]
    nest.Connect(ids, ids, {"rule": f"fixed_{degree}", degree: 2}, {"weight": [[id, id] for id in ids]})
    assert [row[end] == row[2] for row in table(nest, "weight")] == [True] * 6


def test_autapses_and_multapses(nest, cells):
    nest.Connect(cells, cells, {"rule": "fixed_indegree", "indegree": 3, "autapses": False, "multapses": False})
    assert table(nest) == [(s, t) for s in cells for t in cells if s != t]


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda n: n.ConvergentConnect([2, 1], [3], [5.0, 6.0], [1.0, 2.0]), [(1, 3, 6, 2), (2, 3, 5, 1)]),
        (lambda n: n.DivergentConnect([1], [4, 3], [5.0, 6.0], [2.0]), [(1, 3, 6, 2), (1, 4, 5, 2)]),
        (lambda n: n.RandomConvergentConnect([1], [2], 2, [5.0, 6.0], 2.0), [(1, 2, 5, 2), (1, 2, 6, 2)]),
        (
            lambda n: n.RandomDivergentConnect([1], [1, 2], 2, 5.0, 2.0, options={"allow_autapses": False}),
            [(1, 2, 5, 2)] * 2,
        ),
        (lambda n: n.Connect([2, 1], [3, 4], [5.0, 6.0], 2.0), [(1, 4, 6, 2), (2, 3, 5, 2)]),
        (lambda n: n.Connect([1], [2], params={"weight": 5.0}, model="stdp_synapse"), [(1, 2, 5, 1)]),
        (lambda n: n.Connect([1], [2, 3], model="stdp_synapse"), [(1, 2, 1, 1), (1, 3, 1, 1)]),
        (lambda n: n.OneToOneConnect([1, 1], [2, 3], [{"weight": 5.0}, {"delay": 2.0}]), [(1, 2, 5, 1), (1, 3, 1, 2)]),
        (
            lambda n: n.DataConnect([1], [{"target": [3.0, 2.0], "weight": [5.0, 6.0], "delay": [1.0, 2.0]}]),
            [(1, 2, 6, 2), (1, 3, 5, 1)],
        ),
        (lambda n: n.Connect([], [1]), []),
    ],
)
def test_older_functions(nest, cells, call, expected):
    call(nest)
    assert table(nest, "weight", "delay") == expected


def test_data_connect_rebuilds_from_statuses(nest, cells):
    nest.Connect([1], [2], syn_spec={"model": "tsodyks_synapse", "U": 0.2, "weight": 3.0})
    nest.Connect([2], [3], syn_spec={"delay": 2.0})
    statuses = nest.GetStatus(nest.GetConnections())
    nest.ResetKernel()
    nest.Create("iaf_neuron", 4)
    nest.DataConnect(statuses)
    # A port tells the order of creation, which is now that of the list.
    assert nest.GetStatus(nest.GetConnections()) == tuple(status | {"port": i} for i, status in enumerate(statuses))


def test_find_and_disconnect(nest, cells):
    nest.Connect(cells[:2], cells[2:])
    assert [tuple(id[:2]) for id in nest.FindConnections([2, 1], [3, 4])] == [(2, 3), (1, 4)]
    nest.Disconnect([2, 1], [3, 4], {"rule": "one_to_one"}, {"model": "static_synapse"})
    nest.DisconnectOneToOne(1, 3, "static_synapse")
    assert table(nest) == [(2, 4)]


def drawn(nest, specification, rule="all_to_all"):
    nodes = nest.Create("iaf_neuron", 50)
    nest.Connect(nodes, nodes, rule, {"weight": specification})
    return np.array(nest.GetStatus(nest.GetConnections(nodes), "weight"))


@pytest.mark.parametrize(
    ("name", "values", "law"),
    [
        ("normal", {"mu": 2, "sigma": 3}, stats.norm(2, 3)),
        ("normal_clipped", {"mu": 1.0, "low": 0.0}, stats.truncnorm(-1, np.inf, loc=1)),
        ("lognormal", {"mu": 1.0, "sigma": 0.5}, stats.lognorm(0.5, scale=np.e)),
        ("uniform", {"low": -1.0, "high": 3.0}, stats.uniform(-1, 4)),
        ("exponential", {"lambda": 4.0}, stats.expon(scale=0.25)),
        ("exponential_clipped", {"high": 2.0}, stats.truncexpon(2)),
        ("gamma", {"order": 2.0, "scale": 3.0}, stats.gamma(2, scale=3)),
        ("gamma_clipped", {"high": 2.0}, stats.truncexpon(2)),
    ],
)
def test_continuous_distributions(nest, name, values, law):
    assert stats.kstest(drawn(nest, {"distribution": name, **values}), law.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("name", "values", "shares"),
    [
        ("uniform_int", {"low": 2, "high": 4}, {2: 1 / 3, 3: 1 / 3, 4: 1 / 3}),
        ("binomial", {"n": 2, "p": 0.5}, {0: 0.25, 1: 0.5, 2: 0.25}),
        ("poisson_clipped", {"lambda": 1.0, "low": 1, "high": 2}, {1: 2 / 3, 2: 1 / 3}),
        ("poisson_clipped_to_boundary", {"lambda": 1.0, "high": 1}, {0: 1 / np.e, 1: 1 - 1 / np.e}),
        ("normal_clipped_to_boundary", {"sigma": 1e9, "low": -1.0, "high": 2.0}, {-1: 0.5, 2: 0.5}),
        ("normal_clipped", {"mu": 3.0, "sigma": 0.0, "low": 0.0}, {3: 1}),
    ],
)
def test_discrete_distributions(nest, name, values, shares):
    weights = drawn(nest, {"distribution": name, **values}, {"rule": "pairwise_bernoulli", "p": 0.8})
    assert len(weights) == pytest.approx(2000, abs=80)
    assert {value: count / len(weights) for value, count in Counter(weights).items()} == pytest.approx(shares, abs=0.04)


@pytest.mark.parametrize(
    "weight",
    [
        {"distribution": "cauchy"},
        {"mu": 1.0},
        {"distribution": "normal", "low": 0.0},
        {"distribution": "normal", "sigma": -1.0},
        {"distribution": "gamma", "order": -1.0},
        {"distribution": "normal_clipped", "low": 50.0},
        {"distribution": "poisson_clipped", "low": 50},
        [1.0, 2.0],
    ],
)
def test_bad_weights_make_no_connection(nest, cells, weight):
    with pytest.raises(nest.NESTError):
        nest.Connect(cells, cells, syn_spec={"weight": weight})
    assert nest.GetConnections() == ()
