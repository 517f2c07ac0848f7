"""A call that fails says why and changes nothing, and collections never name the wrong thing."""

import copy
import math
import pickle

import numpy as np
import pytest


def network_state(nest):
    cells = nest.GetNodes()
    return cells.get(["V_m", "I_e", "C_m"]), nest.GetConnections().get(), nest.get("min_delay", "max_delay", "rng_seed")


FAILING_CALLS = {
    "unknown key": ("tau_m", lambda nest, cells: cells.set(I_e=5.0, tau_mm=1.0)),
    "last node": ("C_m", lambda nest, cells: cells.set(I_e=5.0, C_m=[1.0, 1.0, -1.0])),
    "last dictionary": ("C_m", lambda nest, cells: cells.set([{"I_e": 1.0}, {"I_e": 1.0}, {"C_m": 0.0}])),
    "short list": ("I_e", lambda nest, cells: cells.set(I_e=[1.0] * 2)),
    "read-only key": ("global_id", lambda nest, cells: cells.set(I_e=5.0, global_id=9)),
    "NaN state": ("V_m", lambda nest, cells: cells.set(V_m=math.nan)),
    "Create": ("C_m", lambda nest, cells: nest.Create("iaf_psc_delta", 3, {"C_m": -1})),
    "Create each": ("C_m", lambda nest, cells: nest.Create("iaf_psc_delta", 2, [{}, {"C_m": -1}])),
    "huge Create": ("nodes", lambda nest, cells: nest.Create("iaf_psc_delta", 10**12)),
    "NaN weight": ("weight", lambda nest, cells: nest.Connect(cells, cells, syn_spec={"weight": math.nan})),
    "NaN delay": ("delay", lambda nest, cells: nest.Connect(cells, cells, syn_spec={"delay": math.nan})),
    "last delay": ("delay", lambda nest, cells: nest.Connect(cells, cells, "one_to_one", {"delay": [9.0, 0.2, 0.0]})),
    "second synapse": (
        "delay",
        lambda nest, cells: nest.Connect(cells, cells, None, nest.CollocatedSynapses({"delay": 7.0}, {"delay": -1.0})),
    ),
    "last id": ("4", lambda nest, cells: nest.Connect([1, 4], [1, 1], "one_to_one")),
    "id beyond 32 bits": ("4294967297", lambda nest, cells: nest.Connect([2**32 + 1], [1], "one_to_one")),
    "last weight": ("weight", lambda nest, cells: nest.GetConnections().set(weight=[2.0, 2.0, math.nan])),
    "missing pair": ("2", lambda nest, cells: nest.Disconnect(cells[0], cells[:2], conn_spec="all_to_all")),
    "kernel setting": ("resolution", lambda nest, cells: nest.set(rng_seed=5, resolution=0.5)),
}


@pytest.mark.parametrize(("named", "call"), FAILING_CALLS.values(), ids=FAILING_CALLS)
def test_a_failed_call_changes_nothing(nest, named, call):
    cells = nest.Create("iaf_psc_delta", 3)
    nest.Connect(cells, cells, "one_to_one")
    before = network_state(nest)
    with pytest.raises(nest.NESTError, match=named):
        call(nest, cells)
    assert network_state(nest) == before


def test_values_beyond_the_last_node_are_dropped_with_a_warning(nest):
    nest.verbosity = nest.VerbosityLevel.WARNING
    with pytest.warns(UserWarning, match="V_m has 3 values for 2 nodes"):
        cells = nest.Create("iaf_psc_delta", 2, {"V_m": np.array([-61.0, -62.0, -63.0])})
    assert cells.V_m == (-61.0, -62.0)
    cells += nest.Create("iaf_psc_alpha")
    with pytest.warns(UserWarning, match="I_e has 4 values for 3 nodes"):
        cells.set(I_e=[1.0, 2.0, 3.0, 4.0])
    assert cells.I_e == (1.0, 2.0, 3.0)


def test_writing_back_what_was_read_changes_nothing(nest):
    cells = nest.Create("iaf_psc_delta", 3, {"I_e": [0.0, 400.0, 500.0]})
    nest.Connect(cells, cells, syn_spec={"weight": nest.random.normal()})
    nest.Simulate(30.0)
    before = network_state(nest)
    for collection in (cells, cells[0], nest.GetConnections()):
        nest.SetStatus(collection, nest.GetStatus(collection))
        collection.set(collection.get())
    assert network_state(nest) == before


