import math

import numpy as np
import pytest
from scipy.special import lambertw

import nestling


@pytest.mark.parametrize("kind", [list, tuple, np.array, lambda ids: np.array(ids, float)])
def test_ids_come_in_any_container_and_order(nest, kind):
    assert nest.Create("iaf_psc_alpha", 3) == (1, 2, 3)
    nest.SetStatus(kind([3, 1, 3]), "I_e", [7, 1, 3])
    assert nest.GetStatus(kind([3, 3, 2, 1]), "I_e") == (3.0, 3.0, 0.0, 1.0)
    assert nest.GetStatus(kind([2]), ["global_id", "V_m"]) == ((2, -70.0),)
    assert nest.GetStatus(kind([])) == ()


def test_forms_of_set_status(nest):
    cells = nest.Create("iaf_neuron", 2)
    for arguments, expected in [
        (({"I_e": 1},), (1, 1)),
        (([{"I_e": 2.0}],), (2, 2)),
        (([{"I_e": 3.0}, {"I_e": 4.0}],), (3, 4)),
        (("I_e", 0), (0, 0)),
        (("I_e", [5.0]), (5, 5)),
        (("I_e", np.array([6.0, 7.0])), (6, 7)),
        (("I_e", map(float, "89")), (8, 9)),
    ]:
        nest.SetStatus(cells, *arguments)
        assert nest.GetStatus(cells, "I_e") == expected
    generators = nest.Create("spike_generator", 2, {"spike_times": [1.0, 2.0], "allow_offgrid_spikes": True})
    assert [list(times) for times in nest.GetStatus(generators, "spike_times")] == [[1, 2], [1, 2]]
    nest.SetStatus(generators, "spike_times", [[3.0], [4.0, 4.95]])
    assert [list(times) for times in nest.GetStatus(generators, "spike_times")] == [[3], [4, 5]]


def test_bad_calls_raise_and_change_nothing(nest):
    nodes = nest.Create("spike_detector") + nest.Create("iaf_neuron")
    for error, call in [
        (TypeError, lambda: nest.GetStatus(1)),
        (TypeError, lambda: nest.SetStatus(nodes, "I_e", [1.0, 2.0, 3.0])),
        (nest.NESTError, lambda: nest.GetStatus(nodes, "V_m")),
        (nest.NESTError, lambda: nest.GetStatus(nodes, "tau_mm")),
        (nest.NESTError, lambda: nest.GetStatus([3])),
        (nest.NESTError, lambda: nest.GetDefaults("iaf_neuron", "tau_mm")),
        (nest.NESTError, lambda: nest.Create("iaf_neuron", 1, {"to_file": True})),
        (nest.NESTError, lambda: nest.Create("no_such_model")),
        (nest.NESTError, lambda: nest.SetStatus(nodes, [{"to_file": True}, {"C_m": -1.0}])),
        (nest.NESTError, lambda: nest.SetStatus(nodes[:1], {"record_to": ["file", "disk"]})),
        (nest.NESTError, lambda: nest.SetStatus(nodes[:1], {"to_file": "yes"})),
        (nest.NESTError, lambda: nest.SetKernelStatus({"grng_seed": 4, "resolutoin": 1.0})),
        (nest.NESTError, lambda: nest.SetKernelStatus({"grng_seed": 4, "resolution": 1.0})),
        (nest.NESTError, lambda: nest.SetKernelStatus({"grng_seed": 4, "rng_seeds": [1, 2]})),
        (nest.NESTError, lambda: nest.SetKernelStatus({"time": 5.0})),
    ]:
        with pytest.raises(error) as raised:
            call()
        assert "--api 2" not in str(raised.value)
    assert nest.GetStatus(nodes[:1], "to_file") == (False,)
    assert nest.GetKernelStatus(["grng_seed", "network_size"]) == (0, 3)


def test_every_status_can_be_written_back(nest):
    for model in nest.Models("nodes"):
        node = nest.Create(model)
        nest.SetStatus(node, nest.GetStatus(node))
        assert nest.GetStatus(node, "model") == (model,)
    seed = nest.GetKernelStatus("rng_seed")
    nest.SetStatus([0], nest.GetStatus([0]))
    assert nest.GetKernelStatus("rng_seed") == seed


def test_kernel_keys(nest):
    nest.SetDefaults("iaf_neuron", "tau_m", 15.0)
    nest.CopyModel("static_synapse", "slow", {"delay": 2.0})
    nest.SetStatus([0], {"resolution": 0.25, "local_num_threads": 2, "off_grid_spiking": False, "print_time": False})
    nest.SetStatus([0], "rng_seeds", [[4, 9]])
    with pytest.warns(UserWarning, match="data_path"):
        nest.SetKernelStatus({"data_path": "absent"})
    assert nest.GetStatus(nest.Create("iaf_neuron"), "tau_m") == (15.0,)
    nest.Prepare()
    nest.Run(1)
    nest.Cleanup()
    with nest.RunManager(), pytest.warns(UserWarning, match="rounded up to 1.25"):
        nest.Run(1.1)
    assert nest.GetKernelStatus("time") == nest.GetStatus([0])[0]["time"] == 2.25
    assert nest.GetStatus((0,), ["rng_seeds", "network_size", "data_path"]) == (((4, 9), 2, ""),)


