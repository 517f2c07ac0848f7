"""Calls large enough to be built in place and delivered by counting."""

import numpy as np
import pytest
from oracle import on_both
from scipy import stats

CELL = {"C_m": 1.0, "tau_m": 20.0, "t_ref": 2.0, "E_L": 0.0, "V_reset": 0.0, "V_m": 0.0, "V_th": 20.0}


def observe(nest, cells, durations):
    recorder = nest.Create("spike_recorder")
    nest.Connect(cells, recorder)
    for duration in durations:
        nest.Simulate(duration)
    events = recorder.events
    assert len(events["times"]) > len(cells) / 10
    return events["senders"].tolist(), events["times"].tolist(), list(cells.V_m)


def mixed_network(nest, threads, durations):
    nest.ResetKernel()
    nest.local_num_threads = threads
    cells = nest.Create("iaf_psc_delta", 1500, CELL) + nest.Create("iaf_psc_exp", 501, {"I_e": 370.0})
    nest.Connect(nest.Create("poisson_generator", params={"rate": 15_000.0}), cells, syn_spec={"weight": 0.1})
    nest.Connect(cells[:1600], cells, {"rule": "fixed_indegree", "indegree": 160}, {"weight": 0.1, "delay": 1.5})
    nest.Connect(cells[1600:], cells, {"rule": "fixed_outdegree", "outdegree": 400}, {"weight": -0.3})
    varied = {"weight": nest.random.normal(0.0, 0.1), "delay": nest.random.uniform(1.0, 3.0)}
    nest.Connect(cells, cells, {"rule": "pairwise_bernoulli", "p": 0.04}, varied)
    nest.Connect(cells, cells, {"rule": "fixed_total_number", "N": 5000}, varied)
    plastic = {"synapse_model": "stdp_synapse", "weight": 0.05, "Wmax": 0.1}
    nest.Connect(cells, cells, {"rule": "fixed_total_number", "N": 140_000}, plastic)
    nest.GetConnections(cells[3], cells[:100], "static_synapse").set(weight=0.7)
    nest.Disconnect(nest.GetConnections(cells[1700], cells[::2]))
    return observe(nest, cells, durations), nest.GetConnections(cells[:20]).get(["target", "weight", "delay"])


@pytest.mark.parametrize(("threads", "durations"), [(2, [60.0]), (5, [60.0]), (1, [0.3] * 200), (3, [0.7, 59.2, 0.1])])
def test_threads_and_slicing_change_no_bit(nest, threads, durations):
    assert mixed_network(nest, threads, durations) == mixed_network(nest, 1, [60.0])


def rewired(nest, sizes, indegree, spread, one_by_one):
    """Weights are powers of two, so that their sums are exact in any order."""

    def populations():
        nest.ResetKernel()
        currents = np.linspace(30.0, 30.0 + spread, sizes[0])
        return nest.Create("iaf_psc_delta", sizes[0], CELL | {"I_e": currents}), nest.Create(
            "iaf_psc_delta", sizes[1], {"V_th": np.inf}
        )

    sources, targets = populations()
    nest.Connect(sources, targets, {"rule": "fixed_indegree", "indegree": indegree}, {"weight": 2.0**-12})
    if one_by_one:
        pairs = nest.GetConnections().get(["source", "target"])
        sources, targets = populations()
        weights = np.full(len(pairs["source"]), 2.0**-12)
        nest.Connect(np.array(pairs["source"]), np.array(pairs["target"]), "one_to_one", {"weight": weights})
    nest.Simulate(8.0)
    assert min(targets.V_m) > -70.0
    return targets.V_m


@pytest.mark.parametrize(
    ("sizes", "indegree", "spread"),
    [
        pytest.param((700, 1001), 200, 30.0, id="dense"),
        pytest.param((700, 301), 600, 0.0, id="dense and synchronous"),
        pytest.param((2, 3), 150_000, 0.0, id="more repeats than a counter holds"),
        pytest.param((10, 40), 4000, 1.0, id="more repeats than a byte holds"),
        pytest.param((900, 17_001), 9, 30.0, id="sparse, in two blocks"),
        pytest.param((900, 5000), 30, 0.0, id="sparse and synchronous"),
    ],
)
def test_counting_arrivals_equals_adding_weights(nest, sizes, indegree, spread):
    assert rewired(nest, sizes, indegree, spread, False) == rewired(nest, sizes, indegree, spread, True)


