import numpy as np
import pytest
from oracle import on_nestling
from synapse_cases import BY_NAME, assert_same, recurrent, relays, states


@pytest.mark.parametrize("varied", [(), ("weight", "delay", "parameters")], ids=["shared", "varied"])
@pytest.mark.parametrize("name", BY_NAME)
def test_threads_and_slicing_change_no_bit(name, varied):
    whole = on_nestling(recurrent, name, varied)
    for threads, runs in ((2, [300.0]), (3, [0.1, 123.3, 176.6]), (1, [0.3] * 500 + [150.0])):
        assert_same(on_nestling(recurrent, name, varied, threads, runs), whole)


def with_one_odd_synapse(nest, name, is_odd):
    """One synapse with values of its own makes all the others store theirs one by one."""
    case = BY_NAME[name]
    rng = np.random.default_rng(3)
    sources = relays(nest, [rng.integers(30, 2000, 12) / 10 for _ in range(3)])
    cells = nest.Create("iaf_psc_delta", 5, {"I_e": rng.uniform(400.0, 600.0, 5)})
    nest.CopyModel(case.model, "tested", case.common | case.middle())
    nest.Connect(sources, cells, syn_spec="tested")
    nest.Simulate(60.0)
    if is_odd:
        odd = nest.GetConnections(sources[1], cells[2])
        odd.set({key: values.item() for key, values in case.drawn(rng, 1).items()} | {"delay": 1.0})
    nest.Simulate(150.0)
    synapses = states(nest, "tested")
    others = synapses["target"] != cells[2].global_id
    return {
        "synapses": {key: values[others] for key, values in synapses.items()},
        "cells": {"V_m": np.delete(cells.V_m, 2)},
    }


@pytest.mark.parametrize("name", BY_NAME)
def test_storage_changes_no_bit(name):
    assert_same(on_nestling(with_one_odd_synapse, name, True), on_nestling(with_one_odd_synapse, name, False))


def rewired_late(nest, threads, runs):
    """Long after old spikes could be dropped, a synapse is added and another gets a longer delay."""
    nest.set(local_num_threads=threads, min_delay=1.0, max_delay=90.0)
    cells = nest.Create("iaf_psc_delta", 6, {"I_e": np.linspace(450.0, 900.0, 6)})
    values = {"synapse_model": "stdp_synapse", "weight": 0.1, "Wmax": 0.3, "tau_plus": 5000.0, "lambda": 1e-4}
    nest.Connect(cells[:2], cells, syn_spec=values)
    for duration in runs:
        nest.Simulate(duration)
    nest.Connect(cells[2], cells, syn_spec=values | {"Kplus": 1.0, "delay": 90.0})
    nest.GetConnections(cells[0]).delay = 80.0
    nest.Simulate(300.0)
    return {"synapses": states(nest, "stdp_synapse")}


def test_dropping_old_spikes_changes_no_bit():
    whole = on_nestling(rewired_late, 1, [20_000.0])
    assert_same(on_nestling(rewired_late, 3, [7000.3, 12_999.7]), whole)