def test_a_kept_collection_goes_on_naming_the_same_synapse(nest):
    cells = nest.Create("iaf_psc_delta", 3)
    kept = nest.Connect(cells[2], cells[1], return_synapsecollection=True)
    nest.Connect(cells[:2], cells)
    nest.Connect(cells[2], cells[0])
    nest.Simulate(5.0)
    nest.Disconnect(cells[2], cells[0])
    kept.weight = 9.0
    assert [(each.source, each.target) for each in nest.GetConnections() if each.weight == 9.0] == [(3, 2)]
    kept.disconnect()
    nest.Connect(cells[2], cells[1])
    for use in (kept.get, kept.disconnect, lambda: kept.weight, lambda: kept.set(weight=1.0)):
        with pytest.raises(nest.NESTErrors.InexistentConnection):
            use()


def test_a_removed_synapse_carries_no_spikes(nest):
    source = nest.Create("spike_generator", {"spike_times": [1.0, 11.0]})
    cells = nest.Create("iaf_psc_delta", 2, {"tau_m": 1e12})
    nest.Connect(source, cells)
    nest.Simulate(10.0)
    nest.Disconnect(source, cells[0])
    nest.Simulate(10.0)
    assert cells.V_m == pytest.approx((-69.0, -68.0))


def test_collections_from_before_a_reset_are_refused(nest):
    def build():
        cells = nest.Create("iaf_psc_delta", 3)
        return cells, nest.Connect(cells, cells, return_synapsecollection=True)

    old, synapses = build()
    nest.ResetKernel()
    new, new_synapses = build()
    uses = [old.get, old.tolist, synapses.get, synapses.disconnect, synapses[0].sources]
    uses += [lambda: old.V_m, lambda: old.set(V_m=0.0), lambda: old[0], lambda: new + old, lambda: list(old)]
    uses += [lambda: nest.Connect(new, old), lambda: nest.Connect(old, [1, 1, 1], "one_to_one")]
    uses += [lambda: np.array(old), lambda: nest.GetConnections(target=old), lambda: synapses.set(weight=2.0)]
    uses += [lambda: nest.SetDefaults("static_synapse", {"weight_recorder": old})]
    for use in uses:
        with pytest.raises(nest.NESTError, match="ResetKernel"):
            use()
    assert old != new
    assert synapses != new_synapses
    assert "ResetKernel" in repr(old)


def test_an_empty_slice_is_an_error_and_not_every_node(nest):
    with pytest.raises(nest.NESTErrors.BadParameter):
        nest.Create("iaf_psc_delta", 3)[:0]


def test_collections_can_be_copied_but_not_pickled(nest):
    cells = nest.Create("iaf_psc_delta", 2)
    settings = {"cells": cells, "synapses": nest.Connect(cells, cells, return_synapsecollection=True)}
    assert copy.deepcopy(settings | {"weight": nest.random.normal()}).items() >= settings.items()
    for collection in settings.values():
        with pytest.raises(TypeError, match="pickled"):
            pickle.dumps(collection)


def test_errors_can_be_pickled_for_a_parent_process(nest):
    with pytest.raises(nest.NESTError) as caught:
        nest.Create("iaf_psc_delta", {"C_m": -1.0})
    restored = pickle.loads(pickle.dumps(caught.value))
    assert (type(restored), restored.args) == (nest.NESTErrors.BadProperty, caught.value.args)


@pytest.mark.parametrize(
    "use",
    [
        lambda nest: nest.spatial.grid(shape=[2, 2]),
        lambda nest: nest.spatial.distance,
        lambda nest: nest.spatial_distributions.gaussian(1.0),
        lambda nest: nest.GetPosition(nest.Create("iaf_psc_delta")),
        lambda nest: nest.Create("iaf_psc_delta", positions=[[0.0, 0.0]]),
        lambda nest: nest.Connect([], [], {"rule": "pairwise_bernoulli", "p": 1.0, "mask": {}}),
        lambda nest: nest.CreateParameter("distance", {}),
        lambda nest: nest.SonataNetwork("circuit.json"),
        lambda nest: nest.EnableStructuralPlasticity(),
        lambda nest: nest.Create("iaf_psc_exp_ps"),
        lambda nest: nest.GetDefaults("gap_junction"),
        lambda nest: nest.ll_api.sli_run("1"),
    ],
)
def test_a_missing_feature_is_told_apart_from_a_typo(nest, use):
    with pytest.raises(nest.NESTErrors.NotImplemented, match="nestling"):
        use(nest)


def test_a_misspelt_attribute_gets_a_suggestion(nest):
    with pytest.raises(AttributeError, match='Did you mean "resolution"'):
        nest.resolutoin = 0.5