def test_a_few_targets_with_more_arrivals_than_a_byte_counts(nest):
    """The rows are too sparse to become sets of bits, and most targets get nothing."""
    sources = nest.Create("iaf_psc_delta", 1000, {"V_m": -50.0})
    targets = nest.Create("iaf_psc_delta", 8000, {"V_th": np.inf})
    nest.Connect(sources, targets[::20], {"rule": "fixed_indegree", "indegree": 400}, {"weight": 0.125})
    nest.Simulate(1.1)
    assert targets.V_m == tuple([-20.0, *[-70.0] * 19] * 400)


def all_to_all_network(nest, varied):
    random = np.random.default_rng(5)
    cells = nest.Create("iaf_psc_exp", 400, {"I_e": random.uniform(370.0, 500.0, 400).tolist()})
    nest.Connect(cells, cells, syn_spec={"weight": 1.7, "delay": 0.7})
    weights, delays = random.normal(-2.0, 9.0, (400, 400)), random.integers(1, 40, (400, 400)) / 10
    nest.Connect(cells, cells, syn_spec={"weight": weights, "delay": delays} if varied else {"weight": -2.1})
    senders, times, potentials = observe(nest, cells, [100.0])
    return sorted(zip(times, senders, strict=True)), potentials


@pytest.mark.parametrize("varied", [False, True])
def test_a_large_recurrent_network_matches_nest(varied):
    ours, theirs = on_both(all_to_all_network, varied)
    assert ours[0] == theirs[0]
    np.testing.assert_allclose(ours[1], theirs[1], rtol=0, atol=1e-9)


def test_targets_beyond_sixteen_bits_and_delays_beyond_sixteen_bits(nest):
    source = nest.Create("iaf_psc_delta", 2, {"V_m": -50.0})
    targets = nest.Create("iaf_psc_delta", 70_000)
    weights = np.linspace(1.0, 2.0, 140_000).reshape(70_000, 2)
    nest.Connect(source, targets, syn_spec={"weight": weights})
    nest.Simulate(1.1)
    np.testing.assert_allclose(np.array(targets.V_m) + 70.0, weights.sum(axis=1), atol=1e-12)

    nest.ResetKernel()
    cells = nest.Create("iaf_psc_delta", 3, {"V_m": [-50.0, -70.0, -70.0]})
    nest.Connect(cells[0], cells[1:], syn_spec={"delay": [[1.0], [7000.0]]})
    nest.Simulate(7000.1)
    assert cells[2].V_m == -69.0


@pytest.mark.parametrize("mean", [0.02, 2.0, 30.0, 700.0])
def test_poisson_input_has_its_distribution_and_is_independent(nest, mean):
    cells = nest.Create("iaf_psc_delta", 1001, {"E_L": 0.0, "V_m": 0.0, "V_th": np.inf, "tau_m": 1e-6})
    nest.Connect(nest.Create("poisson_generator", params={"rate": mean * 1e4}), cells)
    meter = nest.Create("voltmeter", params={"interval": 0.1, "start": 2.0})
    nest.Connect(meter, cells)
    nest.Simulate(23.0)
    counts = meter.events["V_m"].reshape(200, 1001)
    edges = np.unique(stats.poisson.ppf([1e-4, 1e-3, *np.linspace(0.01, 0.97, 25), 0.999], mean))
    observed = np.bincount(np.searchsorted(edges, counts.ravel()), minlength=len(edges) + 1)
    expected = np.diff([0.0, *stats.poisson.cdf(edges, mean), 1.0]) * counts.size
    assert stats.chisquare(observed, expected).pvalue > 1e-3
    for first, second in ((counts[1:], counts[:-1]), (counts[4:], counts[:-4]), (counts[:, 1:], counts[:, :-1])):
        assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 4 / np.sqrt(first.size)


def test_tiled_constants_change_no_bit(nest):
    """On one thread, the population is large enough to be stepped in tiles; on eight, it is not."""

    def run(threads, durations):
        nest.ResetKernel()
        nest.local_num_threads = threads
        cells = nest.Create("iaf_psc_exp", 8001, {"I_e": nest.random.uniform(400.0, 900.0), "delta": 0.5, "rho": 50.0})
        nest.Connect(nest.Create("noise_generator", params={"std": 50.0}), cells[::3])
        nest.Connect(nest.Create("poisson_generator", params={"rate": 900.0}), cells, syn_spec={"delay": 3.0})
        varied = {"weight": nest.random.normal(0.0, 9.0), "delay": nest.random.uniform(0.1, 8.0)}
        nest.Connect(cells, cells, {"rule": "fixed_indegree", "indegree": 30}, varied)
        return observe(nest, cells, durations)

    assert run(1, [13.3, 16.7]) == run(8, [30.0])
