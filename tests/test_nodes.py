"""nestling.nodes: single neurons with no kernel."""

import copy
import math
import signal

import numpy as np
import pytest

import nestling
from nestling import NESTErrors, nodes
from nestling.nodes import CurrentEvent, DataLoggingRequest, SpikeEvent

MODELS = sorted(cls.model for cls in nodes.Node.__subclasses__())
STEPS = 1200


def test_every_neuron_model_has_a_class(nest):
    neurons = {model for model in nest.node_models if nest.GetDefaults(model, "element_type") == "neuron"}
    assert set(MODELS) == neurons - {"spike_train_injector"}  # A device that NEST lists as a neuron.


def takes(neuron, event):
    try:
        copy.copy(neuron).handle(event)
    except nestling.NESTError:
        return False
    return True


@pytest.mark.parametrize("model", MODELS)
def test_class_and_population_agree_bit_for_bit(nest, model):
    resolution, seed, lane = 0.125, 11, 9
    random = np.random.default_rng(MODELS.index(model))
    nest.set(resolution=resolution, rng_seed=seed)
    defaults = nest.GetDefaults(model)
    params = {"I_e": 12.0 if model == "izhikevich" else 900.0} if "I_e" in defaults else {}
    cell = nest.Create(model, 12, params)[lane]
    neuron = getattr(nodes, model)(params, resolution=resolution, rng_seed=seed, node_id=cell.global_id)

    receptor = 0 if takes(neuron, SpikeEvent()) else 1
    for weight, delay in [(2.5, 8), (-1.25 if receptor == 0 else 1.25, 19)]:
        stamps = np.sort(random.choice(np.arange(1, STEPS - 20), 60, replace=False))
        source = nest.Create("spike_generator", params={"spike_times": stamps * resolution})
        nest.Connect(source, cell, syn_spec={"weight": weight, "delay": delay * resolution, "receptor_type": receptor})
        for stamp in stamps:
            neuron.handle(SpikeEvent(stamp=stamp, delay=delay, weight=weight, receptor=receptor))
    if takes(neuron, CurrentEvent()):
        source = nest.Create("dc_generator", params={"amplitude": 30.0, "start": 10.0, "stop": 50.0})
        nest.Connect(source, cell, syn_spec={"weight": 0.7})
        for stamp in range(80, 400):
            neuron.handle(CurrentEvent(stamp=stamp, delay=8, weight=0.7, current=30.0))
    recorder = nest.Create("spike_recorder")
    nest.Connect(cell, recorder)
    request = DataLoggingRequest(defaults.get("recordables", []), interval=0.25)
    if request.record_from:
        multimeter = nest.Create("multimeter", params={"record_from": request.record_from, "interval": 0.25})
        nest.Connect(multimeter, cell)
        neuron.connect_logging_device(request)

    nest.Simulate(STEPS * resolution)
    neuron.pre_run_hook()
    for origin in range(0, STEPS, 30):
        neuron.update(origin, 0, 7)
        neuron.update(origin, 7, 30)

    times = [spike.stamp * resolution for spike in neuron.take_spikes() for _ in range(spike.multiplicity)]
    assert times
    assert times == list(recorder.events["times"])
    status = neuron.get_status()
    np.testing.assert_equal(status, {key: cell.get()[key] for key in status})
    if request.record_from:
        nest.Simulate(1.0)
        for key, samples in neuron.handle(request).items():
            assert len(samples) == STEPS // 2
            np.testing.assert_array_equal(samples, multimeter.events[key][: len(samples)], err_msg=key)


@pytest.mark.parametrize("model", MODELS)
def test_a_status_can_be_set_back(model):
    neuron = getattr(nodes, model)()
    neuron.update(0, 0, 5)
    status = neuron.get_status()
    neuron.set_status(status)
    np.testing.assert_equal(neuron.get_status(), status)


