import numpy as np
import pytest
from synapse_cases import relays


def weights_sent(nest, model, values, pre, post=(), delay=1.0, **target):
    """The weight of each spike through one synapse between neurons that fire at the given times."""
    recorder = nest.Create("weight_recorder")
    nest.SetDefaults(model, values | {"weight_recorder": recorder})
    parrots = relays(nest, [pre, post])
    parrots[1].set(target)
    nest.Connect(parrots[0], parrots[1], syn_spec={"synapse_model": model, "receptor_type": 1, "delay": delay})
    nest.Simulate(max(pre) + 10.0)
    return recorder.events["weights"]


@pytest.mark.parametrize("model", ["tsodyks_synapse", "tsodyks_synapse_hom"])
@pytest.mark.parametrize("mismatch", [0.0, 1e-15, -1e-13])
def test_tsodyks_with_equal_time_constants(nest, model, mismatch):
    values = {"U": 1.0, "tau_psc": 10.0, "tau_rec": 10.0 * (1 + mismatch)}
    # All resources pass through two stages of the same rate: an Erlang distribution.
    recovered = 1 - (1 + 1.5) * np.exp(-1.5)
    assert weights_sent(nest, model, values, [10.0, 25.0]) == pytest.approx([1.0, recovered], rel=1e-12)


def test_tsodyks_without_recovery(nest):
    sent = weights_sent(nest, "tsodyks_synapse", {"tau_rec": np.inf}, [10.0, 20.0, 500.0])
    assert sent == pytest.approx([0.5, 0.25, 0.125], rel=1e-14)


def test_tsodyks2_settles_at_its_fixed_point(nest):
    U, recovery, facilitation = 0.2, np.exp(-20 / 100), np.exp(-20 / 50)
    u = U / (1 - (1 - U) * facilitation)
    x = (1 - recovery) / (1 - (1 - u) * recovery)
    values = {"U": U, "tau_rec": 100.0, "tau_fac": 50.0}
    assert weights_sent(nest, "tsodyks2_synapse", values, 20.0 * np.arange(1, 80))[-1] == pytest.approx(
        u * x, rel=1e-12
    )


ADDITIVE = {"weight": 50.0, "mu_plus": 0.0, "mu_minus": 0.0, "alpha": 1.5, "tau_plus": 10.0}


@pytest.mark.parametrize("lag", [-30.0, -0.1, 0.0, 0.1, 12.0])
def test_stdp_window(nest, lag):
    """`lag` runs from the presynaptic spike to when the postsynaptic one reaches the synapse."""
    sent = weights_sent(nest, "stdp_synapse", ADDITIVE, [50.0, 2000.0], [48.0 + lag], delay=2.0, tau_minus=25.0)
    change = np.exp(-lag / 10) if lag > 0 else -1.5 * np.exp(lag / 25) if lag < 0 else 0.0
    assert sent[-1] == pytest.approx(50.0 + change, rel=1e-13)


def test_a_silent_source_misses_no_spike_of_its_target(nest):
    post = np.arange(20.0, 30_000.0, 10.0)
    values = ADDITIVE | {"tau_plus": 20_000.0, "alpha": 0.0, "lambda": 1e-4}
    sent = weights_sent(nest, "stdp_synapse", values, [10.0, 30_010.0], post)
    assert sent[-1] == pytest.approx(50.0 + 0.01 * np.exp(-(post + 1.0 - 10.0) / 20_000.0).sum(), rel=1e-11)


def test_an_old_spike_stays_in_the_postsynaptic_trace(nest):
    pre = np.arange(100.0, 30_000.0, 100.0)
    sent = weights_sent(nest, "stdp_synapse", ADDITIVE | {"lambda": 1e-4}, pre, [9.0, 19.0], tau_minus=20_000.0)
    traces = np.exp(-(pre - 10.0) / 20_000.0) + np.exp(-(pre - 20.0) / 20_000.0)
    assert sent == pytest.approx(50.0 - 0.015 * np.cumsum(traces), rel=1e-11)


def test_triplet_potentiation(nest):
    values = {"Aplus": 0.1, "Aplus_triplet": 0.2, "Aminus": 0.0, "Aminus_triplet": 0.0, "tau_plus": 20.0}
    sent = weights_sent(nest, "stdp_triplet_synapse", values, [10.0, 90.0], [14.0, 24.0], tau_minus_triplet=50.0)
    gain = 0.1 * np.exp(-5 / 20) + (0.1 + 0.2 * np.exp(-10 / 50)) * np.exp(-15 / 20)
    assert sent == pytest.approx([1.0, 1.0 + gain], rel=1e-13)


def test_power_law_potentiation(nest):
    sent = weights_sent(nest, "stdp_pl_synapse_hom", {"weight": 9.0, "mu": 0.5, "alpha": 0.0}, [10.0, 90.0], [29.0])
    assert sent == pytest.approx([9.0, 9.0 + 0.3 / np.e], rel=1e-13)


@pytest.mark.parametrize("lag", [-20.0, 20.0])
def test_vogels_sprekeler_is_symmetric(nest, lag):
    values = {"weight": -0.5, "Wmax": -1.0, "eta": 0.1}
    sent = weights_sent(nest, "vogels_sprekeler_synapse", values, [50.0, 2000.0], [49.0 + lag])
    assert sent[-1] == pytest.approx(-(0.5 + 0.1 / np.e - 2 * 0.012), rel=1e-13)


def test_a_new_synapse_ignores_spikes_from_before_its_time(nest):
    early, late, target = relays(nest, [[], [110.0], [20.0, 104.0]])
    values = ADDITIVE | {"synapse_model": "stdp_synapse", "receptor_type": 1, "alpha": 0.0, "tau_plus": 100.0}
    nest.Connect(early, target, syn_spec=values)
    nest.Simulate(100.0)
    nest.Connect(late, target, syn_spec=values | {"Kplus": 1.0})
    nest.Simulate(20.0)
    assert nest.GetConnections(late, target).weight == pytest.approx(50.0 + np.exp(-1.05), rel=1e-13)


def test_a_synapse_that_has_lost_its_negative_weight_can_still_be_set(nest):
    values = ADDITIVE | {"weight": -0.1, "Wmax": -100.0}
    assert list(weights_sent(nest, "stdp_synapse", values, [12.0], [10.0])) == [0.0]
    synapse = nest.GetConnections(synapse_model="stdp_synapse")
    synapse.set({"lambda": 0.0})
    assert synapse.get("lambda") == 0.0