def test_renamed_models_have_defaults_of_their_own(nest):
    nest.SetDefaults("iaf_psc_alpha", {"tau_m": 3.0})
    nest.CopyModel("iaf_neuron", "mine", {"tau_syn": 0.5})
    cell = nest.Create("mine")
    assert nest.GetStatus(cell, ["tau_m", "tau_syn", "model"]) == ((10.0, 0.5, "mine"),)
    assert nestling.NodeCollection(cell).get(["tau_syn_ex", "tau_syn_in"]) == {"tau_syn_ex": 0.5, "tau_syn_in": 0.5}
    assert nest.GetStatus(cell)[0]["model"].name == "mine"
    assert nest.GetDefaults("iaf_tum_2000", ["t_ref_abs", "t_ref_tot"]) == (2.0, 2.0)
    assert nest.Models("nodes", "spike_") == ("spike_detector", "spike_generator")
    nest.CopyModel("spike_detector", "spike_recorder", {"withgid": False})
    assert nest.GetStatus(nest.Create("spike_recorder"), ["model", "withgid"]) == (("spike_recorder", False),)


def test_a_script_may_define_iaf_neuron_once(nest):
    nest.CopyModel("iaf_psc_exp", "iaf_neuron", {"tau_m": 7.0})
    assert nest.GetStatus(nest.Create("iaf_neuron"), ["model", "tau_m"]) == (("iaf_neuron", 7.0),)
    with pytest.raises(nest.NESTErrors.NewModelNameExists):
        nest.CopyModel("iaf_psc_exp", "iaf_neuron")


def test_renamed_keys_and_recordables(nest):
    cell = nest.Create("hh_psc_alpha", 1, {"Act_h": 0.25, "Inact_n": 0.75})
    assert nestling.NodeCollection(cell).get(["Inact_h", "Act_n"]) == {"Inact_h": 0.25, "Act_n": 0.75}
    meter = nest.Create("multimeter", 1, {"record_from": ["Act_h", "I_ex"], "interval": 0.1})
    nest.Connect(meter, cell)
    nest.Simulate(2.0)
    events = nest.GetStatus(meter, "events")[0]
    assert set(events) == {"senders", "times", "Act_h", "I_ex"}
    assert events["Act_h"][0] == pytest.approx(0.25, abs=0.01)


def test_old_defaults(nest):
    nest.SetKernelStatus({"resolution": 0.01})
    assert nest.GetStatus(nest.Create("noise_generator"), "dt") == (1.0,)
    assert nest.GetStatus(nest.Create("izhikevich"), "U_m") == (0.0,)
    nest.ResetKernel()
    assert nestling.GetDefaults("izhikevich", "U_m") == -13.0
    assert "spike_detector" not in nestling.node_models


def test_reset_network_restores_the_models_defaults(nest):
    nest.SetDefaults("aeif_cond_exp", {"V_m": -65.0})
    cells = nest.Create("aeif_cond_exp", 1, {"V_m": -55.0, "w": 9.0, "I_e": 900.0})
    cells += nest.Create("iaf_neuron", 2, [{"V_m": -60.0}, {"E_L": -65.0, "V_m": -60.0}])
    detector = nest.Create("spike_detector")
    nest.Connect(cells, detector)
    nest.Simulate(50.0)
    assert nest.GetStatus(detector, "n_events")[0] > 0
    nest.ResetNetwork()
    assert nest.GetStatus(cells, "V_m") == (-65.0, -70.0, -65.0)
    assert nest.GetStatus(cells[:1], ["w", "I_e"]) == ((0.0, 900.0),)
    assert (nest.GetStatus(detector, "n_events"), nest.GetKernelStatus("time")) == ((0,), 50.0)


def test_setting_the_time_to_zero_replays_stimuli(nest):
    generator = nest.Create("spike_generator", 1, {"spike_times": [2.0]})
    cell, detector = nest.Create("iaf_neuron"), nest.Create("spike_detector")
    nest.Connect(generator, detector)
    nest.Simulate(5.0)
    nest.SetStatus(cell, "V_m", -61.0)
    nest.SetKernelStatus({"time": 0.0})
    assert nest.GetStatus(cell, "V_m") == (-61.0,)
    nest.Simulate(5.0)
    assert list(nest.GetStatus(detector, "events")[0]["times"]) == [2.0, 2.0]


@pytest.mark.parametrize("x", [-1e-300, -1e-9, -0.01, -0.2, -0.36, -math.exp(-1 / 40) / 40])
def test_lambert_w(nest, x):
    nest.sli_push(x)
    nest.sli_run("LambertWm1")
    assert nest.sli_pop() == nest.sli_func("LambertWm1", x) == pytest.approx(lambertw(x, -1).real, rel=1e-14)


def test_verbosity(nest):
    before = nest.get_verbosity()
    nest.sr("M_FATAL setverbosity")
    assert nest.get_verbosity() == 40
    nest.set_verbosity("M_WARNING")
    assert nest.ll_api.sli_func("verbosity") == 20
    nest.set_verbosity(before)


def test_what_is_missing_says_so(nest):
    for words, call in [
        ("SLI interpreter", lambda: nest.sli_run("statusdict info")),
        ("topology", lambda: nest.topology.CreateLayer({})),
        ("subnets", lambda: nest.Create("subnet")),
        ("subnets", lambda: nest.BeginSubnet()),
        ("subnets", lambda: nest.GetLeaves([1])),
        ("precise spike times", lambda: nest.Create("iaf_psc_delta_canon")),
    ]:
        with pytest.raises(NotImplementedError, match=words):
            call()
    for call in (nest.sli_pop, lambda: nest.sli_func("LambertWm1", 0.5)):
        with pytest.raises(nest.NESTError):
            call()


def test_the_root_holds_all_nodes(nest):
    cells, detector = nest.Create("iaf_neuron", 2), nest.Create("spike_detector")
    assert nest.GetLeaves(nest.CurrentSubnet()) == (cells + detector,)
    assert nest.GetNodes([0], {"model": "iaf_neuron"}, local_only=True) == (cells,)
    assert nest.GetLID(detector) == 3