def test_events_act_in_the_documented_step():
    neuron = nodes.iaf_psc_delta()
    request = DataLoggingRequest(["V_m"], interval=0.1)
    neuron.connect_logging_device(request)
    neuron.handle(SpikeEvent(stamp=1, delay=2, weight=1.5, multiplicity=2))
    neuron.handle(CurrentEvent(stamp=2, delay=2, weight=2.0, current=125.0))
    neuron.handle(SpikeEvent(stamp=10**15, weight=100.0))
    neuron.update(0, 0, 6)
    decay = math.exp(-0.01)
    charged = 3 * decay**2 + 10 * (1 - decay)
    samples = neuron.handle(request)
    np.testing.assert_allclose(samples["times"], [0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    np.testing.assert_allclose(samples["V_m"] + 70, [0, 0, 3, 3 * decay, charged, charged * decay], atol=1e-12)
    assert len(neuron.handle(request)["V_m"]) == 0


def test_requests_sample_at_their_own_times():
    neuron = nodes.iaf_psc_delta()
    neuron.update(0, 0, 100)
    requests = [DataLoggingRequest(["V_m"], interval=3.0, offset=1.0), DataLoggingRequest(["V_m"], interval=5.0)]
    for request in requests:
        neuron.connect_logging_device(request)
    neuron.update(100, 0, 100)
    assert [list(neuron.handle(request)["times"]) for request in requests] == [[13, 16, 19], [15, 20]]


def test_a_change_between_updates_takes_effect():
    neuron = nodes.iaf_psc_delta({"V_m": -60.0})
    neuron.update(0, 0, 100)
    neuron.set_status({"tau_m": 5.0})
    neuron.update(100, 0, 100)
    assert neuron.get_status()["V_m"] == pytest.approx(-70 + 10 * math.exp(-3), abs=1e-12)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_has_the_pending_input_and_goes_its_own_way(duplicate):
    neuron = nodes.iaf_psc_delta()
    neuron.handle(SpikeEvent(stamp=10, weight=20.0))
    neuron.handle(CurrentEvent(stamp=6, current=1e6))
    neuron.set_status({"t_ref": 0.0})
    neuron.update(0, 0, 5)
    twin = duplicate(neuron)
    twin.update(0, 5, 20)
    assert twin.take_spikes() == [SpikeEvent(stamp=8, sender=1), SpikeEvent(stamp=11, sender=1)]
    assert (neuron.now, neuron.take_spikes()) == (5, [])


@pytest.mark.parametrize(
    ("method", "arguments", "error", "message"),
    [
        ("set_status", [{"I_e": 5.0, "C_m": -1.0}], NESTErrors.BadProperty, "iaf_psc_delta: C_m must be positive"),
        ("set_status", [{"I_e": 5.0, "tau_mm": 1}], NESTErrors.UnaccessedDictionaryEntry, 'Did you mean "tau_m"'),
        ("set_status", [{"tau_minus": 5.0, "V_m": math.nan}], NESTErrors.BadProperty, "V_m must be finite"),
        ("set_status", [{"model": "other"}], NESTErrors.BadProperty, "model is read-only"),
        ("set_status", [{"I_e": "much"}], NESTErrors.TypeMismatch, "I_e"),
        ("update", [0, 0, 10], NESTErrors.BadParameter, "must go on at step 10"),
        ("update", [20, 0, 5000], NESTErrors.BadParameter, "must go on at step 10"),
        ("update", [5, 5, 4], NESTErrors.BadParameter, "from <= to"),
        ("update", [20, -10, 0], NESTErrors.BadParameter, "0 <= from"),
        ("update", [2**63 - 1, 2**63 - 1, 2**63 - 1], NESTErrors.BadParameter, "origin \\+ to <="),
        ("handle", [SpikeEvent(stamp=9, delay=1)], NESTErrors.BadDelay, "acts in step 9, but the next step is 10"),
        ("handle", [CurrentEvent(stamp=8, delay=1)], NESTErrors.BadDelay, "acts in step 9"),
        ("handle", [SpikeEvent(stamp=20, delay=0)], NESTErrors.BadDelay, "delay must be 1 step or more"),
        ("handle", [SpikeEvent(stamp=2**63 - 1)], NESTErrors.BadProperty, "stamp is out of range"),
        ("handle", [SpikeEvent(stamp=20.5)], NESTErrors.TypeMismatch, "stamp"),
        ("handle", [SpikeEvent(stamp=20, weight=math.nan)], NESTErrors.BadProperty, "weight must be finite"),
        ("handle", [SpikeEvent(stamp=20, multiplicity=-1)], NESTErrors.BadProperty, "multiplicity"),
        ("handle", [SpikeEvent(stamp=20, receptor=1)], NESTErrors.UnknownReceptorType, "receptor_type 1"),
        ("handle", [CurrentEvent(stamp=20, receptor=-1)], NESTErrors.UnknownReceptorType, "receptor_type -1"),
        ("handle", [CurrentEvent(stamp=20, current=math.inf)], NESTErrors.BadProperty, "current must be finite"),
        ("handle", [DataLoggingRequest(["V_m"])], NESTErrors.IllegalConnection, "connect_logging_device"),
        ("handle", [1.0], TypeError, "takes a SpikeEvent"),
        ("connect_logging_device", [DataLoggingRequest(["w"])], NESTErrors.IllegalConnection, '"w".*V_m'),
        ("connect_logging_device", [DataLoggingRequest(["V_m"], 0.25)], NESTErrors.BadProperty, "interval"),
        ("connect_logging_device", [DataLoggingRequest(["V_m"], 0.0)], NESTErrors.BadProperty, "interval"),
        ("connect_logging_device", [DataLoggingRequest(["V_m"], 1.0, -1.0)], NESTErrors.BadProperty, "offset"),
    ],
)
def test_misuse_is_a_clear_error_and_changes_nothing(method, arguments, error, message):
    misused, untouched = nodes.iaf_psc_delta({"I_e": 100.0}), nodes.iaf_psc_delta({"I_e": 100.0})
    misused.update(0, 0, 10)
    with pytest.raises(error, match=message):
        getattr(misused, method)(*arguments)
    misused.update(10, 0, 40)
    untouched.update(0, 0, 50)
    assert misused.get_status() == untouched.get_status()


@pytest.mark.parametrize("setting", [{"resolution": 0.0}, {"resolution": math.nan}, {"rng_seed": 0}, {"node_id": -1}])
def test_bad_settings_are_refused(setting):
    with pytest.raises(NESTErrors.BadProperty, match=next(iter(setting))):
        nodes.iaf_psc_delta(**setting)


def test_a_long_update_can_be_interrupted():
    neuron = nodes.iaf_psc_delta()
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
            neuron.update(0, 0, 10**12)
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    assert 0 < neuron.now < 10**12
