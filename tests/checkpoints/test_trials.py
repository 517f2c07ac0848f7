"""ResetNetwork."""

import numpy as np
import pytest


def driven_pair(nest, synapse="static_synapse"):
    """A neuron that fires by itself onto one that is recorded."""
    pre = nest.Create("iaf_psc_delta", params={"I_e": 900.0, "V_m": -61.3})
    post = nest.Create("iaf_psc_delta", params={"I_e": 500.0})
    meter = nest.Create("voltmeter", params={"interval": 0.1})
    nest.Connect(pre, post, syn_spec={"synapse_model": synapse, "weight": 3.0, "delay": 4.0})
    nest.Connect(meter, post)
    return pre, post, meter


@pytest.mark.parametrize("time", [False, True])
@pytest.mark.parametrize("synapse", ["static_synapse", "tsodyks_synapse", "tsodyks2_synapse"])
def test_a_second_trial_repeats_the_first(nest, synapse, time):
    pre, _, meter = driven_pair(nest, synapse)
    nest.Simulate(56.0)
    first = meter.events
    assert pre.t_spike > 52.0, "a spike must be in flight"

    nest.ResetNetwork(time=time)
    assert (pre.V_m, pre.t_spike, pre.Ca, meter.n_events) == (-61.3, -1.0, 0.0, 0)
    assert nest.biological_time == (0.0 if time else 56.0)
    nest.Simulate(56.0)
    assert np.array_equal(meter.events["V_m"], first["V_m"])
    assert np.allclose(meter.events["times"], first["times"] + (0.0 if time else 56.0))


def test_learned_weights_and_new_parameters_stay(nest):
    pre, post, _ = driven_pair(nest, "stdp_synapse")
    synapse = nest.GetConnections(pre, post)
    nest.Simulate(200.0)
    learned = synapse.weight
    assert learned != 3.0 and synapse.Kplus > 0
    pre.set(E_L=-65.0, tau_m=12.0, V_m=-58.0)
    synapse.tau_plus = 7.0

    nest.ResetNetwork()
    assert (synapse.weight, synapse.Kplus, synapse.tau_plus) == (learned, 0.0, 7.0)
    assert (pre.V_m, pre.E_L, pre.tau_m) == (pytest.approx(-61.3, abs=1e-13), -65.0, 12.0)


def test_what_is_made_later_has_its_own_first_state(nest):
    pre, post, _ = driven_pair(nest)
    nest.Simulate(30.0)
    late = nest.Create("iaf_psc_delta", params={"V_m": -57.0})
    nest.Connect(pre, late + post, syn_spec={"synapse_model": "tsodyks2_synapse", "x": [[0.25], [0.75]], "delay": 4.0})
    synapses = nest.GetConnections(synapse_model="tsodyks2_synapse")
    nest.Simulate(0.0)
    late.V_m = -59.0
    nest.Simulate(50.0)
    assert synapses.x != [0.25, 0.75]
    synapses[0].disconnect()
    nest.Simulate(10.0)
    unsimulated = nest.Create("iaf_psc_delta", params={"V_m": -63.0})

    nest.ResetNetwork()
    assert (late.V_m, unsimulated.V_m, synapses[1].x) == (-59.0, -63.0, 0.75)


def test_a_late_plastic_synapse_learns_from_time_zero_in_a_replay(nest):
    def weight_after(wait):
        nest.ResetKernel()
        pre, post, _ = driven_pair(nest)
        nest.Simulate(wait)
        nest.Connect(pre, post, syn_spec={"synapse_model": "stdp_synapse", "delay": 4.0})
        nest.ResetNetwork(time=True)
        nest.Simulate(100.0)
        return nest.GetConnections(synapse_model="stdp_synapse").weight

    assert weight_after(80.0) == weight_after(0.0) != 1.0


def test_stimuli_replay_with_fresh_noise(nest):
    def trials():
        nest.ResetKernel()
        recorders = nest.Create("spike_recorder", 2)
        nest.Connect(nest.Create("spike_generator", params={"spike_times": [0.2, 0.3]}), recorders[0])
        nest.Connect(nest.Create("poisson_generator", params={"rate": 1e6}), recorders[1])
        for _ in range(2):
            nest.Simulate(0.4)  # No longer than one cached group of random words.
            yield [events["times"].tolist() for events in recorders.events]
            nest.ResetNetwork(time=True)

    (given_1, noise_1), (given_2, noise_2) = results = list(trials())
    assert given_1 == given_2 == pytest.approx([0.2, 0.3])
    assert noise_1 != noise_2
    assert list(trials()) == results


def test_a_file_holds_every_sample_of_every_trial(nest, tmp_path):
    nest.data_path = tmp_path
    meter = nest.Create("voltmeter", params={"record_to": "ascii"})
    nest.Connect(meter, nest.Create("iaf_psc_delta"))
    for _ in range(2):
        nest.Simulate(5.0)
        nest.ResetNetwork(time=True)
    assert np.loadtxt(meter.filenames[0], skiprows=3)[:, 1].tolist() == [1, 2, 3, 4, 5] * 2


def test_time_must_be_a_flag(nest):
    with pytest.raises(TypeError, match="True or False"):
        nest.ResetNetwork(100.0)
